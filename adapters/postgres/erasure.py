"""Erasing from the store. Each table that grows with the users is reached through an index."""

import json
from collections.abc import Sequence

from adapters.postgres.database import Connection, Database
from adapters.postgres.experiments import read_changes
from domain.json_values import encode
from domain.ports import AuditEntry, ErasedIds, Erasure, entry_without

TOMBSTONES_PER_PAGE = 50_000

_LOCK = 0x65726173  # "eras"
_DELETES = (
    "DELETE FROM exp.assignments WHERE experiment_id = ANY($1) AND unit_id = ANY($2)",
    "DELETE FROM exp.exposures WHERE experiment_id = ANY($1) AND user_id = ANY($2)",
    # As text, or a table with no statistics may be read by the index of its keys, and so whole.
    "DELETE FROM exp.conversions WHERE experiment_id::text = ANY($1) AND user_id = ANY($2)",
)
DELETE_EVENTS = "DELETE FROM exp.events WHERE unit_id = ANY($1) AND unit_type = ANY($2)"
# A condition that ignores case may hold an id in another spelling.
_MENTIONS = """
    SELECT id, experiment_id IN (SELECT id FROM exp.experiments WHERE id <> ALL($1)),
           experiment_id::text, at, actor, action, revision, changes
    FROM exp.audit
    WHERE EXISTS (SELECT FROM unnest($2::text[]) AS unit WHERE strpos(changes::text, unit) > 0)
       OR strpos(changes::text, '"ignore_case"') > 0
    ORDER BY id FOR UPDATE
"""


class PostgresErasure:
    """This keeps tombstones, and erases a user from the store in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database

    async def mark(self, marks: Sequence[bytes]) -> None:
        async def work(connection: Connection) -> None:
            await connection.execute("SELECT pg_advisory_xact_lock($1)", _LOCK)
            await connection.execute(
                "INSERT INTO exp.erased (mark) SELECT unnest($1::bytea[]) ON CONFLICT DO NOTHING",
                marks,
            )

        await self._database.transaction(work, "batch", repeatable=True)

    async def marks(self, after: int) -> tuple[list[bytes], int]:
        sql = "SELECT mark, place FROM exp.erased WHERE place > $1 ORDER BY place LIMIT $2"
        rows = await self._database.fetch(sql, after, TOMBSTONES_PER_PAGE)
        return [row[0] for row in rows], rows[-1][1] if rows else after

    async def erase(self, erasure: Erasure) -> None:
        experiment_ids, unit_ids = erasure.experiment_ids, erasure.unit_ids

        async def work(connection: Connection) -> None:
            await connection.execute("SET LOCAL enable_seqscan = off; SET LOCAL jit = off")
            for statement in _DELETES:
                await connection.execute(statement, experiment_ids, unit_ids)
            await connection.execute(
                "DELETE FROM exp.enrollments WHERE user_id = ANY($1)", unit_ids
            )
            # Also where the events slot has moved elsewhere, and left its rows here.
            await connection.execute(DELETE_EVENTS, unit_ids, erasure.unit_types)
            await _scrub_audit(connection, erasure)

        # Its lane has a long time-out, since an index may not be built yet.
        await self._database.transaction(work, "erasure", repeatable=True)


async def _scrub_audit(connection: Connection, erasure: Erasure) -> None:
    in_json = [json.dumps(each, ensure_ascii=False)[1:-1] for each in erasure.unit_ids]
    mentions = await connection.fetch(_MENTIONS, erasure.experiment_ids, in_json)
    for id_, is_of_other_units, *fields, changes in mentions:
        kept = entry = AuditEntry(*fields, changes=read_changes(changes))  # type: ignore[misc]
        for unit_type in (None,) if is_of_other_units else erasure.unit_types:
            kept = entry_without(kept, ErasedIds(erasure.unit_ids), unit_type)
        if kept != entry:
            update = "UPDATE exp.audit SET changes = $2 WHERE id = $1"
            await connection.execute(update, id_, encode(kept.changes).decode())
