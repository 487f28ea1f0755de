"""When a guardrail is known to be safe, and when it shows such harm that it pauses."""

from math import copysign, inf, isfinite, sqrt

from domain.analysis.direction import (
    MIN_UNITS,
    by_converted_units,
    direction_of,
    has_few_events_for_quantile,
    has_few_units,
    sequential_z,
)
from domain.analysis.estimate import Estimate
from domain.analysis.quantiles import Quantiles
from domain.measurement.metric import Better, gain_sign

ACTOR_PREFIX = "guardrail:"
PAUSE_ALPHA = 0.01


def reaches_margin(difference: float, lift: float | None, better: Better, margin: float) -> bool:
    """Whether the estimated harm is at least the margin. With no lift, any harm is."""
    is_harm = gain_sign(better) * difference < 0
    return is_harm and (lift is None or abs(lift) >= margin - 1e-9)


def estimate_reaches_margin(found: Estimate, better: Better, margin: float) -> bool:
    if found.quantiles:
        return reaches_margin(found.quantiles.difference, found.quantiles.lift, better, margin)
    return reaches_margin(found.difference, found.lift(0)[0], better, margin)


def harm_bound(found: Estimate, better: Better, z: float) -> float | None:
    """The largest relative harm that is not ruled out. None if the data set no bound."""
    if found.quantiles:
        bound = _quantile_harm_bound(found.quantiles, better, z)
        has_enough = _has_enough_units(found) and not has_few_events_for_quantile(found)
        return bound if has_enough and isfinite(bound) else None
    control, variant = found.control, found.variant
    if not (_has_enough_units(found) and control.unadjusted_mean and control.mean):
        return None
    # A small arm with no event has no variance of its own, which shows nothing.
    share = control.values.units / found.units
    pooled = found.pooled_variance * (1 - share), found.pooled_variance * share
    means = abs(control.mean), copysign(1, control.mean) * variant.mean
    is_fall = gain_sign(better) * control.mean > 0
    bound = max(
        largest_change(*means, *variances, z, is_fall=is_fall)
        for variances in ((control.variance, variant.variance), pooled)
    )
    bound = min(bound, -found.lowest_lift) if better == "higher" else bound
    return bound if isfinite(bound) else None


def is_within_margin(found: Estimate, margin: float, better: Better, z: float) -> bool:
    if found.quantiles or found.control.unadjusted_mean:
        bound = harm_bound(found, better, z)
        return bound is not None and bound < margin
    # Any harm to a mean of 0 exceeds the margin, so all harm must be ruled out.
    error = sqrt(max(found.variance, found.pooled_variance))
    return _has_enough_units(found) and gain_sign(better) * found.difference > z * error > 0


def largest_change(
    base: float, mean: float, base_variance: float, variance: float, z: float, *, is_fall: bool
) -> float:
    """The largest relative fall or rise from a positive `base` to `mean` that is not ruled out.

    It is one end of Fieller's interval: the ratios t with |mean - t * base| under z errors."""
    ratio = mean / base
    of_base, of_mean = (z * z * each / base / base for each in (base_variance, variance))
    root = sqrt(max(ratio * ratio * of_base + of_mean * (1 - of_base), 0))
    if is_fall and ratio > 0 and ratio * ratio > of_mean:
        return 1 - (ratio * ratio - of_mean) / (ratio + root)
    if of_base >= 1:
        return inf
    return 1 - (ratio - root) / (1 - of_base) if is_fall else (ratio + root) / (1 - of_base) - 1


def shows_harm(found: Estimate, better: Better, margin: float, comparisons: int) -> bool:
    """It holds however often one looks, and needs more evidence than a verdict does."""
    if not estimate_reaches_margin(found, better, margin):
        return False
    if found.is_rate:
        direction = by_converted_units(found, comparisons, better)
        if direction == "too_early" and found.control.mean > 0.5:
            direction = by_converted_units(found, comparisons, better, or_not=True)
    else:
        z = sequential_z(found.units, PAUSE_ALPHA / comparisons)
        direction = direction_of(found, z, comparisons, better, unless_pooled="too_early")
    return direction == ("lower" if better == "higher" else "higher")


def _quantile_harm_bound(found: Quantiles, better: Better, z: float) -> float:
    low, high = found.lift_bounds(z)
    bound, higher_if_harmed = (high, found.variant) if better == "lower" else (-low, found.control)
    # A quantile of 0 gives no lift, but it cannot be above the other unless that is negative.
    is_zero = higher_if_harmed.bounds(z)[1] == -inf
    is_harmless = is_zero and not (found.has_negative or found.rest_on_few_units)
    return min(bound, 0.0) if is_harmless else bound


def _has_enough_units(found: Estimate) -> bool:
    if not found.is_ratio:
        return not has_few_units(found)
    arms = zip(*found.periods, strict=True)
    return all(sum(each.with_denominator for each in arm) >= MIN_UNITS for arm in arms)
