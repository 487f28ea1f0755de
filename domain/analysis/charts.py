"""How the units gathered, and what the effects looked like on earlier days."""

from collections.abc import Mapping, Sequence
from datetime import UTC, date, datetime, time, timedelta
from itertools import accumulate

from msgspec import Struct

from domain.analysis.aggregates import DailyExposures
from domain.analysis.comparison import Comparison
from domain.analysis.estimate import Interval
from domain.analysis.findings import Effect

MOST_POINTS = 16
# Events may arrive late, so a point does not hold for ever.
POINT_HOLDS_FOR = timedelta(hours=6)
_LONGEST_TAIL = timedelta(days=28)


class Lift(Struct, frozen=True):
    """Its interval holds however often one looks."""

    size: float
    interval: Interval


# By metric, for each variant after the control.
Lifts = dict[str, list[Lift | None]]


class Point(Struct, frozen=True):
    """What the results were at a time, by when `units` had been exposed."""

    at: datetime
    units: int
    computed_at: datetime
    lifts: Lifts


class Charts(Struct, frozen=True):
    """`basis` stands for all the definitions that the points depend on."""

    computed_at: datetime
    basis: str
    daily: list[DailyExposures]
    points: list[Point]
    # An earlier release stored charts whose points were not all drawn yet.
    is_complete: bool = True


def midnights(daily: Sequence[DailyExposures], until: datetime) -> dict[datetime, int]:
    """Where the points go, each with the units before it. They stay put as days are added."""
    if not daily:
        return {}
    so_far = list(accumulate(day.units for day in daily))
    # A few stray dates must not stretch the chart.
    first, last = (
        next(d.day for d, n in zip(daily, so_far, strict=True) if n >= share * so_far[-1])
        for share in (0.01, 0.99)
    )
    end = min(until.toordinal(), last.toordinal() + max(last - first, _LONGEST_TAIL).days)
    days = range(first.toordinal() + 1, end + 1)
    step = 1 << (max(len(days) - 1, 0) // MOST_POINTS).bit_length()
    times = (datetime.combine(date.fromordinal(n), time(), UTC) for n in days if n % step == 0)
    return {at: sum(d.units for d in daily if d.day < at.date()) for at in times if at < until}


def lifts_of(effects: Mapping[str, Sequence[Effect | Comparison]]) -> Lifts:
    return {metric: [*map(lift_of, treatments)] for metric, treatments in effects.items()}


def lift_of(found: Effect | Comparison | None) -> Lift | None:
    if not found or found.lift is None:
        return None
    interval = found.lift_interval if isinstance(found, Effect) else found.sequential_lift_interval
    return Lift(found.lift, interval) if interval else None
