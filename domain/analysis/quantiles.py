"""A quantile in the control and in a variant, and the interval of the gap between them.

docs/explanation/statistics.md gives the formulas. Positions and distances are in buckets, which
is a log scale.
"""

from itertools import pairwise
from math import cos, expm1, hypot, inf, isfinite, pi, sin

from msgspec import Struct

from domain.analysis.histogram import BUCKET_WIDTH, QuantileFunction, bucket_at, value_at

# A histogram cannot tell values in one bucket apart, so no interval reaches less far than that.
LEAST_REACH = 1.0
MIN_CONVERTED_FOR_QUANTILE = 30
# A unit that has most of the events sets the quantile itself, and so leaves no error to be seen.
MIN_EFFECTIVE_UNITS = 30
_ANGLES = [step * pi / 64 for step in range(33)]


class ArmQuantile(Struct, frozen=True):
    """The errors are those of the share of events over each edge of the quantile's bucket.

    `effective_units` is (Σd)² / Σd², where a unit has d events. It is the number of units if all
    have equally many, and near 1 if one has nearly all."""

    function: QuantileFunction
    share: float
    lower_error: float
    upper_error: float
    effective_units: float

    @property
    def position(self) -> float:
        return self.function.position(self.share)

    @property
    def value(self) -> float:
        return value_at(self.position)

    def bounds(self, z: float) -> tuple[float, float]:
        low, high = self.share - z * self.lower_error, self.share + z * self.upper_error
        return self.function.position(low), self.function.position(high)

    def buckets(self, z: float) -> tuple[float, float]:
        """The indexes of the buckets that hold the bounds."""
        low, high = self.bounds(z)
        return bucket_at(low), bucket_at(high)

    def has_ties(self, z: float) -> bool:
        """Whether a bucket within the bounds holds more of the events than z errors amount to."""
        error = min(self.lower_error, self.upper_error)
        return self.function.largest_share(*self.buckets(z)) > z * error

    def moves_in_steps(self, z: float) -> bool:
        """Whether there are gaps between the values, or ties that stand out from smooth ones."""
        own = bucket_at(self.position)
        has_peak = self.has_ties(z) and any(map(self._stands_out, (own, *self.buckets(z))))
        return has_peak or self.function.has_empty_neighbour(own)

    def _stands_out(self, index: float) -> bool:
        below, own, above = (self.function.largest_share(index + i, index + i) for i in (-1, 0, 1))
        return own > 2 * min(below, above)


class Gap(Struct, frozen=True):
    """From the control's quantile to the variant's, with how far its interval reaches each way."""

    size: float
    down: float
    up: float


class Quantiles(Struct, frozen=True):
    """`units_at_threshold` have an event in the pooled quantile's bucket or above it, in the arm
    that has fewer. With `has_negative`, a quantile that is given as 0 may be any lower value."""

    control: ArmQuantile
    variant: ArmQuantile
    units_at_threshold: int
    has_negative: bool

    @property
    def rest_on_few_units(self) -> bool:
        """Whether a few units have most of either arm's events. The data then set no bounds."""
        return min(self.control.effective_units, self.variant.effective_units) < MIN_EFFECTIVE_UNITS

    @property
    def difference(self) -> float:
        return self.variant.value - self.control.value

    @property
    def lift(self) -> float | None:
        return self.difference / self.control.value if self.control.value else None

    def gap(self, z: float) -> Gap | None:
        """It is None if either quantile is 0 or less. A reach is inf if the data set no bound."""
        base, position = self.control.position, self.variant.position
        if not isfinite(base + position):
            return None
        if self.rest_on_few_units:
            return Gap(position - base, inf, inf)
        (base_low, base_high), (low, high) = self.control.bounds(z), self.variant.bounds(z)
        down, up = hypot(position - low, base_high - base), hypot(high - position, base - base_low)
        # Equal values may lie anywhere in their bucket, however many of them there are.
        size, between_buckets = position - base, bucket_at(position) - bucket_at(base)
        off = between_buckets - size
        if self.control.moves_in_steps(z) or self.variant.moves_in_steps(z):
            down = max(down, _widest_rise(self.variant, self.control, z) + size)
            up = max(up, _widest_rise(self.control, self.variant, z) - size)
        return Gap(size, max(down, LEAST_REACH + max(-off, 0)), max(up, LEAST_REACH + max(off, 0)))

    def lift_bounds(self, z: float) -> tuple[float, float]:
        """The lowest and the highest lift that are not ruled out. Either may be infinite."""
        gap = self.gap(z)
        if gap:
            return _lift(gap.size - gap.down), _lift(gap.size + gap.up)
        base_low, high = self.control.bounds(z)[0], self.variant.bounds(z)[1]
        if self.rest_on_few_units or not isfinite(base_low):
            return -inf, inf
        # Only the variant's quantile is 0 or less, so its lift is -100% or lower.
        return -inf, max(_lift(high - base_low + LEAST_REACH), -1)

    def differ(self, z: float, *, is_higher: bool) -> bool:
        """Whether the quantiles themselves bear out that the variant's is the higher, or the lower.

        Where many values are equal, one arm can have more events over a threshold although both
        have the same quantile. With such ties, the bounds must have no bucket in common.
        """
        lower, higher = (self.control, self.variant) if is_higher else (self.variant, self.control)
        if lower.has_ties(z) or higher.has_ties(z):
            return lower.buckets(z)[1] < higher.buckets(z)[0]
        return bucket_at(lower.position) < bucket_at(higher.position)

    def are_tied(self, z: float) -> bool:
        """Whether both arms' bounds lie in one and the same bucket."""
        return len({*self.control.buckets(z), *self.variant.buckets(z)}) == 1


def _widest_rise(start: ArmQuantile, end: ArmQuantile, z: float) -> float:
    """How far one quantile can be above another, if their errors together are z standard errors.

    Quadrature gives that only for smooth values. Here two small errors may each be a whole step."""
    return max(
        bucket_at(end.bounds(z * cos(angle))[1]) - bucket_at(start.bounds(z * sin(after))[0]) + 1
        for angle, after in pairwise(_ANGLES)
    )


def _lift(gap: float) -> float:
    return expm1(gap * BUCKET_WIDTH) if isfinite(gap) else gap
