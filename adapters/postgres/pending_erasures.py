"""The erasures that have begun and are not finished."""

from asyncpg import Record

from adapters.postgres.database import Database
from domain.ports import PendingErasure

_COLUMNS = "user_id, actor, begun_at, experiment_ids"
# The update changes nothing, but makes the statement return the row that is there.
_ADD = f"""
    INSERT INTO exp.pending_erasures ({_COLUMNS}) VALUES ($1, $2, $3, $4)
    ON CONFLICT (user_id) DO UPDATE SET user_id = $1 RETURNING {_COLUMNS}
"""
_ALL = f"SELECT {_COLUMNS} FROM exp.pending_erasures ORDER BY begun_at"


class PostgresPendingErasures:
    """This stores the erasures that have begun and are not finished in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database

    async def add(self, erasure: PendingErasure) -> PendingErasure:
        fields = erasure.user_id, erasure.actor, erasure.begun_at, erasure.experiment_ids
        [row] = await self._database.fetch(_ADD, *fields)
        return _erasure(row)

    async def all(self) -> list[PendingErasure]:
        return [_erasure(row) for row in await self._database.fetch(_ALL)]

    async def remove(self, user_id: str) -> None:
        await self._database.fetch("DELETE FROM exp.pending_erasures WHERE user_id = $1", user_id)


def _erasure(row: Record) -> PendingErasure:
    user_id, actor, begun_at, experiment_ids = row
    return PendingErasure(user_id, actor, begun_at, tuple(experiment_ids))
