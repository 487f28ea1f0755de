"""A variant against the control on conversions that no analysis declares."""

from collections.abc import Sequence
from math import sqrt
from typing import Literal

from msgspec import Struct

from domain.analysis.direction import ALPHA, direction_of, sequential_z
from domain.analysis.distributions import Distributions
from domain.analysis.estimate import Interval, estimate
from domain.analysis.moments import Moments, Sample

Verdict = Literal["higher", "lower", "inconclusive", "too_early", "invalid"]


class Comparison(Struct, frozen=True):
    difference: float | None = None
    interval: Interval | None = None
    p_value: float | None = None
    lift: float | None = None
    lift_interval: Interval | None = None
    sequential_interval: Interval | None = None
    verdict: Verdict = "too_early"


def compare(
    periods: Sequence[tuple[Sample, Sample]], treatments: int, distributions: Distributions
) -> Comparison:
    """`periods` holds the control's sample and the variant's for each period of allocation."""
    if not (found := estimate([(Moments(a), Moments(b)) for a, b in periods])):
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
    )
