"""Links between anonymous ids and users.

A link and a first assignment of one anonymous id are serialized by a lock on that id. So whichever
comes second sees the other, and the user and the id never get different variants.
"""

from collections.abc import Sequence
from datetime import datetime

from msgspec import Struct
from msgspec.structs import replace

from adapters.postgres.assignments import claim_all, stored_of
from adapters.postgres.database import Connection, Database
from adapters.support.batching import Batcher
from domain.ports import Assignment

# Ids share a few locks, of which the server has only so many.
_LOCK = """
    SELECT pg_advisory_xact_lock{}(1818848875, slot)
    FROM (SELECT DISTINCT hashtext(id) & 63 AS slot FROM unnest($1::text[]) AS id ORDER BY 1) AS s
"""
_LINK = """
    INSERT INTO exp.links SELECT * FROM unnest($1::text[], $2::text[], $3::timestamptz[])
    ON CONFLICT DO NOTHING
"""
_OWNERS = "SELECT anonymous_id, unit_id FROM exp.links WHERE anonymous_id = ANY($1)"


class _Link(Struct, frozen=True, gc=False):
    anonymous_id: str
    unit_id: str
    at: datetime
    experiment_ids: Sequence[str]


class PostgresIdentities:
    """This stores links between anonymous ids and users in PostgreSQL."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._links = Batcher(self._link_all)
        self._claims = Batcher(self._claim_all)

    async def link(
        self, anonymous_id: str, unit_id: str, at: datetime, experiment_ids: Sequence[str]
    ) -> str:
        return await self._links.submit(_Link(anonymous_id, unit_id, at, experiment_ids))

    async def claim(self, proposed: Sequence[Assignment]) -> list[Assignment]:
        return await self._claims.submit(proposed)

    async def owners(self, anonymous_ids: Sequence[str]) -> dict[str, str]:
        return await self._database.run(lambda connection: _owners(connection, anonymous_ids))

    async def linked_to(self, unit_id: str) -> list[str]:
        sql = "SELECT anonymous_id FROM exp.links WHERE unit_id = $1 ORDER BY 1"
        return [anonymous_id for (anonymous_id,) in await self._database.fetch(sql, unit_id)]

    async def unlink(self, unit_ids: Sequence[str]) -> None:
        sql = "DELETE FROM exp.links WHERE unit_id = ANY($1) OR anonymous_id = ANY($1)"
        await self._database.fetch(sql, unit_ids, lane="batch")

    async def _link_all(self, links: list[_Link]) -> list[str]:
        """Make the links in one commit. Where two compete, the earlier in the list wins."""
        first = {link.anonymous_id: link for link in reversed(links)}

        async def work(connection: Connection) -> list[str]:
            ids, wanted = list(first), first.values()
            await connection.execute(_LOCK.format(""), ids)
            await connection.execute(
                _LINK, ids, [e.unit_id for e in wanted], [e.at for e in wanted]
            )
            owners = await _owners(connection, ids)
            keys = [
                (experiment_id, link.anonymous_id)
                for link in links
                if owners[link.anonymous_id] == link.unit_id
                for experiment_id in link.experiment_ids
            ]
            given = await stored_of(connection, keys) if keys else {}
            taken = [replace(given[key], unit_id=owners[key[1]]) for key in keys if key in given]
            if taken:
                await claim_all(connection, taken)
            return [owners[link.anonymous_id] for link in links]

        return await self._database.transaction(work, "enrollment", repeatable=True)

    async def _claim_all(self, requests: list[Sequence[Assignment]]) -> list[list[Assignment]]:
        async def work(connection: Connection) -> list[list[Assignment]]:
            rows = [row for proposed in requests for row in proposed]
            await connection.execute(_LOCK.format("_shared"), ids := [row.unit_id for row in rows])
            if owners := await _owners(connection, ids):
                rows = await _as_their_users(connection, rows, owners)
            stored = await claim_all(connection, rows)
            return [[stored[_key(row)] for row in proposed] for proposed in requests]

        return await self._database.transaction(work, repeatable=True)


async def _owners(connection: Connection, anonymous_ids: Sequence[str]) -> dict[str, str]:
    return {row[0]: row[1] for row in await connection.fetch(_OWNERS, anonymous_ids)}


async def _as_their_users(
    connection: Connection, rows: list[Assignment], owners: dict[str, str]
) -> list[Assignment]:
    known = await stored_of(connection, [_key(row) for row in rows if row.unit_id in owners])
    for_users = {
        _key(row): replace(row, unit_id=owners[row.unit_id])
        for row in rows
        if row.unit_id in owners and _key(row) not in known
    }
    theirs = await claim_all(connection, list(for_users.values()))
    taken = {key: replace(theirs[_key(row)], unit_id=key[1]) for key, row in for_users.items()}
    return [taken.get(_key(row), row) for row in rows]


def _key(row: Assignment) -> tuple[str, str]:
    return row.experiment_id, row.unit_id
