import pytest

from domain.experiments.conditions import operand


@pytest.mark.parametrize("written", ["2.x", "2.1.*", "2.", "2,5", "1.2 - 1.5", "1.2 || 2"])
def test_a_range_or_a_typo_is_not_taken_for_a_version(written):
    with pytest.raises(ValueError, match="must be a version"):
        operand("version_gte", written)


@pytest.mark.parametrize("written", ["2.10", "v1.0.0-x.7", "1.2 (33)", "2.3b1", "1+x"])
def test_a_suffix_is_allowed(written):
    assert operand("version_gte", written) == written
