"""Stored results, and the workers' turn, in this process."""

from collections.abc import Sequence
from datetime import datetime

from domain.ports import StoredResults


class MemoryResults:
    def __init__(self) -> None:
        self._latest: dict[str, StoredResults] = {}
        self._charts: dict[str, str] = {}
        self._tries: dict[str, datetime] = {}
        self._turn: tuple[str, datetime] | None = None

    async def latest(self, experiment_id: str) -> StoredResults | None:
        return self._latest.get(experiment_id)

    async def latest_of(self, experiment_ids: Sequence[str]) -> list[StoredResults]:
        return [self._latest[id_] for id_ in experiment_ids if id_ in self._latest]

    async def charts(self, experiment_id: str) -> str | None:
        return self._charts.get(experiment_id)

    async def save_charts(self, experiment_id: str, document: str) -> None:
        self._charts[experiment_id] = document

    async def save(self, results: StoredResults) -> None:
        experiment_id = results.experiment_id
        if self._latest.get(experiment_id, results).computed_at <= results.computed_at:
            self._latest[experiment_id] = results

    async def hold_turn(self, holder: str, now: datetime, until: datetime) -> bool:
        if self._turn and self._turn[0] != holder and self._turn[1] > now:
            return False
        self._turn = holder, until
        return True

    async def note_try(self, experiment_id: str, at: datetime) -> None:
        self._tries[experiment_id] = at

    async def tries(self) -> dict[str, datetime]:
        return dict(self._tries)
