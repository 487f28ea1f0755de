"""One metric of an analysis with its sums, and the estimates that follow from them."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from math import isfinite

from msgspec import Struct

from domain.analysis.direction import has_few_units, sequential_z
from domain.analysis.estimate import Estimate, Pair, estimate
from domain.analysis.evidence import Counts
from domain.analysis.findings import Effect, VariantFinding
from domain.analysis.histogram import QuantileFunction, value_at
from domain.analysis.moments import Moments, Sample, merged
from domain.analysis.quantile_estimate import Histogram, estimate_quantile
from domain.analysis.query import Cell, Measure, Sums
from domain.experiments.analysis import MetricRole
from domain.experiments.experiment import Variant
from domain.measurement.metric import Metric

IMBALANCE_ALPHA = 0.001
# Fewer units with an event that cannot be ordered are timed events that fell on midnight.
UNORDERED_MIN_UNITS = 10
UNORDERED_MIN_SHARE = 0.05

# By the index of each treatment among the variants.
Estimates = dict[int, Estimate | None]


class Imbalance(Struct, frozen=True):
    """A baseline's mean, and the share of units that have any, if the adapter gives that."""

    mean: Estimate
    share: Estimate | None


class MeasuredMetric:
    """Estimate one metric's effects from its sums, whether it is declared or implicit.

    `cells` are those of all its units, without segments. Only a guardrail has a `margin`.
    """

    def __init__(
        self,
        metric: Metric,
        role: MetricRole,
        margin: float | None,
        measure: Measure,
        sums: Sums,
        variants: Sequence[Variant],
    ) -> None:
        self.metric = metric
        self.role = role
        self.margin = margin
        self.measure = measure
        self.sums = sums
        self.variants = variants
        self.cells = [cell for cell in sums.cells if cell.attribute is None]

    @property
    def decides(self) -> bool:
        return self.role != "secondary"

    @cached_property
    def estimates(self) -> Estimates:
        return self.estimates_in(self.cells)

    @cached_property
    def unmerged_estimates(self) -> Estimates:
        """With each merged id as a unit of its own. Such an id has no baseline that can be used."""
        return self.estimates_in(self.sums.unmerged_cells, with_baselines=False)

    def estimates_in(self, cells: list[Cell], *, with_baselines: bool = True) -> Estimates:
        """Baselines are left out where the variant may have affected them."""
        if self.metric.quantile:
            return self._quantile_estimates(cells, self.metric.quantile)
        is_trusted = with_baselines and not (self.imbalanced_baselines or self.has_unordered_events)
        figures = len(self.measure.figures if is_trusted else self.measure.outcomes)
        return self.compare(cells, lambda cell: cell.moments.first(figures), like_the_metric=True)

    def compare(
        self,
        cells: list[Cell],
        moments_of: Callable[[Cell], Moments],
        *,
        like_the_metric: bool = False,
    ) -> Estimates:
        """Estimate each treatment's difference in something that every cell has moments of."""
        kind = self.metric.kind if like_the_metric else "sum"
        return {
            index: estimate(periods, is_ratio=kind == "ratio", is_rate=kind == "rate")
            for index, periods in self.by_period(cells, moments_of).items()
        }

    def by_period(
        self, cells: list[Cell], moments_of: Callable[[Cell], Moments]
    ) -> dict[int, list[Pair]]:
        """Pair each treatment's moments with the control's, in each period of allocation."""
        groups: defaultdict[tuple[int, str], Moments] = defaultdict(Moments)
        for cell in cells:
            groups[cell.period, cell.variant_id] += moments_of(cell)
        periods, (control, *treatments) = sorted({c.period for c in cells}), self.variants
        return {
            index: [(groups[period, control.id], groups[period, variant.id]) for period in periods]
            for index, variant in enumerate(treatments, 1)
        }

    @cached_property
    def imbalanced_baselines(self) -> dict[int, Imbalance]:
        """For each treatment whose baselines differ from the control's, the first that does.

        Missing history shows far sooner in who has any than in the mean, so both are compared."""
        imbalanced: dict[int, Imbalance] = {}
        outcomes = len(self.measure.outcomes)
        for baseline in range(len(self.measure.figures) - outcomes):
            means = self.compare(self.cells, partial(_figure, outcomes + baseline))
            shares = self.compare(self.cells, partial(_has_baseline, baseline))
            for index, mean in means.items():
                share = shares[index]
                if mean and any(map(_differs_beyond_chance, filter(None, (mean, share)))):
                    imbalanced.setdefault(index, Imbalance(mean, share))
        return imbalanced

    @cached_property
    def has_unordered_events(self) -> bool:
        """Whether many units have an event with only a date, on the day of their exposure."""
        unordered = sum(cell.diagnostics.unordered for cell in self.cells)
        converted = sum(cell.moments.values.converted for cell in self.cells)
        return unordered >= max(UNORDERED_MIN_UNITS, UNORDERED_MIN_SHARE * converted)

    def counts(self, index: int, count_of: Callable[[Cell], int]) -> list[Counts]:
        """For each period, a count in the control and in this variant, with their shares."""
        control, variant = ({c.period: c for c in self._of(self.cells, i)} for i in (0, index))
        pairs = [(cell, variant[period]) for period, cell in control.items() if period in variant]
        return [
            [
                (count_of(cell), cell.moments.units / (a.moments.units + b.moments.units))
                for cell in (a, b)
            ]
            for a, b in pairs
        ]

    def total(self, index: int, count_of: Callable[[Cell], int]) -> int:
        return sum(map(count_of, self._of(self.cells, index)))

    def row(self, cells: list[Cell], index: int, effect: Effect | None) -> VariantFinding:
        """One variant's units, and its plain means or its plain quantile."""
        own = self._of(cells, index)
        total = merged(cell.moments for cell in own)
        mean = uncapped_mean = None
        if self.metric.quantile:
            if any(cell.histogram for cell in own):
                function = QuantileFunction((1, cell.histogram) for cell in own)
                mean = uncapped_mean = value_at(function.position(self.metric.quantile))
        elif total.units:
            weighted = ([cell.moments.units * each for each in cell.uncapped] for cell in own)
            uncapped = [sum(each) / total.units for each in zip(*weighted, strict=True)]
            mean, uncapped_mean = self._level(total.centre), self._level(uncapped)
        name, converted = self.variants[index].name, total.values.converted
        return VariantFinding(name, total.units, converted, mean, uncapped_mean, effect)

    def _quantile_estimates(self, cells: list[Cell], share: float) -> Estimates:
        def histograms(index: int) -> list[Histogram]:
            own = self._of(cells, index)
            return [_histogram([c for c in own if c.period == period]) for period in periods]

        periods = sorted({cell.period for cell in cells})
        control = histograms(0)
        return {
            index: estimate_quantile([*zip(control, histograms(index), strict=True)], share)
            for index in range(1, len(self.variants))
        }

    def _of(self, cells: list[Cell], index: int) -> list[Cell]:
        return [cell for cell in cells if cell.variant_id == self.variants[index].id]

    def _level(self, means: Sequence[float]) -> float | None:
        if not self.measure.is_ratio:
            return means[0]
        return ratio if means[1] and isfinite(ratio := means[0] / means[1]) else None


def _histogram(cells: list[Cell]) -> Histogram:
    buckets = [bucket for cell in cells for bucket in cell.histogram]
    has_negative = any(cell.diagnostics.below_zero for cell in cells)
    return Histogram(sum(cell.moments.units for cell in cells), buckets, has_negative)


def _figure(index: int, cell: Cell) -> Moments:
    return cell.moments.of_figure(index)


def _has_baseline(index: int, cell: Cell) -> Moments:
    if not cell.diagnostics.with_baseline:
        return Moments()
    units = cell.diagnostics.with_baseline[index]
    return Moments(Sample(units, units, 1.0) + Sample(cell.moments.units - units))


def _differs_beyond_chance(found: Estimate) -> bool:
    rounding = 1e-10 * abs(found.control.mean)
    limit = max(sequential_z(found.units, IMBALANCE_ALPHA) * found.cautious_error, rounding)
    return not has_few_units(found) and abs(found.difference) > limit
