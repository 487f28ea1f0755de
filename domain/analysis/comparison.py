"""A variant against the control on conversions that no analysis declares."""

from collections.abc import Sequence
from math import isclose, isfinite, sqrt
from typing import Literal

from msgspec import Struct

from domain.analysis.direction import ALPHA, direction_of, sequential_z
from domain.analysis.distributions import Distributions
from domain.analysis.estimate import Estimate, Interval, estimate
from domain.analysis.moments import Moments, Sample, pooled

Verdict = Literal["higher", "lower", "inconclusive", "too_early", "invalid"]


class Comparison(Struct, frozen=True):
    difference: float | None = None
    interval: Interval | None = None
    p_value: float | None = None
    lift: float | None = None
    lift_interval: Interval | None = None
    sequential_interval: Interval | None = None
    verdict: Verdict = "too_early"
    sequential_lift_interval: Interval | None = None


def compare(
    periods: Sequence[tuple[Sample, Sample]], treatments: int, distributions: Distributions
) -> Comparison:
    """`periods` holds the control's sample and the variant's for each period of allocation."""
    is_rate = _have_one_value(*(pooled(pair[side] for pair in periods) for side in (0, 1)))
    if not (found := estimate([(Moments(a), Moments(b)) for a, b in periods], is_rate=is_rate)):
        return Comparison()
    p_value, critical, variance = None, 0.0, found.variance
    if variance > 0:
        # Welch's t, with Satterthwaite's degrees of freedom.
        sizes = [pair[side].units for side in (0, 1) for pair in found.periods]
        terms = zip(found.control.terms + found.variant.terms, sizes, strict=True)
        freedom = 1 / sum((term / variance) ** 2 / (units - 1) for term, units in terms)
        p_value = 2 * distributions.t_tail(abs(found.difference) / sqrt(variance), freedom)
        critical = distributions.t_quantile(1 - ALPHA / 2, freedom)
    z = sequential_z(found.units, ALPHA / treatments)
    return Comparison(
        found.difference,
        found.interval(critical),
        p_value,
        *found.lift(critical),
        found.interval(z),
        direction_of(found, z, treatments),
        _over_the_control(found, z),
    )


def _have_one_value(control: Sample, variant: Sample) -> bool:
    """Whether every converted unit has the same value, so that the mean is as good as a rate.

    An arm with no converted unit may have other prices, unless the conversions have no values."""
    both = control + variant
    if not both.converted:
        return False
    value = both.mean * both.units / both.converted
    if_equal = value * value * both.converted * (1 - both.converted / both.units)
    is_in_both = control.converted > 0 and variant.converted > 0
    return isclose(both.squares, if_equal) and (is_in_both or isclose(value, 1))


def _over_the_control(found: Estimate, z: float) -> Interval | None:
    """The interval of the difference, relative to the control's mean."""
    interval, base = found.interval(z), abs(found.control.mean)
    if not (interval and base):
        return None
    lifts = interval[0] / base, interval[1] / base
    return found.possible_lifts(lifts) if all(map(isfinite, lifts)) else None
