"""A verdict is explained where the interval beside it seems to say the opposite."""

import pytest

from domain.analysis.findings import Effect, VariantFinding
from entrypoints.verdicts import cells_of


@pytest.mark.parametrize(
    ("verdict", "lift_interval", "note"),
    [
        ("better", (-0.6, 2.9), "The direction is clear"),
        ("inconclusive", (-1.0, -0.09), "The interval is approximate"),
        ("better", (0.1, 0.3), ""),
        ("inconclusive", (-0.1, 0.3), ""),
    ],
)
def test_a_note_appears_only_where_they_disagree(verdict, lift_interval, note):
    effect = Effect(1.0, 0.1, (0.5, 1.5), 0.2, lift_interval, 0.0, verdict)
    *_, words = cells_of(VariantFinding("b", 100, 50, 1.0, 1.0, effect))
    assert words.partition(". ")[2].split(",")[0] == note
