"""The values of some units' events in buckets 2% wide, which is what a quantile is read from."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import accumulate
from math import ceil, exp, inf, log

from msgspec import Struct

from domain.analysis.moments import Moments, Sample

# On the log scale.
BUCKET_WIDTH = log(1.02)
# A value that is exactly on an edge, such as 1, stays below it however a logarithm is rounded.
EDGE_SLACK = 1e-6
SMALLEST_VALUE = 1e-60


def bucket_of(value: float) -> int:
    """The index of a value's bucket. Values of 0 or less share the lowest one."""
    return ceil(log(max(value, SMALLEST_VALUE)) / BUCKET_WIDTH - EDGE_SLACK)


LOWEST_BUCKET = bucket_of(0)


def value_at(position: float) -> float:
    """The value at a position among the buckets. A bucket's index is that of its upper edge."""
    return exp(position * BUCKET_WIDTH) if position > LOWEST_BUCKET else 0.0


class Bucket(Struct, frozen=True, gc=False):
    """The events whose value has this `bucket_of`.

    An event's rank is its place among its own unit's events: 1 for the largest, and ties in any
    order. `ranks` and `rank_squares` sum the ranks and their squares, and `largest` counts the
    events of rank 1. `unit_events` sums, for each event, how many events its unit has in all.
    """

    index: int
    events: float
    largest: float
    ranks: float
    rank_squares: float
    unit_events: float


def histogram_of(units: Iterable[Sequence[int]]) -> tuple[Bucket, ...]:
    """Make the buckets, in rising order, from the index of each event of each unit."""
    found: defaultdict[int, list[tuple[int, ...]]] = defaultdict(list)
    for indexes in units:
        for rank, index in enumerate(sorted(indexes, reverse=True), 1):
            found[index].append((1, rank == 1, rank, rank * rank, len(indexes)))
    return tuple(Bucket(i, *map(sum, zip(*found[i], strict=True))) for i in sorted(found))


def moments_over(index: float, units: int, buckets: Sequence[Bucket]) -> Moments:
    """The moments of the ratio y / d, where a unit has d events, and y of them in higher buckets.

    Those y events have the ranks 1 to y. So y² is the sum of 2·rank - 1 over them, and y³ that of
    3·rank² - 3·rank + 1. That is how one reading of the events serves every threshold.
    """
    over = [bucket for bucket in buckets if bucket.index > index]
    y, ranks = sum(b.events for b in over), sum(b.ranks for b in over)
    yy, yyy = 2 * ranks - y, 3 * sum(b.rank_squares for b in over) - 3 * ranks + y
    d, dd = sum(b.events for b in buckets), sum(b.unit_events for b in buckets)
    yd, mean = sum(b.unit_events for b in over), y / units
    values = Sample(
        units,
        round(sum(b.largest for b in over)),
        mean,
        max(yy - mean * y, 0),
        yyy - 3 * mean * yy + 2 * mean * mean * y,
    )
    products = (yd - mean * d, max(dd - d * d / units, 0))
    return Moments(values, (d / units,), (products,), round(sum(b.largest for b in buckets)))


class QuantileFunction:
    """The quantiles of some buckets together, in which each event has the weight given."""

    def __init__(self, weighted: Iterable[tuple[float, Iterable[Bucket]]]) -> None:
        weights: defaultdict[int, float] = defaultdict(float)
        for weight, buckets in weighted:
            for bucket in buckets:
                weights[bucket.index] += weight * bucket.events
        self._indexes = sorted(weights)
        self._below = [0.0, *accumulate(weights[index] for index in self._indexes)]

    def position(self, share: float) -> float:
        """Where this share of the events is reached, with each bucket's spread evenly through it.

        It is -inf among the values of 0 or less, and infinite for a share that is not in (0, 1).
        """
        if not 0 < share < 1:
            return inf if share > 0 else -inf
        # Rounding must not carry a share that exactly fills a bucket into the next one.
        wanted = share * self._below[-1] * (1 - 1e-12)
        end = bisect_left(self._below, wanted)
        index, before = self._indexes[end - 1], self._below[end - 1]
        within = (wanted - before) / (self._below[end] - before)
        return index - 1 + max(within, 1e-9) if index > LOWEST_BUCKET else -inf

    def has_empty_neighbour(self, index: float) -> bool:
        """Whether a bucket beside this one is empty, as it is where values come in steps."""
        return not {index - 1, index + 1} <= set(self._indexes)

    def largest_share(self, first: float, last: float) -> float:
        """The share of the events in the fullest bucket from the one index to the other."""
        places = range(bisect_left(self._indexes, first), bisect_right(self._indexes, last))
        most = max((self._below[i + 1] - self._below[i] for i in places), default=0)
        return most / self._below[-1]


def bucket_at(position: float) -> float:
    """The index of the bucket that holds a position, or inf beyond them all."""
    return position if position == inf else ceil(max(position, LOWEST_BUCKET))
