import pytest

from domain.analysis.moments import pooled
from tests.statistics.simulation import (
    CASES,
    changed_allocation,
    share_with_a_proven_mismatch,
    share_with_a_verdict,
)

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", CASES)
def test_at_most_5_percent_of_a_a_experiments_ever_get_a_verdict(name):
    assert share_with_a_verdict(CASES[name][0], lift=0, experiments=1000) <= 0.05


@pytest.mark.parametrize("name", CASES)
def test_a_real_effect_is_found(name):
    assert share_with_a_verdict(*CASES[name], experiments=200, wanted=("higher",)) >= 0.8


def test_pooling_across_a_change_of_allocation_would_invent_winners():
    def pooling(random, lift):
        for periods in changed_allocation(random, lift):
            yield [tuple(map(pooled, zip(*periods, strict=True)))]

    assert share_with_a_verdict(pooling, lift=0, experiments=50) > 0.9


def test_at_most_one_healthy_split_in_1000_is_ever_proven_mismatched_in_1000_looks():
    assert share_with_a_proven_mismatch(experiments=2000, looks=1000) <= 0.001


def test_a_2_percent_loss_from_one_arm_of_400_000_units_is_proven():
    assert share_with_a_proven_mismatch(experiments=300, looks=1000, loss=0.02) >= 0.9
