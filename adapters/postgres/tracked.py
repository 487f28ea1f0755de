"""Tracked events: one set-based statement for a batch."""

import asyncio
from collections.abc import AsyncIterator, Sequence
from datetime import datetime

from asyncpg import Record
from msgspec.json import decode

from adapters.postgres.arrays import array_text, columns_from, json_array_text
from adapters.postgres.cohorts import CONVERSIONS, PostgresCohorts, members_of
from adapters.postgres.database import Connection, Database, Lane
from adapters.postgres.erasure import DELETE_EVENTS
from adapters.postgres.exposed import PLANNING
from adapters.postgres.over_time import fetch_histograms, fetch_totals
from adapters.postgres.paging import BoundSql, pages_of
from adapters.postgres.sums import IN_PARALLEL, Sources, Statement
from adapters.support.batching import SMALL_REQUEST, Batcher
from adapters.support.spool import Spool
from adapters.support.sums_sql import Group
from domain.json_values import encode
from domain.ports import (
    AggregateQuery,
    Cohorts,
    Erasure,
    Event,
    EventName,
    Sums,
    UnitRow,
    without_repeats,
)

# The update is `winning_copy`.
_ADD = f"""
    INSERT INTO exp.events AS first (digest, unit_type, unit_id, name, id, value, occurred_at,
                                     properties, from_device, streamed_at)
    SELECT substr(sha256(convert_to(concat_ws(chr(31), unit_type, name, id), 'UTF8')), 1, 16), *
    FROM (
        SELECT {columns_from(1, "text", "text", "text", "text", "float8", "timestamptz")},
               {columns_from(7, "jsonb", "boolean", "timestamptz")}
    ) AS sent (unit_type, unit_id, name, id)
    ON CONFLICT (unit_id, digest) DO UPDATE
    SET (value, occurred_at, properties, from_device, streamed_at) =
        (excluded.value, excluded.occurred_at, excluded.properties, false, excluded.streamed_at)
    WHERE first.from_device AND NOT excluded.from_device
"""
_NAMES = """
    SELECT * FROM (
        SELECT name, count(*), max(occurred_at) FROM exp.events
        GROUP BY name ORDER BY count DESC, name LIMIT $1
    ) AS commonest ORDER BY name
"""
_RANKED_NAMES = """
    SELECT name, count(*), max(occurred_at) FROM exp.events GROUP BY name
    ORDER BY name = ANY($1::text[]) DESC, count(*) FILTER (WHERE NOT from_device) DESC,
             count(*) DESC, name
    LIMIT $2
"""
_SELECT = f"SELECT {', '.join(Event.__struct_fields__)}, digest FROM exp.events"
_RECENT = f"{_SELECT} WHERE unit_type = $1 AND unit_id = $2 ORDER BY occurred_at DESC LIMIT $3"
_AFTER = f"{_SELECT} WHERE (unit_id, digest) > ($1, $2) ORDER BY unit_id, digest LIMIT 20000"
# It steps from name to name through the index.
_FIRSTS = """
    WITH RECURSIVE firsts AS (
        (SELECT name, occurred_at FROM exp.events ORDER BY name, occurred_at LIMIT 1)
        UNION ALL
        SELECT next.* FROM firsts, LATERAL (
            SELECT name, occurred_at FROM exp.events WHERE name > firsts.name
            ORDER BY name, occurred_at LIMIT 1
        ) AS next
    )
"""
_WITH_OLD_EVENTS = f"{_FIRSTS} SELECT name FROM firsts WHERE occurred_at < $1"
_DISTINCT_NAMES = f"{_FIRSTS} SELECT name FROM firsts LIMIT $1"
_EXPIRE_SOME = """
    WITH gone AS (
        DELETE FROM exp.events WHERE ctid = ANY(ARRAY(
            SELECT ctid FROM exp.events WHERE name = $1 AND occurred_at < $2
            ORDER BY occurred_at LIMIT 10000 FOR UPDATE SKIP LOCKED
        )) RETURNING true
    )
    SELECT FROM gone LIMIT 1
"""
_ACTIVE_MEMBERS = """
    SELECT unit_id, $1::uuid AS variant_id, 0 AS period, min(occurred_at) AS entered_at,
           min(occurred_at) AS exposed_at, NULL::jsonb AS attributes, NULL::text[] AS baseline_ids,
           NULL::text[] AS anonymous_ids, NULL::jsonb AS merged_ids
    FROM exp.events WHERE unit_type = $2 AND occurred_at BETWEEN $3 AND $4 GROUP BY unit_id
"""
_NO_CONVERSIONS = """
    SELECT unit_id, unit_id AS sent_as, name, value, occurred_at, from_device
    FROM exp.events WHERE false
"""
# For the units of a store that is not this database.
_GIVEN_MEMBERS = """
    SELECT unit_id, variant_id, period, entered_at, exposed_at, attributes, baseline_ids,
           nullif(anonymous_ids, ARRAY[]::text[]) AS anonymous_ids,
           nullif(merged_ids, '[]') AS merged_ids
    FROM json_to_recordset($1::json) AS members (
        unit_id text, variant_id uuid, period int, entered_at timestamptz, exposed_at timestamptz,
        attributes jsonb, anonymous_ids text[], baseline_ids text[], merged_ids jsonb
    )
"""
_GIVEN_CONVERSIONS = """
    SELECT unit_id, coalesce(sent_as, unit_id) AS sent_as, metric AS name, own.value, occurred_at,
           from_device
    FROM json_each($2::json) AS senders, CAST(senders.key AS boolean) AS from_device,
         json_to_recordset(senders.value)
             AS own (unit_id text, sent_as text, metric text, value float8, occurred_at timestamptz)
"""


class PostgresTrackedEvents:
    """This stores and sums tracked events in PostgreSQL."""

    def __init__(self, database: Database, cohorts: Cohorts) -> None:
        self._database = database
        self._cohorts = cohorts
        self._small_adds = Batcher(self._add_together)

    async def add(self, events: Sequence[Event]) -> None:
        if len(events) <= SMALL_REQUEST:
            await self._small_adds.submit(events)
        else:
            await self._add(events, "batch")

    async def _add_together(self, requests: list[Sequence[Event]]) -> list[None]:
        """One such runs at a time, so it needs no lane of its own, and saves two round trips."""
        await self._add([event for events in requests for event in events], "quick")
        return [None] * len(requests)

    async def _add(self, events: Sequence[Event], lane: Lane) -> None:
        rows = without_repeats(events)
        await self._database.fetch(
            _ADD,
            array_text([row.unit_type for row in rows]),
            array_text([row.unit_id for row in rows]),
            array_text([row.name for row in rows]),
            array_text([row.id for row in rows]),
            array_text([row.value for row in rows]),
            array_text([row.occurred_at for row in rows]),
            json_array_text([row.properties for row in rows]),
            array_text([row.from_device for row in rows]),
            array_text([row.streamed_at for row in rows]),
            lane=lane,
        )

    async def names(self, limit: int) -> list[EventName]:
        return [EventName(*row) for row in await self._database.fetch(_NAMES, limit, lane="bulk")]

    async def ranked_names(self, wanted: Sequence[str], limit: int) -> list[EventName]:
        rows = await self._database.fetch(_RANKED_NAMES, wanted, limit, lane="bulk")
        return [EventName(*row) for row in rows]

    async def distinct_names(self, limit: int) -> list[str]:
        rows = await self._database.fetch(_DISTINCT_NAMES, limit, lane="report")
        return [name for (name,) in rows]

    async def recent(self, unit_type: str, unit_id: str, limit: int) -> list[Event]:
        rows = await self._database.fetch(_RECENT, unit_type, unit_id, limit, lane="batch")
        return [_event(row) for row in rows]

    async def check_query(self, query: AggregateQuery) -> None:
        """This adapter reads every field."""

    async def sums(self, query: AggregateQuery) -> list[Sums]:
        return await self._sums(query, await self._external_sources(query), "report")

    async def sums_of_active(self, query: AggregateQuery) -> list[Sums]:
        scope = query.scope
        arguments: list[object] = [
            *query.variant_ids,
            query.unit_type,
            scope.since,
            scope.until,
        ]
        return await self._sums(query, Sources(_ACTIVE_MEMBERS, _NO_CONVERSIONS, arguments), "bulk")

    async def _sums(self, query: AggregateQuery, given: Sources | None, lane: Lane) -> list[Sums]:
        async def work(connection: Connection) -> list[Sums]:
            statement = Statement(query, await _sources(connection, query, given))
            sql, arguments = statement.for_sums()
            await connection.execute(IN_PARALLEL)
            rows = await connection.fetch(sql, *arguments)
            groups = [Group._make((*row[:7], row[7:-1], row[-1] or ())) for row in rows]
            return statement.answer(groups)

        return await self._database.snapshot(work, lane)

    async def sums_over_time(
        self, query: AggregateQuery, times: Sequence[datetime]
    ) -> list[list[Sums]]:
        from adapters.support.histograms_over_time import RunningHistograms
        from adapters.support.running_totals import RunningTotals
        from adapters.support.sums_over_time import sums_at_times

        if not times:
            return []
        query = query.as_of(times[-1])
        given = await self._external_sources(query)

        async def work(
            connection: Connection,
        ) -> tuple[Statement, RunningTotals, RunningHistograms | None]:
            sources = await _sources(connection, query, given)
            statement = Statement(query, sources)
            rows = statement.for_intervals(times)
            # The events come in order of unit, and a hash table would lose that order.
            await connection.execute("SET LOCAL enable_hashagg = off")
            totals = await fetch_totals(connection, rows, len(statement.totals), spool)
            if not query.of_histograms.measures:
                return statement, totals, None
            of_buckets = Statement(query.of_histograms, sources)
            rows = of_buckets.for_events_in_buckets(times)
            return statement, totals, await fetch_histograms(connection, rows, of_buckets, times)

        with Spool[bytes](bytes, bytes) as spool:
            statement, totals, histograms = await self._database.snapshot(work, "bulk")
            answers = await asyncio.to_thread(sums_at_times, statement, totals, times)
        if histograms:
            return await asyncio.to_thread(histograms.put_into, query.measures, answers)
        return answers

    async def units(self, query: AggregateQuery) -> AsyncIterator[list[UnitRow]]:
        given = await self._external_sources(query)

        async def statement(connection: Connection) -> BoundSql:
            return Statement(query, await _sources(connection, query, given)).for_rows()

        async for page in pages_of(self._database, UnitRow, statement, _unit_row):
            yield page

    async def erase(self, erasure: Erasure) -> None:
        await self._database.fetch(
            DELETE_EVENTS, erasure.unit_ids, erasure.unit_types, lane="batch"
        )

    async def expire(self, before: datetime) -> None:
        for (name,) in await self._database.fetch(_WITH_OLD_EVENTS, before, lane="bulk"):
            while await self._database.fetch(_EXPIRE_SOME, name, before, lane="bulk"):
                await asyncio.sleep(0.05)

    async def everything(self) -> AsyncIterator[list[Event]]:
        """A page at a time, for moving them elsewhere."""
        after = "", b""
        while rows := await self._database.fetch(_AFTER, *after, lane="bulk"):
            yield [_event(row) for row in rows]
            after = rows[-1]["unit_id"], rows[-1]["digest"]

    async def _external_sources(self, query: AggregateQuery) -> Sources | None:
        """The units of a store that is not this database."""
        if isinstance(self._cohorts, PostgresCohorts):
            return None
        members = [member async for page in self._cohorts.members(query) for member in page]
        by_sender = {
            "true": [each for member in members for each in member.from_devices],
            "false": [each for member in members for each in member.from_backends],
        }
        given: list[object] = [encode(each).decode() for each in (members, by_sender)]
        return Sources(_GIVEN_MEMBERS, _GIVEN_CONVERSIONS, given)


async def _sources(connection: Connection, query: AggregateQuery, given: Sources | None) -> Sources:
    if given:
        await connection.execute(PLANNING)
        return given
    members, arguments = await members_of(connection, query)
    return Sources(members, CONVERSIONS, arguments)


def _unit_row(row: Record) -> UnitRow:
    unit_id, variant_id, period, exposed_at, attributes, numbers, buckets = row
    has = decode(attributes) if attributes else {}
    return UnitRow(
        unit_id, variant_id, period, exposed_at, has, numbers, decode(buckets) if buckets else ()
    )


def _event(row: Record) -> Event:
    fields = dict(row, properties=decode(row["properties"] or "null"))
    del fields["digest"]
    return Event(**fields)
