"""Stored results, and the workers' leases, in this process."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from domain.ports import Erasure, LeaseName, StoredResults, results_without


class MemoryResults:
    """This stores results, charts and the workers' leases in this process."""

    def __init__(self) -> None:
        self._latest: dict[str, StoredResults] = {}
        self._charts: dict[str, str] = {}
        self._finals: dict[str, str] = {}
        self._decisions: dict[str, str] = {}
        self._changes: dict[str, datetime] = {}
        self._due_times: dict[str, datetime | None] = {}
        self._tries: dict[str, datetime] = {}
        self._leases: dict[LeaseName, tuple[str, datetime]] = {}
        self._splits: dict[str, tuple[datetime, bool]] = {}
        self._expired_before: datetime | None = None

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

    async def hold_turn(
        self, holder: str, now: datetime, until: datetime, job: LeaseName = "analyses"
    ) -> bool:
        current_holder, held_until = self._leases.get(job, (holder, now))
        if current_holder != holder and held_until > now:
            return False
        self._leases[job] = holder, until
        return True

    async def note_try(self, experiment_id: str, at: datetime) -> None:
        self._tries[experiment_id] = at

    async def tries(self) -> dict[str, datetime]:
        return dict(self._tries)

    async def note_split(self, experiment_id: str, at: datetime, is_proven_off: bool) -> None:
        self._splits[experiment_id] = at, is_proven_off

    async def splits(self) -> dict[str, tuple[datetime, bool]]:
        return dict(self._splits)

    async def keep_final(self, experiment_id: str, document: str) -> None:
        self._finals.setdefault(experiment_id, document)

    async def final(self, experiment_id: str) -> str | None:
        return self._finals.get(experiment_id)

    async def note_expiry(self, before: datetime) -> None:
        self._expired_before = max(before, self._expired_before or before)

    async def expired_before(self) -> datetime | None:
        return self._expired_before

    async def keep_decisions(self, experiment_id: str, document: str) -> None:
        self._decisions.setdefault(experiment_id, document)

    async def decisions(self, experiment_id: str) -> str | None:
        return self._decisions.get(experiment_id)

    async def note_change(self, experiment_ids: Sequence[str], at: datetime) -> None:
        self._changes |= {id_: max(at, self._changes.get(id_, at)) for id_ in experiment_ids}

    async def changes(self, experiment_ids: Sequence[str]) -> dict[str, datetime]:
        return {id_: self._changes[id_] for id_ in experiment_ids if id_ in self._changes}

    async def set_due_time(self, experiment_id: str, at: datetime | None) -> None:
        self._due_times[experiment_id] = at

    async def due_times(self) -> dict[str, datetime]:
        return {id_: at for id_, at in self._due_times.items() if at}

    def erase(self, erasure: Erasure) -> None:
        whose = erasure.unit_ids, erasure.unit_types
        for id_, stored in self._latest.items():
            self._latest[id_] = replace(stored, document=results_without(stored.document, *whose))
        self._finals = {id_: results_without(kept, *whose) for id_, kept in self._finals.items()}
