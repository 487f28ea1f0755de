"""One variant against the control: Welch's t, the delta method, and a confidence sequence.

docs/methods.md gives the formulas and the reasons for the thresholds.
"""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import isclose, isfinite, log, sqrt
from typing import Literal

from msgspec import Struct

from domain.analysis.distributions import Distributions
from domain.analysis.evidence import log_evidence

ALPHA = 0.05
TUNED_FOR_UNITS = 5000
MIN_UNITS = 100
MIN_CONVERTED = 10
MAX_SKEW = 1.5
LONG_TAIL_SKEW = 5
FEW_CONVERTED_EVIDENCE = 100

Verdict = Literal["higher", "lower", "inconclusive", "too_early", "invalid"]
Interval = tuple[float, float]


class Sample(Struct, frozen=True):
    """The values of some units: their mean, and sums of powers of their distances from it."""

    units: int = 0
    converted: int = 0
    mean: float = 0.0
    squares: float = 0.0
    cubes: float = 0.0

    def __add__(self, other: "Sample") -> "Sample":
        a, b = self.units, other.units
        if not (a and b):
            return self if a else other
        n, gap = a + b, other.mean - self.mean
        cubes = (
            gap**3 * a * b * (a - b) / n**2 + 3 * gap * (a * other.squares - b * self.squares) / n
        )
        return Sample(
            n,
            self.converted + other.converted,
            (a * self.mean + b * other.mean) / n,
            self.squares + other.squares + gap**2 * a * b / n,
            self.cubes + other.cubes + cubes,
        )

    @property
    def variance(self) -> float:
        return self.squares / (self.units - 1)

    @property
    def skewness(self) -> float:
        spread = sqrt(self.squares / self.units) ** 3
        return self.cubes / self.units / spread if spread else 0.0


class Comparison(Struct, frozen=True):
    difference: float | None = None
    interval: Interval | None = None
    p_value: float | None = None
    lift: float | None = None
    lift_interval: Interval | None = None
    sequential_interval: Interval | None = None
    verdict: Verdict = "too_early"


def pooled(samples: Iterable[Sample]) -> Sample:
    return reduce(Sample.__add__, samples, Sample())


def sequential_half_width(variance: float, units: int, alpha: float) -> float:
    """Waudby-Smith and others, "Time-uniform central limit theory and asymptotic confidence
    sequences"."""
    rho2 = (-2 * log(alpha) + log(1 - 2 * log(alpha))) / TUNED_FOR_UNITS
    grown = units * rho2 + 1
    return sqrt(variance * units) * sqrt(2 * grown * log(sqrt(grown) / alpha) / (units**2 * rho2))


def compare(
    periods: Sequence[tuple[Sample, Sample]], treatments: int, distributions: Distributions
) -> Comparison:
    """`periods` holds the control's sample and the variant's for each period of allocation."""
    usable = [(a, b) for a, b in periods if a.units > 1 and b.units > 1]
    if not usable:
        return Comparison()
    sizes = [a.units * b.units / (a.units + b.units) for a, b in usable]
    weights = [size / sum(sizes) for size in sizes]
    controls, variants = [a for a, _ in usable], [b for _, b in usable]
    base, base_terms = _weighted(weights, controls)
    mean, mean_terms = _weighted(weights, variants)
    difference, variance = mean - base, sum(base_terms) + sum(mean_terms)

    p_value, critical = None, 0.0
    if variance > 0:
        terms = zip(base_terms + mean_terms, controls + variants, strict=True)
        freedom = 1 / sum((term / variance) ** 2 / (sample.units - 1) for term, sample in terms)
        p_value = 2 * distributions.t_tail(abs(difference) / sqrt(variance), freedom)
        critical = distributions.t_quantile(1 - ALPHA / 2, freedom)

    lift = lift_interval = None
    if base and isfinite(ratio := mean / base):
        # Relative to the size of the base, so that lift and difference agree in sign.
        lift = difference / abs(base)
        error = sqrt(sum(mean_terms) + ratio * ratio * sum(base_terms)) / abs(base)
        lift_interval = _around(lift, critical * error)

    units = sum(sample.units for sample in controls + variants)
    alpha = ALPHA / treatments
    reach = sequential_half_width(variance, units, alpha)
    cautious_reach = sequential_half_width(_cautious(usable, weights), units, alpha)
    skewness = pooled(controls + variants).skewness
    verdict: Verdict
    if min(pooled(controls).converted, pooled(variants).converted) < MIN_CONVERTED:
        verdict = _by_converted_units(usable, treatments, base, mean)
    elif not _nearly_normal(usable, weights, skewness):
        verdict = "too_early"
    elif abs(difference) <= reach or isclose(mean, base, rel_tol=1e-10):
        verdict = "inconclusive"
    elif abs(skewness) > LONG_TAIL_SKEW and abs(difference) <= cautious_reach:
        verdict = "too_early"
    else:
        verdict = "higher" if difference > 0 else "lower"
    return Comparison(
        difference,
        _around(difference, critical * sqrt(variance)),
        p_value,
        lift,
        lift_interval,
        _around(difference, reach),
        verdict,
    )


def _weighted(weights: list[float], samples: list[Sample]) -> tuple[float, list[float]]:
    """The weighted mean, and each period's part of its variance."""
    pairs = list(zip(weights, samples, strict=True))
    return sum(w * s.mean for w, s in pairs), [w * w * s.variance / s.units for w, s in pairs]


def _around(centre: float, reach: float) -> Interval | None:
    return (centre - reach, centre + reach) if isfinite(abs(centre) + reach) else None


def _by_converted_units(
    periods: list[tuple[Sample, Sample]], treatments: int, base: float, mean: float
) -> Verdict:
    """With no effect, the converted units fall into the two arms as the units do."""
    counts = [
        [(arm.converted, arm.units / (a.units + b.units)) for arm in (a, b)] for a, b in periods
    ]
    if log_evidence(counts, 10) < log(FEW_CONVERTED_EVIDENCE * treatments):
        return "too_early"
    surplus = sum(theirs - share * (ours + theirs) for (ours, _), (theirs, share) in counts)
    # That tells of the mean only if the arm with more of them is also further from 0.
    if surplus * (abs(mean) - abs(base)) <= 0:
        return "too_early"
    return "higher" if mean > base else "lower"


def _nearly_normal(
    periods: list[tuple[Sample, Sample]], weights: list[float], skewness: float
) -> bool:
    if min(sum(a.units for a, _ in periods), sum(b.units for _, b in periods)) < MIN_UNITS:
        return False
    # The skew of the difference. It cancels between arms of one size, but not for a small arm.
    pairs = list(zip(weights, periods, strict=True))
    third = sum(w**3 * (1 / b.units**2 - 1 / a.units**2) for w, (a, b) in pairs)
    second = sum(w**2 * (1 / b.units + 1 / a.units) for w, (a, b) in pairs)
    return abs(skewness * third) <= MAX_SKEW * sqrt(second) ** 3


def _cautious(periods: list[tuple[Sample, Sample]], weights: list[float]) -> float:
    """The variance of the difference if both arms had the spread that they have together.

    A small arm that has not yet met a rare large value looks both lower and steadier than it is.
    """
    return sum(
        w * w * (a.squares + b.squares) / (a.units + b.units - 2) * (1 / a.units + 1 / b.units)
        for w, (a, b) in zip(weights, periods, strict=True)
    )
