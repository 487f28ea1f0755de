"""The one estimator: a variant against the control, for every kind of metric.

docs/explanation/statistics.md gives the formulas.
"""

from collections.abc import Sequence
from math import inf, isfinite, sqrt

from msgspec import Struct

from domain.analysis.moments import Moments, Sample, dot, pooled
from domain.analysis.quantiles import Quantiles

Interval = tuple[float, float]
# The control's units and the variant's, in one period of constant allocation.
Pair = tuple[Moments, Moments]


class Arm(Struct, frozen=True):
    """`mean` is adjusted by the baselines, and `terms` are each period's part of its variance."""

    mean: float
    terms: list[float]
    unadjusted_variance: float
    values: Sample
    unadjusted_mean: float

    @property
    def variance(self) -> float:
        return sum(self.terms)


class Estimate(Struct, frozen=True):
    """`pooled_variance` is that of the difference if both arms had the spread that they have
    together. A small arm that has not yet met a rare large value looks steadier than it is.

    In a rate, every unit that converted has the same value. With `quantiles`, everything else is
    about the ratio that gives their verdict: the share of events over the pooled quantile."""

    control: Arm
    variant: Arm
    pooled_variance: float
    periods: list[Pair]
    weights: list[float]
    is_ratio: bool
    is_rate: bool
    quantiles: Quantiles | None = None

    @property
    def difference(self) -> float:
        return self.variant.mean - self.control.mean

    @property
    def variance(self) -> float:
        return self.control.variance + self.variant.variance

    @property
    def cautious_error(self) -> float:
        """The larger of the two standard errors of the difference."""
        return sqrt(max(self.variance, self.pooled_variance))

    @property
    def units(self) -> int:
        return self.control.values.units + self.variant.values.units

    @property
    def variance_removed(self) -> float | None:
        before = self.control.unadjusted_variance + self.variant.unadjusted_variance
        return 1 - self.variance / before if before else None

    def interval(self, z: float) -> Interval | None:
        return _around(self.difference, z * sqrt(self.variance))

    @property
    def lowest_lift(self) -> float:
        """A value that is never negative cannot fall by more than all of it."""
        arms = self.control, self.variant
        can_be_negative = any(arm.values.negative or arm.unadjusted_mean < 0 for arm in arms)
        return -inf if can_be_negative else -1.0

    def lift(self, z: float) -> tuple[float | None, Interval | None]:
        """Relative to the size of the control's mean, so that it has the sign of the difference."""
        base = self.control.unadjusted_mean and self.control.mean
        if not (base and isfinite(ratio := self.variant.mean / base)):
            return None, None
        error = sqrt(self.variant.variance + ratio * ratio * self.control.variance) / abs(base)
        lift = self.difference / abs(base)
        return max(lift, self.lowest_lift), self.possible_lifts(_around(lift, z * error))

    def possible_lifts(self, lifts: Interval | None) -> Interval | None:
        return lifts and (max(lifts[0], self.lowest_lift), max(lifts[1], self.lowest_lift))


def estimate(
    periods: Sequence[Pair], *, is_ratio: bool = False, is_rate: bool = False
) -> Estimate | None:
    """Estimate the difference from the control, adjusted by CUPED and weighted over the periods.

    It is None without two units in each arm of some period, or without a denominator."""
    if not (usable := [(a, b) for a, b in periods if a.units > 1 and b.units > 1]):
        return None
    weights = period_weights([(a.units, b.units) for a, b in usable])
    both = [a + b for a, b in usable]
    arms = [[pair[side] for pair in usable] for side in (0, 1)]
    middle, *centres = (_centre(groups, weights) for groups in (both, *arms))
    if is_ratio and not all(centre[1] for centre in (middle, *centres)):
        return None
    theta = _theta(both, middle, is_ratio)
    first_baseline = 1 + is_ratio

    found, squares = [], []
    for groups, centre in zip(arms, centres, strict=True):
        level = centre[0] / centre[1] if is_ratio else centre[0]
        own = [1 / centre[1], -level / centre[1]] if is_ratio else [1.0]
        gaps = [x - mean for x, mean in zip(centre, middle, strict=True)][first_baseline:]
        adjusted = [group.squares_along([*own, *(-t for t in theta)]) for group in groups]
        plain = [group.squares_along(own + [0.0] * len(theta)) for group in groups]
        scales = [w * w / (g.units * (g.units - 1)) for w, g in zip(weights, groups, strict=True)]
        terms = [scale * each for scale, each in zip(scales, adjusted, strict=True)]
        values = pooled(group.values for group in groups)
        found.append(Arm(level - dot(theta, gaps), terms, dot(scales, plain), values, level))
        squares.append(adjusted)
    together = sum(
        w * w * (ours + theirs) / (a.units + b.units - 2) / _size(a.units, b.units)
        for w, (a, b), ours, theirs in zip(weights, usable, *squares, strict=True)
    )
    result = Estimate(found[0], found[1], together, usable, weights, is_ratio, is_rate)
    return result if isfinite(result.difference + result.variance + together) else None


def period_weights(units: Sequence[tuple[int, int]]) -> list[float]:
    """Each period's part in a comparison, from the units of its two arms."""
    sizes = [_size(*pair) for pair in units]
    return [size / sum(sizes) for size in sizes]


def _size(control: int, variant: int) -> float:
    return control * variant / (control + variant)


def _centre(groups: list[Moments], weights: list[float]) -> list[float]:
    return [dot(weights, column) for column in zip(*(g.centre for g in groups), strict=True)]


def _theta(periods: list[Moments], middle: list[float], is_ratio: bool) -> list[float]:
    """How much of each baseline to take off: least squares within periods, over both arms.

    A baseline that is constant, or that the others already explain, gets 0.
    """
    first = 1 + is_ratio
    ratio, scale = (middle[0] / middle[1], middle[1]) if is_ratio else (0.0, 1.0)
    rows = []
    for index in range(first, len(middle)):
        sums = [sum(each) for each in zip(*(p.products[index - 1] for p in periods), strict=True)]
        rows.append([*sums[first:], (sums[0] - ratio * sums[1]) / scale])
    units = sum(period.units for period in periods)
    noise = [1e-10 * row[i] + 1e-24 * units * middle[first + i] ** 2 for i, row in enumerate(rows)]
    for i in range(len(rows)):
        pivot = rows[i][i]
        rows[i] = [cell / pivot if pivot > noise[i] else 0.0 for cell in rows[i]]
        for j, row in enumerate(rows):
            if j != i:
                rows[j] = [cell - row[i] * taken for cell, taken in zip(row, rows[i], strict=True)]
    return [row[-1] for row in rows]


def _around(centre: float, reach: float) -> Interval | None:
    return (centre - reach, centre + reach) if isfinite(abs(centre) + reach) else None
