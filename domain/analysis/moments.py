"""What is known of a group of units: how many, their means, and their centred cross-products."""

from collections.abc import Iterable, Sequence
from functools import reduce
from math import sqrt

from msgspec import Struct


class Sample(Struct, frozen=True):
    """The values of some units: their mean, and sums of powers of their distances from it.

    `converted` counts the values that are not 0, and `negative` those that are below it."""

    units: int = 0
    converted: int = 0
    mean: float = 0.0
    squares: float = 0.0
    cubes: float = 0.0
    negative: int = 0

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
            self.negative + other.negative,
        )

    @property
    def skewness(self) -> float:
        spread = sqrt(self.squares / self.units) ** 3
        return self.cubes / self.units / spread if spread else 0.0


class Moments(Struct, frozen=True):
    """Each unit has a value, and may have other figures: first its denominator, then baselines.

    `products` has a row for each other figure: its centred cross-products with the value, and
    then with each other figure. `with_denominator` counts the units where that is not 0.
    """

    values: Sample = Sample()
    means: tuple[float, ...] = ()
    products: tuple[tuple[float, ...], ...] = ()
    with_denominator: int = 0

    def __add__(self, other: "Moments") -> "Moments":
        a, b = self.units, other.units
        if not (a and b):
            return self if a else other
        gaps = [theirs - ours for ours, theirs in zip(self.centre, other.centre, strict=True)]
        weight = a * b / (a + b)
        return Moments(
            self.values + other.values,
            tuple(m + gap * b / (a + b) for m, gap in zip(self.means, gaps[1:], strict=True)),
            tuple(
                tuple(p + q + weight * gap * g for p, q, g in zip(ours, theirs, gaps, strict=True))
                for ours, theirs, gap in zip(self.products, other.products, gaps[1:], strict=True)
            ),
            self.with_denominator + other.with_denominator,
        )

    @property
    def units(self) -> int:
        return self.values.units

    @property
    def centre(self) -> tuple[float, ...]:
        return self.values.mean, *self.means

    def first(self, figures: int) -> "Moments":
        """The moments of only so many figures, the value included."""
        products = tuple(row[:figures] for row in self.products[: figures - 1])
        return Moments(self.values, self.means[: figures - 1], products, self.with_denominator)

    def of_figure(self, index: int) -> "Moments":
        """The mean and the spread of one of the other figures, as if that were the value."""
        squares = self.products[index - 1][index]
        return Moments(Sample(self.units, self.units, self.means[index - 1], squares))

    def squares_along(self, slopes: Sequence[float]) -> float:
        """The centred sum of squares of a weighted sum of the figures, the value first."""
        total = slopes[0] * slopes[0] * self.values.squares
        for slope, row in zip(slopes[1:], self.products, strict=True):
            total += slope * (slopes[0] * row[0] + dot(slopes, row))
        return max(total, 0.0)


def dot(these: Iterable[float], those: Iterable[float]) -> float:
    return sum(this * that for this, that in zip(these, those, strict=True))


def pooled(samples: Iterable[Sample]) -> Sample:
    return reduce(Sample.__add__, samples, Sample())


def merged(groups: Iterable[Moments]) -> Moments:
    return reduce(Moments.__add__, groups, Moments())
