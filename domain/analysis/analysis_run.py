"""One analysis of an experiment: what to ask the stores, and the results from their answers."""

from collections.abc import Mapping
from datetime import date, datetime

from msgspec import UNSET
from msgspec.structs import replace

from domain.analysis.aggregates import Aggregates, scope_of
from domain.analysis.comparison import Comparison
from domain.analysis.declared import DeclaredAnalysis
from domain.analysis.distributions import Distributions
from domain.analysis.findings import Findings
from domain.analysis.implicit import comparisons_of, implicit_metrics
from domain.analysis.measured import MeasuredMetric
from domain.analysis.results import Diagnostics, MetricResult, Results, VariantResult, VariantUnits
from domain.analysis.rollout import progress_of
from domain.analysis.sample_ratio import (
    SampleRatio,
    open_variants,
    sample_ratio,
    units_in_closed_variants,
)
from domain.errors import Conflict, Fault
from domain.experiments.analysis import Analysis
from domain.experiments.audit_summary import AuditSummary
from domain.experiments.experiment import Experiment
from domain.measurement.metric import StoredMetric


class AnalysisRun:
    """Analyse one experiment as of one moment, `now`.

    `scope` says which exposures count. Every experiment has implicit metrics, which decide nothing.
    `declared` judges the metrics that it declares, and is None if it declares none.
    """

    def __init__(
        self,
        experiment: Experiment,
        metrics: Mapping[str, StoredMetric],
        audit: AuditSummary,
        now: datetime,
        distributions: Distributions,
    ) -> None:
        self.experiment = experiment
        self.now = now
        self.scope = scope_of(experiment, audit)
        self._metrics = metrics
        self._audit = audit
        self._distributions = distributions
        analysis = experiment.definition.analysis
        self.declared = self.declare(analysis) if analysis else None

    def declare(self, analysis: Analysis) -> DeclaredAnalysis:
        """Prepare to judge these metrics on the experiment's units."""
        missing = [
            (name, field) for name, _, field in analysis.metrics() if name not in self._metrics
        ]
        if missing:
            raise Conflict(Fault(field, f"there is no metric {name!r}") for name, field in missing)
        return DeclaredAnalysis(
            self.experiment, analysis, self._metrics, self._audit, self.now, self._distributions
        )

    def needs_events_before(self, before: datetime, first_day: date | None) -> bool:
        """Say whether it may read earlier events, given the day of its first exposure."""
        if not (self.declared and first_day):
            return False
        # A baseline runs back from the assignment, which may be long before any exposure.
        first_period = self.experiment.lifetime.periods[:1]
        earliest = min([first_day, *(period.since.date() for period in first_period)])
        return earliest <= (before + self.declared.query.longest_baseline).date()

    def sample_ratio(self, aggregates: Aggregates) -> SampleRatio:
        return sample_ratio(self.experiment, aggregates.units, self._distributions)

    def implicit_comparisons(self, aggregates: Aggregates) -> dict[str, list[Comparison]]:
        """Compare each treatment with the control, on the sum of each conversion."""
        return {
            each.metric.name: comparisons_of(each, self._distributions)
            for each in implicit_metrics(self.experiment, aggregates, "sum")
        }

    def results(
        self, aggregates: Aggregates, split: SampleRatio, findings: Findings | None = None
    ) -> Results:
        """Put the units, the diagnostics, the implicit metrics and the findings into one reply."""
        variants = self.experiment.definition.variants
        sums = implicit_metrics(self.experiment, aggregates, "sum")
        rates = implicit_metrics(self.experiment, aggregates, "rate")
        step = self.declared.step if self.declared else None
        return Results(
            self.experiment.id,
            [VariantUnits(v.name, n) for v, n in zip(variants, split.observed, strict=True)],
            split,
            self._diagnostics(aggregates),
            [self._metric_result(*pair, split) for pair in zip(sums, rates, strict=True)],
            findings,
            progress_of(self.experiment, step, findings, self.now) if step and findings else UNSET,
        )

    def _metric_result(
        self, total: MeasuredMetric, rate: MeasuredMetric, split: SampleRatio
    ) -> MetricResult:
        def comparisons(measured: MeasuredMetric) -> list[Comparison | None]:
            found = comparisons_of(measured, self._distributions)
            return [None, *(replace(c, verdict="invalid") if split.mismatch else c for c in found)]

        rows = []
        for index, compared in enumerate(zip(comparisons(total), comparisons(rate), strict=True)):
            row = total.row(total.cells, index, None)
            share = row.converted_units / row.units if row.units else None
            rows.append(VariantResult(row.name, row.converted_units, share, row.mean, *compared))
        return MetricResult(total.metric.name, rows)

    def _diagnostics(self, aggregates: Aggregates) -> Diagnostics:
        experiment, open_ids = self.experiment, open_variants(self.experiment)
        return Diagnostics(
            sum(c.in_several_variants for c in aggregates.units if c.variant_id in open_ids),
            aggregates.conversions_without_exposure,
            aggregates.conversions_before_exposure,
            aggregates.events_after_end,
            allocation_changed=len(experiment.lifetime.periods) > 1,
            exposures_before_start=aggregates.exposures_before_start,
            units_in_closed_variants=units_in_closed_variants(experiment, aggregates.units),
            units_excluded=aggregates.units_excluded,
            key_conflicts=aggregates.key_conflicts,
            paused_seconds=self._audit.paused_seconds(experiment, self.now),
            exposures_without_assignment=aggregates.exposures_without_assignment,
        )
