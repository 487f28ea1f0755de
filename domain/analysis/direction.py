"""Whether an estimate shows a difference. docs/explanation/statistics.md explains the rules."""

from math import isclose, log, sqrt
from typing import Literal

from domain.analysis.estimate import Estimate
from domain.analysis.evidence import is_lopsided, surplus_z
from domain.analysis.quantiles import MIN_CONVERTED_FOR_QUANTILE
from domain.measurement.metric import Better

ALPHA = 0.05
TUNED_FOR_UNITS = 5000
MIN_UNITS = 100
MIN_CONVERTED = 10
MAX_SKEW = 1.5
LONG_TAIL_SKEW = 5
# What it takes to judge a mean by who converted: how many times larger one mean is, and the
# converted units of the busier arm.
MIN_MEANS_FACTOR = 5
MIN_CONVERTED_FOR_GAIN = 100
MIN_CONVERTED_FOR_HARM = 50
# Means that are exactly five times apart may be a rounding error short of it.
_SLACK = 1 - 1e-9

Direction = Literal["higher", "lower", "inconclusive", "too_early"]


def sequential_z(units: int, alpha: float, tuned_for: float = TUNED_FOR_UNITS) -> float:
    """Give the critical z that holds however often one looks. It is from Waudby-Smith and others,
    "Time-uniform central limit theory and asymptotic confidence sequences"."""
    r = units * (-2 * log(alpha) + log(1 - 2 * log(alpha))) / tuned_for
    return sqrt((1 + 1 / r) * log((1 + r) / alpha**2))


def direction_of(
    found: Estimate,
    z: float,
    comparisons: int,
    better: Better = "higher",
    *,
    unless_pooled: Direction | None = None,
) -> Direction:
    """`unless_pooled` is what to say if it does not hold with the arms' variance pooled too."""
    direction = _of_means(found, z, comparisons, better, unless_pooled)
    if not (quantiles := found.quantiles):
        return direction
    if quantiles.rest_on_few_units:
        return "too_early"
    if direction in ("higher", "lower"):
        is_borne_out = quantiles.differ(z, is_higher=direction == "higher")
        return direction if is_borne_out else "inconclusive"
    # Where the largest values are tied, no amount of data puts an event over the threshold.
    has_enough = not (has_few_units(found) or has_few_events_for_quantile(found))
    return "inconclusive" if has_enough and quantiles.are_tied(z) else direction


def _of_means(
    found: Estimate, z: float, comparisons: int, better: Better, unless_pooled: Direction | None
) -> Direction:
    if has_few_converted(found):
        return by_converted_units(found, comparisons, better)
    if has_few_units(found):
        return "too_early"
    size = abs(found.difference)
    is_rounding = isclose(found.control.mean, found.variant.mean, rel_tol=1e-10)
    if size <= z * sqrt(found.variance) or is_rounding:
        return "inconclusive" if is_nearly_normal(found) else "too_early"
    holds_pooled = size > z * sqrt(found.pooled_variance)
    needs_pooled = unless_pooled or abs(_skewness(found)) > LONG_TAIL_SKEW
    if not is_nearly_normal(found) or (needs_pooled and not holds_pooled):
        # The values alone cannot be trusted here, but a catastrophe shows in who converted too.
        by_units = by_converted_units(found, comparisons, better)
        return (unless_pooled or by_units) if by_units == "too_early" else by_units
    return "higher" if found.difference > 0 else "lower"


def has_few_converted(found: Estimate) -> bool:
    needed = MIN_CONVERTED_FOR_QUANTILE if found.quantiles else MIN_CONVERTED
    return min(found.control.values.converted, found.variant.values.converted) < needed


def has_few_events_for_quantile(found: Estimate) -> bool:
    """Whether it is too early to rely on the interval of a quantile.

    Events at the pooled quantile count too, since ties can leave none over it. An arm that is far
    below the other has few of either however long it runs, so the rule for few converted units can
    stand in for those."""
    assert found.quantiles
    has_few = found.quantiles.units_at_threshold < MIN_CONVERTED_FOR_QUANTILE
    return has_few and by_converted_units(found, 1, "higher") == "too_early"


def has_few_units(found: Estimate) -> bool:
    return min(found.control.values.units, found.variant.values.units) < MIN_UNITS


def by_converted_units(
    found: Estimate, comparisons: int, better: Better, *, or_not: bool = False
) -> Direction:
    """With no effect, the converted units fall into the two arms as those that could convert do.

    `or_not` counts those that did not convert, which tell more where nearly all do.
    """
    counts = []
    for pair in found.periods:
        able = [arm.with_denominator if found.is_ratio else arm.units for arm in pair]
        if all(able):
            did = [(min(arm.values.converted, n), n) for arm, n in zip(pair, able, strict=True)]
            counts.append([(n - k if or_not else k, n / sum(able)) for k, n in did])
    if not is_lopsided(counts, comparisons):
        return "too_early"
    control, variant = found.control, found.variant
    is_variant_busier = (surplus_z(counts) > 0) != or_not
    quieter, busier = (control, variant) if is_variant_busier else (variant, control)
    # That tells of the mean only if the arm with more converted units is also further from 0.
    if abs(busier.mean) <= abs(quieter.mean):
        return "too_early"
    direction: Direction = "higher" if found.difference > 0 else "lower"
    if found.is_rate:
        return direction
    # Fewer units may spend more each, as before a price cut, so the gap must be very wide.
    needed = MIN_CONVERTED_FOR_GAIN if direction == better else MIN_CONVERTED_FOR_HARM
    is_wide = (
        abs(busier.unadjusted_mean) >= MIN_MEANS_FACTOR * abs(quieter.unadjusted_mean) * _SLACK
    )
    return direction if is_wide and busier.values.converted >= needed else "too_early"


def is_nearly_normal(found: Estimate) -> bool:
    # The skew of the difference. It cancels between arms of one size, but not for a small arm.
    pairs = list(zip(found.weights, found.periods, strict=True))
    third = sum(w**3 * (1 / b.units**2 - 1 / a.units**2) for w, (a, b) in pairs)
    second = sum(w**2 * (1 / b.units + 1 / a.units) for w, (a, b) in pairs)
    is_skewed = abs(_skewness(found) * third) > MAX_SKEW * sqrt(second) ** 3
    return not (has_few_units(found) or is_skewed)


def _skewness(found: Estimate) -> float:
    return (found.control.values + found.variant.values).skewness
