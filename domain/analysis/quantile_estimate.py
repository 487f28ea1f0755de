"""A quantile's estimate, which is that of a ratio: the share of events over the pooled quantile."""

from collections.abc import Sequence
from math import sqrt

from msgspec import Struct
from msgspec.structs import replace

from domain.analysis.estimate import Estimate, estimate, period_weights
from domain.analysis.histogram import Bucket, QuantileFunction, bucket_at, moments_over
from domain.analysis.quantiles import ArmQuantile, Quantiles


class Histogram(Struct, frozen=True):
    """One arm's units in one period, and their buckets, in which an index may repeat."""

    units: int
    buckets: Sequence[Bucket]


def estimate_quantile(
    periods: Sequence[tuple[Histogram, Histogram]], share: float
) -> Estimate | None:
    """Compare a variant with the control on the value that this share of the events do not exceed.

    It is None without two units in each arm of some period, or if an arm has no event there."""
    usable = [(a, b) for a, b in periods if a.units > 1 and b.units > 1]
    arms = [[pair[side] for pair in usable] for side in (0, 1)]
    if not all(any(each.buckets for each in arm) for arm in arms):
        return None
    weights = period_weights([(a.units, b.units) for a, b in usable])

    def function_of(histograms: list[Histogram]) -> QuantileFunction:
        pairs = zip(weights, histograms, strict=True)
        return QuantileFunction((weight / each.units, each.buckets) for weight, each in pairs)

    def ratio_over(in_control: float, in_variant: float) -> Estimate:
        pairs = [
            (
                moments_over(in_control, a.units, a.buckets),
                moments_over(in_variant, b.units, b.buckets),
            )
            for a, b in usable
        ]
        found = estimate(pairs, is_ratio=True)
        assert found
        return found

    functions = [*map(function_of, arms)]
    own = [bucket_at(function.position(share)) for function in functions]
    together = [Histogram(a.units + b.units, [*a.buckets, *b.buckets]) for a, b in usable]
    threshold = bucket_at(function_of(together).position(share))
    if threshold == max(own) > min(own):
        # Only the bucket's lower edge lies between the two quantiles.
        threshold -= 1

    lower, upper = ratio_over(own[0] - 1, own[1] - 1), ratio_over(own[0], own[1])
    control, variant = (
        ArmQuantile(function, share, _error(lower, side, share), _error(upper, side, share))
        for side, function in enumerate(functions)
    )
    return replace(ratio_over(threshold, threshold), quantiles=Quantiles(control, variant))


def _error(found: Estimate, side: int, share: float) -> float:
    """The standard error of one arm's share of events over its threshold.

    It is never less than with the arms' variance pooled, nor than if the events were independent.
    Ties can leave an arm with no event over its threshold, and so with no variance of its own."""
    arm = (found.control, found.variant)[side]
    pooled = found.pooled_variance * (1 - arm.values.units / found.units)
    events = sum(pair[side].units * pair[side].means[0] for pair in found.periods)
    return sqrt(max(arm.variance, pooled, share * (1 - share) / events))
