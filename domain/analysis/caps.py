"""Whether a cap hides harm, as when a few units loop on an error, or large orders are lost."""

from domain.analysis.evidence import is_lopsided, surplus_z
from domain.analysis.guardrails import estimate_reaches_margin
from domain.analysis.measured import MeasuredMetric
from domain.analysis.moments import Moments, Sample
from domain.analysis.query import Cell
from domain.measurement.metric import gain_sign

# One wild value is one standard error, whatever its size. It takes four to pass the first of these,
# and two to pass the second, since a guardrail has to be shown to be safe.
EXCESS_Z = {"primary": 1.8, "guardrail": 1.3}


def variants_with_hidden_harm(measured: MeasuredMetric) -> list[int]:
    """The index of each treatment that does harm without the cap, and not by a few stray values."""
    if not (measured.decides and any(cell.units_capped for cell in measured.cells)):
        return []
    uncapped = measured.compare(measured.cells, _uncapped, like_the_metric=True)
    better, margin = measured.metric.better, measured.margin or 0
    return [
        index
        for index, found in uncapped.items()
        if found
        and estimate_reaches_margin(found, better, margin)
        and (_capped_units_are_lopsided(measured, index) or _excess_differs(measured, index))
    ]


def _capped_units_are_lopsided(measured: MeasuredMetric, index: int) -> bool:
    # With each count, the sign of what such units do to the uncapped metric.
    for count_of, sign in (
        (lambda cell: cell.diagnostics.capped_above, 1),
        (lambda cell: cell.diagnostics.capped_below, -1),
        (lambda cell: cell.diagnostics.denominators_capped, -1),
    ):
        counts = measured.counts(index, count_of)
        is_harm = sign * surplus_z(counts) * gain_sign(measured.metric.better) < 0
        if is_harm and is_lopsided(counts, len(measured.variants) - 1):
            return True
    return False


def _excess_differs(measured: MeasuredMetric, index: int) -> bool:
    """Whether the cap cut much more off one arm. A few very large values show here long before
    their number is lopsided, because the cap also trims 1% of ordinary units."""
    found = measured.compare(measured.cells, _excess)[index]
    if not found:
        return False
    harm = -gain_sign(measured.metric.better) * found.difference
    return harm > EXCESS_Z[measured.role] * found.cautious_error > 0


def _uncapped(cell: Cell) -> Moments:
    """The means without the cap. Their spread is not known."""
    value, *denominator = cell.uncapped
    values = Sample(cell.moments.units, cell.moments.values.converted, value)
    return Moments(values, tuple(denominator), ((0.0, 0.0),) * len(denominator))


def _excess(cell: Cell) -> Moments:
    """What the cap took off each unit's value."""
    units, squares = cell.moments.units, cell.diagnostics.excess_squares
    mean = cell.uncapped[0] - cell.moments.values.mean if squares else 0.0
    return Moments(Sample(units, cell.units_capped, mean, max(squares - units * mean * mean, 0)))
