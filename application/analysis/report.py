"""What has been recorded, and what it says."""

import asyncio

from msgspec import Struct

from application.experiments.definitions import Definitions
from domain.analysis.aggregates import DailyExposures, ExposureScope, scope_of
from domain.analysis.sample_ratio import SampleRatio, open_variants, sample_ratio
from domain.experiments.audit_summary import AuditSummary, summarize_audit
from domain.experiments.experiment import Experiment
from domain.measurement.events import MetricTotal
from domain.ports import Distributions, EventStore, ExperimentStore


class ExposureCount(Struct, frozen=True):
    variation_index: int
    variant_name: str
    count: int


class Ingestion(Struct, frozen=True):
    experiment_id: str
    exposures_total: int
    exposure_counts: list[ExposureCount]
    conversions_total: int
    conversion_counts: list[MetricTotal]


class Report:
    """Count an experiment's exposures and conversions, and summarize its audit log."""

    def __init__(
        self,
        definitions: Definitions,
        experiments: ExperimentStore,
        store: EventStore,
        distributions: Distributions,
    ) -> None:
        self._definitions = definitions
        self._experiments = experiments
        self._store = store
        self._summaries: dict[str, tuple[tuple[int, str], AuditSummary]] = {}
        self._distributions = distributions

    async def ingestion(self, key: str) -> Ingestion:
        compiled = await self._definitions.current(key)
        totals = await self._store.totals(compiled.id)
        return Ingestion(
            compiled.id,
            sum(totals.exposures.values()),
            [
                ExposureCount(index, variant.name, totals.exposures.get(variant.id, 0))
                for index, variant in enumerate(compiled.definition.variants)
            ],
            sum(total.count for total in totals.conversions),
            sorted(totals.conversions, key=lambda total: total.metric),
        )

    async def daily_exposures(self, experiment: Experiment) -> list[DailyExposures]:
        days = await self._store.daily_exposures(
            scope_of(experiment, await self.audit_summary(experiment))
        )
        open_ids = open_variants(experiment)
        return [day for day in days if day.variant_id in open_ids]

    async def split(
        self, experiment: Experiment, scope: ExposureScope | None = None
    ) -> SampleRatio:
        counts = await self._store.units(
            scope or scope_of(experiment, await self.audit_summary(experiment))
        )
        # In a thread, because the first use imports scipy.
        return await asyncio.to_thread(sample_ratio, experiment, counts, self._distributions)

    async def audit_summary(self, experiment: Experiment) -> AuditSummary:
        # Another tool's change of status is noted later, under the revision that it made.
        version = experiment.revision, experiment.lifetime.status
        known = self._summaries.get(experiment.id)
        if known is None or known[0] != version:
            audit = summarize_audit(await self._experiments.audit(experiment.id))
            known = self._summaries[experiment.id] = version, audit
        return known[1]
