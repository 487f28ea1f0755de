"""Assignments. Requests that arrive together share one statement and one commit."""

from collections.abc import Collection, Sequence

from adapters.postgres.arrays import array_text
from adapters.postgres.database import Connection, Database
from adapters.support.batching import Batcher
from domain.ports import Assignment

Key = tuple[str, str]

# Sorted, because overlapping inserts in different orders would deadlock.
_INSERT = """
    WITH inserted AS (
        INSERT INTO exp.assignments (experiment_id, unit_id, variant_id, assigned_at)
        SELECT * FROM unnest($1::text::uuid[], $2::text[], $3::text::uuid[],
                             $4::text::timestamptz[]) AS new (e, u)
        ORDER BY e, u COLLATE "C"
        ON CONFLICT DO NOTHING
        RETURNING 1
    )
    SELECT count(*) FROM inserted
"""
# LIMIT keeps the planner from a join that would read a whole experiment.
_SELECT = """
    SELECT e::text, u, variant_id::text, assigned_at
    FROM unnest($1::uuid[], $2::text[]) AS wanted (e, u),
         LATERAL (SELECT * FROM exp.assignments WHERE experiment_id = e AND unit_id = u LIMIT 1) a
"""


class PostgresAssignments:
    """This stores each unit's first assignment in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._finds = Batcher(self._find_all)
        self._claims = Batcher(self._claim_all)

    async def find(self, unit_id: str, experiment_ids: Sequence[str]) -> list[Assignment]:
        return await self._finds.submit([(id_, unit_id) for id_ in experiment_ids])

    async def claim(self, proposed: Sequence[Assignment]) -> list[Assignment]:
        return await self._claims.submit(proposed)

    async def _find_all(self, requests: list[list[Key]]) -> list[list[Assignment]]:
        wanted = {key for keys in requests for key in keys}
        stored = await self._database.run(lambda connection: stored_of(connection, wanted))
        return [[stored[key] for key in keys if key in stored] for keys in requests]

    async def _claim_all(self, requests: list[Sequence[Assignment]]) -> list[list[Assignment]]:
        wanted = [row for proposed in requests for row in proposed]
        rows = await self._database.run(lambda connection: claim_all(connection, wanted))
        return [[rows[row.experiment_id, row.unit_id] for row in proposed] for proposed in requests]


async def claim_all(connection: Connection, proposed: list[Assignment]) -> dict[Key, Assignment]:
    rows = {(row.experiment_id, row.unit_id): row for row in reversed(proposed)}
    inserted = await connection.fetchval(
        _INSERT,
        array_text([row.experiment_id for row in rows.values()]),
        [row.unit_id for row in rows.values()],
        array_text([row.variant_id for row in rows.values()]),
        array_text([row.assigned_at for row in rows.values()]),
    )
    # A second statement, because the first cannot see a row that won a race against it.
    return rows if inserted == len(rows) else await stored_of(connection, rows)


async def stored_of(connection: Connection, keys: Collection[Key]) -> dict[Key, Assignment]:
    rows = await connection.fetch(_SELECT, [e for e, _ in keys], [u for _, u in keys])
    return {(row[0], row[1]): Assignment(*row) for row in rows}
