from datetime import UTC, datetime
from decimal import Decimal

import pytest

from domain import identifiers, values


@pytest.mark.parametrize(
    "unit_id",
    [
        "",
        " ",
        "null",
        "undefined",
        "NONE",
        "NaN",
        " a",
        "a\xa0",
        "a\0",
        "a\n",
        "\x85a",
        "\ud800",
        "x" * 256,
        True,
        Decimal("1.5"),
        None,
    ],
)
def test_these_ids_are_refused(unit_id):
    with pytest.raises(ValueError, match=r"must|required"):
        identifiers.unit_id(unit_id)


def test_an_id_is_kept_as_it_is_and_an_integer_is_its_text():
    kept = ["User 1", "é" * 255, "a/b", "👩\u200d💻", "nullable"]
    assert [identifiers.unit_id(each) for each in [*kept, 123]] == [*kept, "123"]


@pytest.mark.parametrize(
    "name", ["", "-a", "a b", "a\n", "x" * 129, "550E8400-e29b-41d4-a716-446655440000"]
)
def test_these_experiment_names_are_refused(name):
    with pytest.raises(ValueError, match="must be"):
        identifiers.experiment_name(name)


def test_times_in_other_zones_are_the_same_instant():
    times = {values.instant(t) for t in ("2026-01-05T10:00:00+02:00", "2026-01-05T08:00:00Z")}
    assert times == {datetime(2026, 1, 5, 8, tzinfo=UTC)}


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ("2026-01-05T10:00:00", "offset"),
        ("2026-01-05", "RFC 3339"),
        (1767607200, "RFC 3339"),
        ("0001-01-01T00:00:00+01:00", "years"),
        ("9999-12-31T23:00:00-02:00", "years"),
    ],
)
def test_a_bad_time_is_refused_with_its_cause(time, cause):
    with pytest.raises(ValueError, match=cause):
        values.instant(time)
