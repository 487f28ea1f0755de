"""From the store's sums to who is winning."""

from datetime import datetime
from typing import Self

from msgspec import Struct, json
from msgspec.structs import replace

from domain.analysis.aggregates import Aggregates, Converters
from domain.analysis.comparison import Comparison, compare
from domain.analysis.distributions import Distributions
from domain.analysis.findings import Findings
from domain.analysis.moments import Sample, pooled
from domain.analysis.sample_ratio import (
    SampleRatio,
    open_variants,
    sample_ratio,
    units_in_closed_variants,
)
from domain.experiments.experiment import Experiment


class VariantUnits(Struct, frozen=True):
    name: str
    units: int


class Diagnostics(Struct, frozen=True):
    """A count is None where the store's adapter does not give it."""

    units_in_several_variants: int
    conversions_without_exposure: int
    conversions_before_exposure: int
    events_after_end: int
    allocation_changed: bool
    exposures_before_start: int | None
    units_in_closed_variants: int
    units_excluded: int | None
    key_conflicts: int | None
    paused_seconds: int
    exposures_without_assignment: int | None = None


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
    analysis: Findings | None = None


class StoredResults(Struct, frozen=True):
    """`revision` is the experiment's, and `document` is the results in JSON."""

    experiment_id: str
    revision: int
    computed_at: datetime
    document: str

    @classmethod
    def of(cls, results: Results, revision: int, computed_at: datetime) -> Self:
        return cls(results.experiment_id, revision, computed_at, json.encode(results).decode())

    def read(self) -> Results:
        return json.decode(self.document, type=Results)


def results_of(
    experiment: Experiment, sums: Aggregates, distributions: Distributions, paused_seconds: int = 0
) -> Results:
    variants = experiment.definition.variants
    srm = sample_ratio(experiment, sums.units, distributions)
    open_ids = open_variants(experiment)
    counts = [count for count in sums.units if count.variant_id in open_ids]
    periods = sorted({count.period for count in counts})
    units = {(count.period, count.variant_id): count.units for count in counts}
    converters = {
        (c.metric, c.period, c.variant_id): c for c in sums.converters if c.variant_id in open_ids
    }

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
            sum(count.in_several_variants for count in counts),
            sums.conversions_without_exposure,
            sums.conversions_before_exposure,
            sums.events_after_end,
            allocation_changed=len(experiment.lifetime.periods) > 1,
            exposures_before_start=sums.exposures_before_start,
            units_in_closed_variants=units_in_closed_variants(experiment, sums.units),
            units_excluded=sums.units_excluded,
            key_conflicts=sums.key_conflicts,
            paused_seconds=paused_seconds,
            exposures_without_assignment=sums.exposures_without_assignment,
        ),
        [result(metric) for metric in sorted(sums.metrics)],
    )


def _samples(units: int, converters: Converters | None) -> tuple[Sample, Sample]:
    """The units' values, and whether each converted. Those that did not count as 0."""
    if converters is None:
        return Sample(units), Sample(units)
    n, zeros = converters.units, Sample(units - converters.units)
    values = Sample(
        n, n, converters.mean, converters.squares, converters.cubes, converters.negative
    )
    return values + zeros, Sample(n, n, 1.0) + zeros
