"""A quantile's estimate, which is that of a ratio: the share of events over the pooled quantile."""

from collections.abc import Sequence
from math import sqrt

from msgspec import Struct
from msgspec.structs import replace

from domain.analysis.estimate import Estimate, estimate, period_weights
from domain.analysis.histogram import Bucket, QuantileFunction, bucket_at, moments_over
from domain.analysis.quantiles import MIN_CONVERTED_FOR_QUANTILE, ArmQuantile, Quantiles


class Histogram(Struct, frozen=True):
    """One arm's units in one period, and their buckets, in which an index may repeat."""

    units: int
    buckets: Sequence[Bucket]
    has_negative: bool = False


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
    reached = ratio_over(threshold - 1, threshold - 1)
    if threshold == max(own) > min(own):
        # Only the bucket's lower edge lies between the two quantiles.
        threshold -= 1

    lower, upper = ratio_over(own[0] - 1, own[1] - 1), ratio_over(own[0], own[1])

    def arm_quantile(side: int) -> ArmQuantile:
        units = _effective_units(arms[side], weights)
        independent: float = sum(b.events for each in arms[side] for b in each.buckets)
        if (upper.control, upper.variant)[side].values.converted < MIN_CONVERTED_FOR_QUANTILE:
            # So few units cannot show how related their events are, so each counts only once.
            independent = units
        least = share * (1 - share) / independent
        errors = _error(lower, side, least), _error(upper, side, least)
        return ArmQuantile(functions[side], share, *errors, units)

    quantiles = Quantiles(
        arm_quantile(0),
        arm_quantile(1),
        min(reached.control.values.converted, reached.variant.values.converted),
        any(each.has_negative for arm in arms for each in arm),
    )
    return replace(ratio_over(threshold, threshold), quantiles=quantiles)


def _effective_units(periods: Sequence[Histogram], weights: Sequence[float]) -> float:
    """(Σd)² / Σd², where each event has the weight that it has in the quantile."""
    pairs = zip(weights, periods, strict=True)
    weighted = [(weight / each.units, b) for weight, each in pairs for b in each.buckets]
    events = sum(weight * bucket.events for weight, bucket in weighted)
    return events**2 / sum(weight**2 * bucket.unit_events for weight, bucket in weighted)


def _error(found: Estimate, side: int, least_variance: float) -> float:
    """The standard error of one arm's share of events over its threshold.

    It is never less than with the arms' variance pooled, nor than `least_variance` gives.
    Ties can leave an arm with no event over its threshold, and so with no variance of its own."""
    arm = (found.control, found.variant)[side]
    pooled = found.pooled_variance * (1 - arm.values.units / found.units)
    return sqrt(max(arm.variance, pooled, least_variance))
