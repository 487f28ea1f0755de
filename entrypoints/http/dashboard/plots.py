"""The geometry of the plots, in percent of their width and height."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import accumulate
from math import ceil, floor, log10

from msgspec import Struct

from domain.analysis.aggregates import DailyExposures
from domain.analysis.comparison import Comparison
from domain.analysis.estimate import Interval
from domain.experiments.experiment import Variant

_MAX_POINTS = 400
_SHORT_GAP = timedelta(days=14)


class Whisker(Struct, frozen=True):
    lift: float
    interval: Interval
    any_time: Interval


class LiftPlot(Struct, frozen=True):
    """The axis runs from -reach to +reach. A comparison with no lift has no whisker."""

    reach: float
    whiskers: list[Whisker | None]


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


def _relative(comparison: Comparison | None) -> Whisker | None:
    if not comparison or comparison.lift is None:
        return None
    if not (comparison.lift_interval and comparison.interval and comparison.sequential_interval):
        return None
    # The any-time interval is of the difference. Over the control's mean, it is on the same axis.
    (low, high), (any_low, any_high) = comparison.interval, comparison.sequential_interval
    if comparison.difference:
        scale = abs(comparison.lift / comparison.difference)
    else:
        scale = comparison.lift_interval[1] / high if high > low else 0
    return Whisker(comparison.lift, comparison.lift_interval, (any_low * scale, any_high * scale))


def lift_plot(comparisons: Sequence[Comparison | None]) -> LiftPlot:
    whiskers = [_relative(comparison) for comparison in comparisons]
    ends = [abs(end) for w in whiskers if w for end in (*w.interval, *w.any_time)]
    reach = _round_up(min(max([0.01, *ends]), 1e6))

    def x(lift: float) -> float:
        return round(50 + 48 * max(-1, min(1, lift / reach)), 2)

    def between(ends: Interval) -> Interval:
        return x(ends[0]), x(ends[1])

    return LiftPlot(
        reach,
        [w and Whisker(x(w.lift), between(w.interval), between(w.any_time)) for w in whiskers],
    )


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
