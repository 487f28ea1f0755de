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
_ANGLES = [step * pi / 64 for step in range(33)]


class ArmQuantile(Struct, frozen=True):
    """The errors are those of the share of events over each edge of the quantile's bucket."""

    function: QuantileFunction
    share: float
    lower_error: float
    upper_error: float

    @property
    def position(self) -> float:
        return self.function.position(self.share)

    @property
    def value(self) -> float:
        return value_at(self.position)

    @property
    def moves_in_steps(self) -> bool:
        return self.function.has_empty_neighbour(bucket_at(self.position))

    def bounds(self, z: float) -> tuple[float, float]:
        low, high = self.share - z * self.lower_error, self.share + z * self.upper_error
        return self.function.position(low), self.function.position(high)


class Gap(Struct, frozen=True):
    """From the control's quantile to the variant's, with how far its interval reaches each way."""

    size: float
    down: float
    up: float


class Quantiles(Struct, frozen=True):
    control: ArmQuantile
    variant: ArmQuantile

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
        (base_low, base_high), (low, high) = self.control.bounds(z), self.variant.bounds(z)
        down, up = hypot(position - low, base_high - base), hypot(high - position, base - base_low)
        # Equal values may lie anywhere in their bucket, however many of them there are.
        size, between_buckets = position - base, bucket_at(position) - bucket_at(base)
        off = between_buckets - size
        if self.control.moves_in_steps or self.variant.moves_in_steps:
            down = max(down, _widest_rise(self.variant, self.control, z) + size)
            up = max(up, _widest_rise(self.control, self.variant, z) - size)
        return Gap(size, max(down, LEAST_REACH + max(-off, 0)), max(up, LEAST_REACH + max(off, 0)))

    def lift_bounds(self, z: float) -> tuple[float, float]:
        """The lowest and the highest lift that are not ruled out. Either may be infinite."""
        gap = self.gap(z)
        if gap:
            return _lift(gap.size - gap.down), _lift(gap.size + gap.up)
        base_low, high = self.control.bounds(z)[0], self.variant.bounds(z)[1]
        if not isfinite(base_low):
            return -inf, inf
        # Only the variant's quantile is 0 or less, so its lift is -100% or lower.
        return -inf, max(_lift(high - base_low + LEAST_REACH), -1)

    def differ(self, z: float, *, is_higher: bool) -> bool:
        """Whether the quantiles themselves bear out that the variant's is the higher, or the lower.

        Where many values are equal, one arm can have more events over a threshold although both
        have the same quantile. Such ties hold an arm's whole interval in one bucket.
        """
        arms = (self.control, self.variant) if is_higher else (self.variant, self.control)
        lower, higher = ([*map(bucket_at, arm.bounds(z))] for arm in arms)
        if lower[0] == lower[1] or higher[0] == higher[1]:
            return lower[1] < higher[0]
        return bucket_at(arms[0].position) < bucket_at(arms[1].position)


def _widest_rise(start: ArmQuantile, end: ArmQuantile, z: float) -> float:
    """How far one quantile can be above another, if their errors together are z standard errors.

    Quadrature gives that only for smooth values. Here two small errors may each be a whole step."""
    return max(
        bucket_at(end.bounds(z * cos(angle))[1]) - bucket_at(start.bounds(z * sin(after))[0]) + 1
        for angle, after in pairwise(_ANGLES)
    )


def _lift(gap: float) -> float:
    return expm1(gap * BUCKET_WIDTH) if isfinite(gap) else gap
