"""Erasing from the store in this process."""

from collections.abc import Sequence

from adapters.memory.conversions import MemoryConversions
from adapters.memory.events import MemoryEvents
from adapters.memory.metrics import MemoryMetrics
from adapters.memory.results import MemoryResults
from adapters.memory.store import MemoryAssignments, MemoryEnrollments, MemoryExperiments
from domain.ports import Erasure


class MemoryErasure:
    """This keeps tombstones, and erases a user from the store in this process."""

    def __init__(
        self,
        experiments: MemoryExperiments,
        assignments: MemoryAssignments,
        events: MemoryEvents,
        conversions: MemoryConversions,
        enrollments: MemoryEnrollments,
    ) -> None:
        self._experiments = experiments
        self._by_experiment = assignments.rows, events.exposures
        self._conversions = conversions
        self._enrollments = enrollments
        self._tombstones: dict[bytes, None] = {}

    async def mark(self, marks: Sequence[bytes]) -> None:
        self._tombstones |= dict.fromkeys(marks)

    async def marks(self, after: int) -> tuple[list[bytes], int]:
        count = len(self._tombstones)
        return list(self._tombstones)[after:] if after < count else [], count

    async def erase(self, erasure: Erasure) -> None:
        self._experiments.erase(erasure)
        self._conversions.erase(erasure)
        for unit_id in erasure.unit_ids:
            self._enrollments.rows.pop(unit_id, None)
            for rows in (
                each[id_] for each in self._by_experiment for id_ in erasure.experiment_ids
            ):
                rows.pop(unit_id, None)


class MemoryAnalysisErasure:
    """This erases ids from stored results and from the metrics' audit log."""

    def __init__(self, results: MemoryResults, metrics: MemoryMetrics) -> None:
        self._results = results
        self._metrics = metrics

    async def erase(self, erasure: Erasure) -> None:
        self._results.erase(erasure)
        self._metrics.erase(erasure)
