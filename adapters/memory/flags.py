"""Feature flags in this process."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from adapters.memory.metrics import MemoryMetrics
from adapters.memory.store import MemoryExperiments
from domain.ports import (
    Change,
    DecideWithFlags,
    ErasedIds,
    Erasure,
    Experiment,
    FlagAuditEntry,
    FlagChange,
    MetricChange,
    StoredFlag,
    StoredMetric,
    flag_log_without,
)


class MemoryFlags:
    """This stores flags, their audit log and when each was last read, in this process."""

    def __init__(self, experiments: MemoryExperiments, metrics: MemoryMetrics) -> None:
        self._experiments = experiments
        self._metrics = metrics
        self._flags: dict[str, StoredFlag] = {}
        self._audit: dict[str, list[FlagAuditEntry]] = {}
        self._reads: dict[str, datetime] = {}

    async def load(self) -> list[StoredFlag]:
        return [flag for _, flag in sorted(self._flags.items())]

    async def edit(self, decide: DecideWithFlags) -> Sequence[Change | MetricChange | FlagChange]:
        changes: list[Change | MetricChange | FlagChange] = []

        def of_others(
            experiments: Sequence[Experiment], metrics: Sequence[StoredMetric]
        ) -> list[Change | MetricChange]:
            changes.extend(decide(experiments, metrics, list(self._flags.values())))
            return [change for change in changes if not isinstance(change, FlagChange)]

        await self._metrics.edit(of_others)
        for change in changes:
            if isinstance(change, FlagChange):
                name = change.entry.flag
                if change.flag:
                    self._flags[name] = change.flag
                else:
                    del self._flags[name]
                    self._reads.pop(name, None)
                self._audit.setdefault(name, []).append(change.entry)
                self._experiments.flag_changes += 1
        return changes

    async def audit(self, name: str) -> list[FlagAuditEntry]:
        return list(self._audit.get(name, ()))

    async def erase(self, erasure: Erasure) -> None:
        whose = ErasedIds(erasure.unit_ids), erasure.unit_types
        self._audit = {name: flag_log_without(log, *whose) for name, log in self._audit.items()}

    async def note_reads(self, times: Mapping[str, datetime]) -> None:
        for name in times.keys() & self._flags.keys():
            self._reads[name] = max(times[name], self._reads.get(name, times[name]))

    async def last_reads(self) -> dict[str, datetime]:
        return dict(self._reads)
