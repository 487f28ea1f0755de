"""Stored results, and the workers' leases."""

from collections.abc import Sequence
from datetime import datetime

from adapters.postgres.database import Database
from domain.ports import LeaseName, StoredResults

_SAVE = """
    INSERT INTO exp.results AS kept (experiment_id, results, revision, computed_at)
    VALUES ($1, $2, $3, $4)
    ON CONFLICT (experiment_id) DO UPDATE SET (results, revision, computed_at) = ($2, $3, $4)
    WHERE kept.computed_at IS NULL OR kept.computed_at <= $4
"""
_LATEST = """
    SELECT experiment_id::text, revision, computed_at, results FROM exp.results
    WHERE experiment_id = ANY($1) AND results IS NOT NULL
"""
_SAVE_CHARTS = """
    INSERT INTO exp.results (experiment_id, charts) VALUES ($1, $2)
    ON CONFLICT (experiment_id) DO UPDATE SET charts = $2
"""
_KEEP_FINAL = """
    INSERT INTO exp.results AS kept (experiment_id, final) VALUES ($1, $2)
    ON CONFLICT (experiment_id) DO UPDATE SET final = $2 WHERE kept.final IS NULL
"""
_KEEP_DECISIONS = """
    INSERT INTO exp.results AS kept (experiment_id, at_completion) VALUES ($1, $2)
    ON CONFLICT (experiment_id) DO UPDATE SET at_completion = $2 WHERE kept.at_completion IS NULL
"""
# In order of id, because overlapping lists in different orders would deadlock.
_NOTE_CHANGE = """
    INSERT INTO exp.results AS kept (experiment_id, inputs_changed_at)
    SELECT DISTINCT unnest($1::uuid[]), $2::timestamptz ORDER BY 1
    ON CONFLICT (experiment_id) DO UPDATE
    SET inputs_changed_at = greatest(kept.inputs_changed_at, $2)
"""
_SET_DUE_TIME = """
    INSERT INTO exp.results (experiment_id, due_at) VALUES ($1, $2)
    ON CONFLICT (experiment_id) DO UPDATE SET due_at = $2
"""
_DUE_TIMES = "SELECT experiment_id::text, due_at FROM exp.results WHERE due_at IS NOT NULL"
_CHANGES = """
    SELECT experiment_id::text, inputs_changed_at FROM exp.results
    WHERE experiment_id = ANY($1) AND inputs_changed_at IS NOT NULL
"""
_LEASE_PREFIXES: dict[LeaseName, str] = {
    "analyses": "",
    "splits": "splits_",
    "erasures": "erasures_",
}
_HOLD_LEASE = """
    UPDATE exp.analysis_turn SET ({0}holder, {0}held_until) = ($1, $3)
    WHERE {0}holder = $1 OR {0}held_until <= $2 RETURNING true
"""
_NOTE_SPLIT = """
    INSERT INTO exp.results (experiment_id, split_at, split_is_off) VALUES ($1, $2, $3)
    ON CONFLICT (experiment_id) DO UPDATE SET (split_at, split_is_off) = ($2, $3)
"""
_SPLITS = (
    "SELECT experiment_id::text, split_at, split_is_off FROM exp.results WHERE split_at IS NOT NULL"
)
_NOTE_EXPIRY = """
    UPDATE exp.analysis_turn SET events_expired_before = greatest(events_expired_before, $1)
"""
_NOTE_TRY = """
    INSERT INTO exp.results (experiment_id, tried_at) VALUES ($1, $2)
    ON CONFLICT (experiment_id) DO UPDATE SET tried_at = $2
"""


class PostgresResults:
    """This stores results, charts and the workers' leases in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database

    async def latest(self, experiment_id: str) -> StoredResults | None:
        return next(iter(await self.latest_of([experiment_id])), None)

    async def latest_of(self, experiment_ids: Sequence[str]) -> list[StoredResults]:
        return [StoredResults(*row) for row in await self._database.fetch(_LATEST, experiment_ids)]

    async def charts(self, experiment_id: str) -> str | None:
        sql = "SELECT charts FROM exp.results WHERE experiment_id = $1"
        return next((row[0] for row in await self._database.fetch(sql, experiment_id)), None)

    async def save_charts(self, experiment_id: str, document: str) -> None:
        await self._database.fetch(_SAVE_CHARTS, experiment_id, document, lane="batch")

    async def save(self, results: StoredResults) -> None:
        row = results.experiment_id, results.document, results.revision, results.computed_at
        await self._database.fetch(_SAVE, *row, lane="batch")

    async def hold_turn(
        self, holder: str, now: datetime, until: datetime, job: LeaseName = "analyses"
    ) -> bool:
        sql = _HOLD_LEASE.format(_LEASE_PREFIXES[job])
        return bool(await self._database.fetch(sql, holder, now, until))

    async def note_try(self, experiment_id: str, at: datetime) -> None:
        await self._database.fetch(_NOTE_TRY, experiment_id, at)

    async def tries(self) -> dict[str, datetime]:
        rows = await self._database.fetch(
            "SELECT experiment_id::text, tried_at FROM exp.results WHERE tried_at IS NOT NULL"
        )
        return {row["experiment_id"]: row["tried_at"] for row in rows}

    async def note_split(self, experiment_id: str, at: datetime, is_proven_off: bool) -> None:
        await self._database.fetch(_NOTE_SPLIT, experiment_id, at, is_proven_off)

    async def splits(self) -> dict[str, tuple[datetime, bool]]:
        return {id_: (at, is_off) for id_, at, is_off in await self._database.fetch(_SPLITS)}

    async def keep_final(self, experiment_id: str, document: str) -> None:
        await self._database.fetch(_KEEP_FINAL, experiment_id, document, lane="batch")

    async def final(self, experiment_id: str) -> str | None:
        sql = "SELECT final FROM exp.results WHERE experiment_id = $1"
        return next((row[0] for row in await self._database.fetch(sql, experiment_id)), None)

    async def note_expiry(self, before: datetime) -> None:
        await self._database.fetch(_NOTE_EXPIRY, before)

    async def expired_before(self) -> datetime | None:
        [row] = await self._database.fetch("SELECT events_expired_before FROM exp.analysis_turn")
        before: datetime | None = row[0]
        return before

    async def keep_decisions(self, experiment_id: str, document: str) -> None:
        await self._database.fetch(_KEEP_DECISIONS, experiment_id, document, lane="batch")

    async def decisions(self, experiment_id: str) -> str | None:
        sql = "SELECT at_completion FROM exp.results WHERE experiment_id = $1"
        return next((row[0] for row in await self._database.fetch(sql, experiment_id)), None)

    async def note_change(self, experiment_ids: Sequence[str], at: datetime) -> None:
        await self._database.fetch(_NOTE_CHANGE, experiment_ids, at, lane="batch")

    async def changes(self, experiment_ids: Sequence[str]) -> dict[str, datetime]:
        return {row[0]: row[1] for row in await self._database.fetch(_CHANGES, experiment_ids)}

    async def set_due_time(self, experiment_id: str, at: datetime | None) -> None:
        await self._database.fetch(_SET_DUE_TIME, experiment_id, at)

    async def due_times(self) -> dict[str, datetime]:
        return {row[0]: row[1] for row in await self._database.fetch(_DUE_TIMES)}
