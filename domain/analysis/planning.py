"""How many units an experiment needs, and how long that takes."""

from collections.abc import Sequence
from datetime import timedelta
from math import ceil, isfinite, sqrt
from statistics import NormalDist

from msgspec import Struct

from domain.analysis.direction import MIN_UNITS
from domain.analysis.estimate import estimate
from domain.analysis.guardrails import largest_change
from domain.analysis.looks import Look
from domain.analysis.moments import Moments
from domain.analysis.plan_request import PlanRequest
from domain.errors import Fault, Invalid
from domain.measurement.metric import Better, gain_sign

MOST_UNITS = 1e12


class Spread(Struct, frozen=True):
    """Of one unit's value. `variance` is less what baselines remove.

    `better` is that of the metric, if one was measured. `share_with_denominator` is under 1 only
    for a ratio."""

    mean: float
    variance: float
    variance_removed: float = 0.0
    window: timedelta | None = None
    better: Better | None = None
    share_with_denominator: float = 1.0


class PlannedGuardrail(Struct, frozen=True):
    """`units` and `days` are what it takes to show that it is within `margin`, if it is unharmed.

    `reachable_margin` is the narrowest that the primary's units could show, or None for none."""

    metric: str | None
    margin: float
    units: int
    days: int | None
    reachable_margin: float | None


class Planned(Struct, frozen=True):
    """`units` are the primary's. `standard_deviation` is less what baselines remove.

    `days` needs `units_per_day`, which was given or measured."""

    units: int
    days: int | None
    mean: float
    standard_deviation: float
    variance_removed: float
    units_per_day: float | None = None
    guardrails: list[PlannedGuardrail] = []


def spread_given(mean: float, standard_deviation: float | None) -> Spread:
    return Spread(mean, standard_deviation**2 if standard_deviation else mean * (1 - mean))


def spread_of(units: Moments, is_ratio: bool, window: timedelta | None) -> Spread | None:
    """None if there is too little data, or no spread."""
    if not (found := estimate([(units, units)], is_ratio=is_ratio)):
        return None
    mean, variance = found.control.mean, found.control.variance * units.units
    if abs(mean) < 1e-9 or sqrt(variance) < 1e-6 * abs(mean):
        return None
    share = units.with_denominator / units.units if is_ratio else 1.0
    return Spread(mean, variance, found.variance_removed or 0.0, window, None, share or 1.0)


def plan(request: PlanRequest, primary: Spread, guardrails: Sequence[Spread] = ()) -> Planned:
    """With several treatments, it is for the smallest."""
    control, treatment = _shares(request)
    variance = primary.variance * (1 / control + 1 / treatment)
    needed = _z(request) ** 2 * variance / (request.lift * primary.mean) ** 2
    units = ceil(max(needed, MIN_UNITS / min(request.allocations)))
    if units > MOST_UNITS:
        raise Invalid(
            [Fault("lift", "is too small: detecting it would take over a trillion units")]
        )
    return Planned(
        units,
        _days(request, units, primary),
        primary.mean,
        sqrt(primary.variance),
        primary.variance_removed,
        request.units_per_day,
        [_plan_guardrail(request, index, spread, units) for index, spread in enumerate(guardrails)],
    )


def _plan_guardrail(
    request: PlanRequest, index: int, spread: Spread, primary_units: int
) -> PlannedGuardrail:
    guardrail = request.guardrails[index]
    (control, treatment), z, base = _shares(request), _z(request), abs(spread.mean)
    is_fall = gain_sign(spread.better or guardrail.better) * spread.mean > 0
    tolerated = 1 - guardrail.margin if is_fall else 1 + guardrail.margin
    variance = spread.variance * (tolerated**2 / control + 1 / treatment)
    fewest = MIN_UNITS / min(request.allocations) / spread.share_with_denominator
    units = ceil(max(z**2 * variance / (guardrail.margin * base) ** 2, fewest))
    if units > MOST_UNITS:
        error = (
            "is too narrow: showing that the guardrail is within it would take over a trillion "
            "units"
        )
        raise Invalid([Fault(f"guardrails[{index}].margin", error)])
    of_control, of_treatment = (spread.variance / (primary_units * q) for q in (control, treatment))
    reachable = largest_change(base, base, of_control, of_treatment, z, is_fall=is_fall)
    return PlannedGuardrail(
        guardrail.metric,
        guardrail.margin,
        units,
        _days(request, units, spread),
        reachable if isfinite(reachable) and primary_units >= fewest else None,
    )


def _shares(request: PlanRequest) -> tuple[float, float]:
    control, *treatments = request.allocations
    return control, min(treatments)


def _z(request: PlanRequest) -> float:
    """How many standard errors a true effect must be, for the final look to find it."""
    final = Look(len(request.allocations) - 1, planned_units=1, is_final=True)
    return final.z(0) + NormalDist().inv_cdf(request.power)


def _days(request: PlanRequest, units: int, spread: Spread) -> int | None:
    """The time to gather the units and to wait for their window, in whole weeks."""
    if not request.units_per_day:
        return None
    window = (spread.window or timedelta()) / timedelta(days=1)
    return 7 * ceil((units / request.units_per_day + window) / 7)
