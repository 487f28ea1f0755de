"""Metric definitions in this process."""

from collections.abc import Sequence

from adapters.memory.store import MemoryExperiments
from domain.ports import (
    Change,
    DecideWithMetrics,
    Erasure,
    Experiment,
    MetricAuditEntry,
    MetricChange,
    StoredMetric,
    metric_entry_without,
)


class MemoryMetrics:
    """This stores metric definitions and their audit log in this process."""

    def __init__(self, experiments: MemoryExperiments) -> None:
        self._experiments = experiments
        self._metrics: dict[str, StoredMetric] = {}
        self._audit: list[MetricAuditEntry] = []

    async def load(self) -> list[StoredMetric]:
        return [metric for _, metric in sorted(self._metrics.items())]

    async def edit(self, decide: DecideWithMetrics) -> Sequence[Change | MetricChange]:
        changes: list[Change | MetricChange] = []

        def of_experiments(stored: Sequence[Experiment]) -> list[Change]:
            changes.extend(decide(stored, list(self._metrics.values())))
            return [change for change in changes if isinstance(change, Change)]

        await self._experiments.edit(of_experiments)
        for change in changes:
            if isinstance(change, MetricChange):
                if change.metric:
                    self._metrics[change.entry.metric] = change.metric
                else:
                    del self._metrics[change.entry.metric]
                self._audit.append(change.entry)
        return changes

    async def audit(self, name: str) -> list[MetricAuditEntry]:
        return [entry for entry in self._audit if entry.metric == name]

    def erase(self, erasure: Erasure) -> None:
        whose = erasure.unit_ids, erasure.unit_types
        self._audit = [metric_entry_without(entry, *whose) for entry in self._audit]
