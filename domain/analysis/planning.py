"""How many units an experiment needs, and how long that takes."""

from datetime import timedelta
from decimal import Decimal
from math import ceil, sqrt
from statistics import NormalDist
from typing import Annotated

from msgspec import Struct

from domain import identifiers, values
from domain.analysis.direction import MIN_UNITS
from domain.analysis.estimate import estimate
from domain.analysis.looks import Look
from domain.analysis.moments import Moments
from domain.errors import Fault, Invalid
from domain.experiments.allocations import sum_to_one
from domain.experiments.experiment import MAX_VARIANTS
from domain.fields import Check, Fields, a_list

Name = Annotated[str | None, Check(identifiers.word)]
Size = Annotated[float | None, Check(values.number(1e-9, 1e15))]


def _allocations(written: object) -> tuple[float, ...]:
    shares = tuple(map(values.number(1e-4, 1), a_list(2, MAX_VARIANTS)(written)))
    if not sum_to_one([Decimal(str(share)) for share in shares]):
        raise ValueError("must sum to 1")
    return shares


class PlanRequest(Struct, frozen=True, forbid_unknown_fields=True):
    """Needs `mean`, with `standard_deviation` unless it is a rate. Or else `metric` and `like`."""

    lift: Annotated[float, Check(values.number(-1, 1000))]
    mean: Annotated[float | None, Check(values.number(-1e15, 1e15))] = None
    standard_deviation: Size = None
    metric: Name = None
    like: Name = None
    allocations: Annotated[tuple[float, ...], Check(_allocations)] = (0.5, 0.5)
    power: Annotated[float, Check(values.number(0.5, 0.999))] = 0.8
    units_per_day: Size = None


class Spread(Struct, frozen=True):
    """Of one unit's value. `variance` is less what baselines remove."""

    mean: float
    variance: float
    variance_removed: float = 0.0
    window: timedelta | None = None


class Planned(Struct, frozen=True):
    """`standard_deviation` is less what baselines remove. `days` needs `units_per_day`."""

    units: int
    days: int | None
    mean: float
    standard_deviation: float
    variance_removed: float


def read_plan_request(document: object) -> PlanRequest:
    fields = Fields(PlanRequest, document, "", [])
    request = fields.finish()
    if fields.faults:
        raise Invalid(fields.faults)
    if abs(request.lift) < 1e-6:
        fields.refuse("lift", "must not be 0; 0.05 means 5%")
    if request.metric or request.like:
        for name in ("metric", "like"):
            if not getattr(request, name):
                fields.refuse(name, "required: metric and like go together")
        for name in ("mean", "standard_deviation"):
            if getattr(request, name) is not None:
                fields.refuse(name, "cannot be given beside metric and like, which supply it")
    elif request.mean is None:
        fields.refuse("mean", "required, or else metric and like")
    elif abs(request.mean) < 1e-9:
        fields.refuse("mean", "must not be 0, since the lift is relative to it")
    elif request.standard_deviation is None and not 0 < request.mean < 1:
        fields.refuse("standard_deviation", "required, unless mean is a rate between 0 and 1")
    elif request.standard_deviation is None and request.mean * (1 + request.lift) > 1:
        fields.refuse("lift", "would take the rate over 1")
    if fields.faults:
        raise Invalid(fields.faults)
    return request


def spread_given(mean: float, standard_deviation: float | None) -> Spread:
    return Spread(mean, standard_deviation**2 if standard_deviation else mean * (1 - mean))


def spread_of(control: Moments, is_ratio: bool, window: timedelta | None) -> Spread:
    if found := estimate([(control, control)], is_ratio=is_ratio):
        mean, variance = found.control.mean, found.control.variance * control.units
        if abs(mean) >= 1e-9 and sqrt(variance) >= 1e-6 * abs(mean):
            return Spread(mean, variance, found.variance_removed or 0.0, window)
    raise Invalid([Fault("like", "its control has too little data, or no spread, on this metric")])


def plan(request: PlanRequest, spread: Spread) -> Planned:
    """With several treatments, it is for the smallest."""
    control, *treatments = request.allocations
    z = Look(len(treatments), planned_units=1, is_final=True).z(0) + NormalDist().inv_cdf(
        request.power
    )
    arms = 1 / control + 1 / min(treatments)
    units = ceil(z**2 * spread.variance * arms / (request.lift * spread.mean) ** 2)
    units = max(units, ceil(MIN_UNITS / min(request.allocations)))
    if units > 1e12:
        raise Invalid([Fault("lift", "is too small to be found with a trillion units")])
    days = None
    if request.units_per_day:
        window = (spread.window or timedelta()) / timedelta(days=1)
        days = 7 * ceil((units / request.units_per_day + window) / 7)
    return Planned(units, days, spread.mean, sqrt(spread.variance), spread.variance_removed)
