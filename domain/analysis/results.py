"""From the store's sums to who is winning."""

from collections.abc import Sequence

from msgspec import Struct
from msgspec.structs import replace

from domain.analysis.aggregates import Aggregates, Converters, UnitCount
from domain.analysis.comparison import Comparison, Sample, compare, pooled
from domain.analysis.distributions import Distributions
from domain.experiments.allocations import BUCKETS
from domain.experiments.experiment import Experiment

MISMATCH_P = 0.001
MISMATCH_MIN_UNITS = 100


class VariantUnits(Struct, frozen=True):
    name: str
    units: int


class SampleRatio(Struct, frozen=True):
    p_value: float | None
    mismatch: bool
    observed: list[int]
    expected: list[float]


class Diagnostics(Struct, frozen=True):
    units_in_several_variants: int
    conversions_without_exposure: int
    conversions_before_exposure: int
    events_after_end: int
    allocation_changed: bool


class VariantResult(Struct, frozen=True):
    name: str
    converted_units: int
    conversion_rate: float | None
    mean: float | None
    comparison: Comparison | None
    rate_comparison: Comparison | None


class MetricResult(Struct, frozen=True):
    name: str
    variants: list[VariantResult]


class Results(Struct, frozen=True):
    experiment_id: str
    variants: list[VariantUnits]
    srm: SampleRatio
    diagnostics: Diagnostics
    metrics: list[MetricResult]


def sample_ratio(
    experiment: Experiment, counts: Sequence[UnitCount], distributions: Distributions
) -> SampleRatio:
    ids = [variant.id for variant in experiment.definition.variants]
    periods = experiment.lifetime.periods
    observed = dict.fromkeys(ids, 0)
    per_period = [0] * max(len(periods), 1)
    for count in counts:
        if count.variant_id in observed:
            observed[count.variant_id] += count.units
            per_period[count.period] += count.units
    expected = [
        sum(n * period.buckets.get(id_, 0) for n, period in zip(per_period, periods, strict=False))
        / BUCKETS
        for id_ in ids
    ]

    arms = list(zip(observed.values(), expected, strict=True))
    with_share = [(seen, due) for seen, due in arms if due]
    p_value, mismatch = None, False
    if any(seen and not due for seen, due in arms):
        p_value, mismatch = 0.0, True
    elif len(with_share) > 1:
        statistic = sum((seen - due) ** 2 / due for seen, due in with_share)
        p_value = distributions.chi_squared_tail(statistic, len(with_share) - 1)
        mismatch = sum(per_period) >= MISMATCH_MIN_UNITS and p_value < MISMATCH_P
    return SampleRatio(p_value, mismatch, list(observed.values()), expected)


def results_of(experiment: Experiment, sums: Aggregates, distributions: Distributions) -> Results:
    variants = experiment.definition.variants
    srm = sample_ratio(experiment, sums.units, distributions)
    periods = sorted({count.period for count in sums.units})
    units = {(count.period, count.variant_id): count.units for count in sums.units}
    converters = {(c.metric, c.period, c.variant_id): c for c in sums.converters}

    def samples(metric: str, variant_id: str) -> tuple[list[Sample], list[Sample]]:
        pairs = [
            _samples(units.get((p, variant_id), 0), converters.get((metric, p, variant_id)))
            for p in periods
        ]
        return [value for value, _ in pairs], [rate for _, rate in pairs]

    def against(control: list[Sample], variant: list[Sample]) -> Comparison | None:
        if variant is control:
            return None
        found = compare(list(zip(control, variant, strict=True)), len(variants) - 1, distributions)
        return replace(found, verdict="invalid") if srm.mismatch else found

    def result(metric: str) -> MetricResult:
        arms = [samples(metric, variant.id) for variant in variants]
        rows = []
        for variant, (values, rates) in zip(variants, arms, strict=True):
            total = pooled(values)
            rows.append(
                VariantResult(
                    variant.name,
                    total.converted,
                    total.converted / total.units if total.units else None,
                    total.mean if total.units else None,
                    against(arms[0][0], values),
                    against(arms[0][1], rates),
                )
            )
        return MetricResult(metric, rows)

    return Results(
        experiment.id,
        [VariantUnits(v.name, n) for v, n in zip(variants, srm.observed, strict=True)],
        srm,
        Diagnostics(
            sum(count.in_several_variants for count in sums.units),
            sums.conversions_without_exposure,
            sums.conversions_before_exposure,
            sums.events_after_end,
            allocation_changed=len(experiment.lifetime.periods) > 1,
        ),
        [result(metric) for metric in sorted(sums.metrics)],
    )


def _samples(units: int, converters: Converters | None) -> tuple[Sample, Sample]:
    """The units' values, and whether each converted. Those that did not count as 0."""
    if converters is None:
        return Sample(units), Sample(units)
    n, zeros = converters.units, Sample(units - converters.units)
    values = Sample(n, n, converters.mean, converters.squares, converters.cubes)
    return values + zeros, Sample(n, n, 1.0) + zeros
