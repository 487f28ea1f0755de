"""The geometry of the plots, in percent of their width and height."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from datetime import date, datetime, timedelta
from itertools import accumulate
from math import ceil, floor, log10

from msgspec import Struct

from domain.analysis.aggregates import DailyExposures
from domain.analysis.charts import Lift, Point, lift_of
from domain.analysis.comparison import Comparison
from domain.analysis.estimate import Interval
from domain.analysis.findings import Effect
from domain.experiments.experiment import Variant
from domain.measurement.metric import Better, gain_sign

_MAX_POINTS = 400
_SHORT_GAP = timedelta(days=14)


class Whisker(Struct, frozen=True):
    """`harm_bound` is where a guardrail's largest harm that is not ruled out lies."""

    lift: float
    interval: Interval
    harm_bound: float | None = None


class LiftPlot(Struct, frozen=True):
    """The axis runs from -reach to +reach. A comparison with no lift has no whisker."""

    reach: float
    whiskers: list[Whisker | None]
    margin: float | None = None


class EffectPlot(Struct, frozen=True):
    """The axis runs from +reach down to -reach. `line` and `band` are points of SVG."""

    reach: float
    line: str
    band: str
    days: list[tuple[datetime, Lift]]


class Curve(Struct, frozen=True):
    name: str
    points: str
    total: int


class ExposurePlot(Struct, frozen=True):
    first_day: date
    last_day: date
    top: float
    curves: list[Curve]
    strays: int


def _round_up(value: float) -> float:
    power = 10.0 ** floor(log10(value))
    return next(step for step in (1, 2, 3, 4, 5, 6, 8, 10) if step * power >= value * 0.999) * power


def _reach(ends: Iterable[float]) -> float:
    return _round_up(min(max([0.01, *map(abs, ends)]), 1e6))


def _along(lift: float, reach: float) -> float:
    return round(50 + 48 * max(-1, min(1, lift / reach)), 2)


def lift_plot(
    comparisons: Sequence[Effect | Comparison | None],
    margin: float | None = None,
    better: Better = "higher",
) -> LiftPlot:
    """A guardrail's `margin` is drawn on the side of harm."""
    lifts = [lift_of(comparison) for comparison in comparisons]
    bounds = [each.harm_bound if isinstance(each, Effect) else None for each in comparisons]
    ends = [end for lift in lifts if lift for end in lift.interval]
    reach = _reach([*ends, *filter(None, (margin, *bounds))])

    def along_harm(harm: float | None) -> float | None:
        return None if harm is None else _along(-gain_sign(better) * harm, reach)

    def whisker(lift: Lift, bound: float | None) -> Whisker:
        low, high = (_along(end, reach) for end in lift.interval)
        return Whisker(_along(lift.size, reach), (low, high), along_harm(bound))

    pairs = zip(lifts, bounds, strict=True)
    whiskers = [whisker(lift, bound) if lift else None for lift, bound in pairs]
    return LiftPlot(reach, whiskers, along_harm(margin))


def effect_plot(
    points: Sequence[Point], metric: str, place: int, as_of: datetime, latest: Effect | Comparison
) -> EffectPlot | None:
    """Of the variant at `place`, from the stored points to the results that are shown."""
    earlier = [(p.at, p.lifts.get(metric, [])[place - 1 : place]) for p in points if p.at < as_of]
    every = [*((at, lifts[0]) for at, lifts in earlier if lifts), (as_of, lift_of(latest))]
    days = [(at, lift) for at, lift in every if lift]
    if len(days) < 2:
        return None
    # The first days' ranges are so wide that they would flatten the rest.
    widest = max(abs(end) for _, lift in days for end in lift.interval)
    reach = _reach([min(widest, 2 * max(map(abs, days[-1][1].interval)))])
    xs = [round(100 * n / (len(days) - 1), 2) for n in range(len(days))]

    def path(values: Iterable[float]) -> list[str]:
        return [f"{x},{100 - _along(y, reach):.2f}" for x, y in zip(xs, values, strict=True)]

    lows, highs = (path(lift.interval[side] for _, lift in days) for side in (0, 1))
    line = path(lift.size for _, lift in days)
    return EffectPlot(reach, " ".join(line), " ".join(highs + lows[::-1]), days)


def exposure_plot(
    variants: Sequence[Variant], daily: Sequence[DailyExposures]
) -> ExposurePlot | None:
    """Units so far, at the end of each day."""
    if not daily:
        return None
    first, last = _days_without_strays(daily)
    days = (last - first).days + 1
    steps = min(days, _MAX_POINTS)
    added = {variant.id: [0] * (steps + 1) for variant in variants}
    for count in daily:
        if count.variant_id in added:
            day = min(max(count.day, first), last)
            added[count.variant_id][ceil(((day - first).days + 1) * steps / days)] += count.units
    top = _round_up(max([2, *map(sum, added.values())]))
    curves = []
    for variant in variants:
        so_far = list(accumulate(added[variant.id]))
        points = (f"{100 * i / steps:.2f},{100 - 100 * n / top:.2f}" for i, n in enumerate(so_far))
        curves.append(Curve(variant.name, " ".join(points), so_far[-1]))
    strays = sum(count.units for count in daily if not first <= count.day <= last)
    return ExposurePlot(first, last, top, curves, strays)


def _days_without_strays(daily: Sequence[DailyExposures]) -> tuple[date, date]:
    """Outward from the middle unit's day, until a long gap with only a few units beyond it."""
    so_far = list(accumulate(count.units for count in daily))
    total = so_far[-1]
    low = high = bisect_right(so_far, total / 2)

    def belongs(inner: int, outer: int, units_beyond: int) -> bool:
        gap, span = abs(daily[inner].day - daily[outer].day), daily[high].day - daily[low].day
        return gap <= max(span, _SHORT_GAP) or units_beyond >= max(10, total / 5)

    while True:
        if low > 0 and belongs(low, low - 1, so_far[low - 1]):
            low -= 1
        elif high + 1 < len(daily) and belongs(high, high + 1, total - so_far[high]):
            high += 1
        else:
            return daily[low].day, daily[high].day
