"""Enrollments. Each change is a compare-and-swap; the domain decides what it is."""

from collections.abc import Collection, Sequence
from datetime import datetime
from functools import partial

from msgspec.structs import astuple

from adapters.postgres.arrays import array_text
from adapters.postgres.database import Connection, Database
from domain.ports import Enrollment, State, Switch

_COLUMNS = "user_id, state, request_id, enrolled_at, requested_at, changed_at, promised, error"
# Not `= ANY`, whose cached plan can compare every row with every id.
_FIND = f"""
    SELECT {_COLUMNS}
    FROM unnest($1::text::text[]) AS wanted (id) JOIN exp.enrollments ON user_id = id
"""
# FOR SHARE makes closing wait for the claims under way, so that none lands after it.
_CLAIM = f"""
    INSERT INTO exp.enrollments ({_COLUMNS})
    SELECT $1, $2, $3, $4, $5, $6, $7, $8
    FROM (SELECT open FROM exp.enrollment_switch FOR SHARE) AS switch WHERE open
    ON CONFLICT DO NOTHING RETURNING {_COLUMNS}
"""
_ADD = f"""
    INSERT INTO exp.enrollments ({_COLUMNS})
    SELECT * FROM unnest($1::text[], $2::text[], $3::text[], $4::timestamptz[], $5::timestamptz[],
                         $6::timestamptz[], $7::boolean[], $8::text[]) AS new (user_id)
    ORDER BY user_id COLLATE "C"
    ON CONFLICT DO NOTHING RETURNING user_id
"""
_SWAP = f"""
    UPDATE exp.enrollments SET ({_COLUMNS}) = ($9, $10, $11, $12, $13, $14, $15, $16)
    WHERE user_id = $1 AND ({_COLUMNS}) IS NOT DISTINCT FROM ($1, $2, $3, $4, $5, $6, $7, $8)
    RETURNING user_id
"""
_REMOVE = f"""
    DELETE FROM exp.enrollments
    WHERE user_id = $1 AND ({_COLUMNS}) IS NOT DISTINCT FROM ($1, $2, $3, $4, $5, $6, $7, $8)
    RETURNING user_id
"""
_PAGE = f"""
    SELECT {_COLUMNS} FROM exp.enrollments
    WHERE state = $1 AND user_id > $2 AND changed_at < coalesce($4::timestamptz, 'infinity')
    ORDER BY user_id LIMIT $3
"""


class PostgresEnrollments:
    """This stores enrollments in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._fetch = partial(database.fetch, lane="enrollment")

    async def find(self, user_ids: Sequence[str]) -> list[Enrollment]:
        return [Enrollment(*row) for row in await self._fetch(_FIND, array_text(user_ids))]

    async def claim(self, proposed: Enrollment) -> Enrollment | None:
        async def work(connection: Connection) -> Enrollment | None:
            while True:
                row = await connection.fetchrow(_CLAIM, *astuple(proposed))
                row = row or await connection.fetchrow(_FIND, array_text([proposed.user_id]))
                # With enrollment open, no row means that a rival's claim was just rolled back.
                if row or not await connection.fetchval("SELECT open FROM exp.enrollment_switch"):
                    return Enrollment(*row) if row else None

        return await self._database.run(work, "enrollment")

    async def add(self, enrollments: Sequence[Enrollment]) -> int:
        columns = list(zip(*map(astuple, enrollments), strict=True))
        return len(await self._fetch(_ADD, *columns)) if columns else 0

    async def swap(self, changes: Sequence[tuple[Enrollment, Enrollment]]) -> list[Enrollment]:
        # Pipelined, and one transaction. Sorted, so that rivals lock their rows in the same order.
        ordered = sorted(changes, key=lambda change: change[0].user_id)
        arguments = [(*astuple(before), *astuple(after)) for before, after in ordered]
        rows = await self._database.run(lambda c: c.fetchmany(_SWAP, arguments), "enrollment")
        swapped = {row["user_id"] for row in rows}
        return [after for _, after in changes if after.user_id in swapped]

    async def remove(self, enrollment: Enrollment) -> bool:
        return bool(await self._fetch(_REMOVE, *astuple(enrollment)))

    async def page(
        self, state: State, after: str, limit: int, changed_before: datetime | None = None
    ) -> list[Enrollment]:
        rows = await self._fetch(_PAGE, state, after, limit, changed_before)
        return [Enrollment(*row) for row in rows]

    async def counts(self) -> dict[State, int]:
        sql = "SELECT state, count(*) FROM exp.enrollments GROUP BY state"
        return {row["state"]: row["count"] for row in await self._database.fetch(sql, lane="batch")}

    async def oldest_request(self, states: Collection[State]) -> datetime | None:
        sql = "SELECT min(requested_at) FROM exp.enrollments WHERE state = ANY($1)"
        [row] = await self._database.fetch(sql, list(states), lane="batch")
        oldest: datetime | None = row["min"]
        return oldest

    async def switch(self) -> Switch:
        [row] = await self._database.fetch("SELECT open, sweeping FROM exp.enrollment_switch")
        return Switch(*row)

    async def set_switch(self, *, open: bool | None = None, sweeping: bool | None = None) -> None:
        await self._fetch(
            "UPDATE exp.enrollment_switch SET open = coalesce($1, open), "
            "sweeping = coalesce($2, sweeping)",
            open,
            sweeping,
        )
