"""Tracked events in ClickHouse. Requests that arrive together share one insert."""

from collections.abc import AsyncIterator, Iterator, Sequence
from contextlib import aclosing
from datetime import datetime
from hashlib import sha256

from dishka import AnyOf, Provider, Scope, provide
from msgspec import json

from adapters.clickhouse import table, table_check
from adapters.clickhouse.analysis import sums_of, sums_over_time, unit_rows
from adapters.clickhouse.connection import WHERE, ClickHouse
from adapters.clickhouse.members import Members
from adapters.support.batching import Batcher
from adapters.support.epoch import microseconds, time_of
from adapters.support.settings import ClickHouseSettings
from domain import ports
from domain.ports import AggregateQuery, Erasure, Event, EventName, Sums, UnitRow, as_text

_COLUMNS = "unit_type unit_id name id value occurred_at properties from_device streamed_at"
_NAMES = """
    SELECT * FROM (
        SELECT name, count() AS seen, max(occurred_at) FROM events FINAL
        GROUP BY name ORDER BY seen DESC, name LIMIT {limit:UInt32}
    ) ORDER BY name
"""
_RANKED_NAMES = """
    SELECT name, count() AS seen, max(occurred_at) FROM events FINAL GROUP BY name
    ORDER BY name IN {wanted:Array(String)} DESC, countIf(NOT from_device) DESC, seen DESC, name
    LIMIT {limit:UInt32}
"""
# The name leads the sorting key, so only that one small column is read, and in order.
_DISTINCT_NAMES = "SELECT DISTINCT name FROM events ORDER BY name LIMIT {limit:UInt32}"
# By a hash, since the server keeps the text of each deletion.
_OF_UNITS = "SHA256(unit_id) IN ({}) AND unit_type IN {{types:Array(String)}}"
_RECENT = f"""
    SELECT {", ".join(_COLUMNS.split())} FROM (
        SELECT * FROM events WHERE {{}} ORDER BY rank DESC LIMIT 1 BY name, id
    ) ORDER BY occurred_at DESC LIMIT {{{{limit:UInt32}}}}
"""
_ARE_QUORUM_INSERTS_PARALLEL = "SELECT getSetting('insert_quorum_parallel')"


class ClickHouseEvents:
    """This stores tracked events in ClickHouse, and sums them."""

    def __init__(self, server: ClickHouse, cohorts: ports.Cohorts, cluster: str | None) -> None:
        self._server = server
        self._cohorts = cohorts
        self._cluster = cluster
        self._was_ours = False
        self._is_checked = False
        self._is_buffered = False
        self._refusal: str | None = None
        self._adds = Batcher(self._add_all)

    async def add(self, events: Sequence[Event]) -> None:
        await self._adds.submit(events)

    async def names(self, limit: int) -> list[EventName]:
        await self._prepare()
        rows = await self._server.slow.fetch(_NAMES, {"limit": limit})
        return [EventName(name, count, time_of(last)) for name, count, last in rows]

    async def ranked_names(self, wanted: Sequence[str], limit: int) -> list[EventName]:
        await self._prepare()
        rows = await self._server.slow.fetch(_RANKED_NAMES, {"wanted": [*wanted], "limit": limit})
        return [EventName(name, count, time_of(last)) for name, count, last in rows]

    async def distinct_names(self, limit: int) -> list[str]:
        await self._prepare()
        async with self._server.for_analysis() as connection:
            rows = await connection.fetch(_DISTINCT_NAMES, {"limit": limit})
        return [name for (name,) in rows]

    async def recent(self, unit_type: str, unit_id: str, limit: int) -> list[Event]:
        await self._prepare()
        sql, wanted = _RECENT.format(_of_units([unit_id])), {"types": [unit_type], "limit": limit}
        return [_event(*row) for row in await self._server.shared.fetch(sql, wanted)]

    async def check_query(self, query: AggregateQuery) -> None:
        """This adapter reads every field."""

    async def sums(self, query: AggregateQuery) -> list[Sums]:
        await self._prepare()
        async with self._server.for_analysis() as connection:
            with Members(connection) as members:
                await members.take(self._cohorts, query, with_attributes=False, is_bulk=False)
                return await sums_of(query, members, connection)

    async def sums_over_time(
        self, query: AggregateQuery, times: Sequence[datetime]
    ) -> list[list[Sums]]:
        if not times:
            return []
        await self._prepare()
        query = query.as_of(times[-1])
        async with self._server.for_bulk_read() as connection:
            with Members(connection) as members:
                await members.take(self._cohorts, query, with_attributes=False, is_bulk=True)
                return await sums_over_time(query, times, members, connection)

    async def sums_of_active(self, query: AggregateQuery) -> list[Sums]:
        await self._prepare()
        async with self._server.for_bulk_read() as connection:
            with Members(connection) as members:
                await members.take_active(query)
                return await sums_of(query, members, connection)

    async def units(self, query: AggregateQuery) -> AsyncIterator[list[UnitRow]]:
        await self._prepare()
        async with aclosing(unit_rows(query, self._cohorts, self._server)) as pages:
            async for page in pages:
                yield page

    async def erase(self, erasure: Erasure) -> None:
        await self._delete(_of_units(erasure.unit_ids), {"types": [*erasure.unit_types]})

    async def expire(self, before: datetime) -> None:
        await self._delete(f"occurred_at < {microseconds(before)}", {})

    async def migrate(self) -> None:
        """Create the table if it is missing, and refuse one that is not ours.

        A cluster's tables are its operator's to create. One that has gone since we used it is
        reported, since an empty one in its place would give wrong results."""
        tables = await table_check.describe(self._server.shared)
        if "events" not in tables and not self._cluster and not self._was_ours:
            await self._server.shared.run(table.CREATE)
            tables = await table_check.describe(self._server.shared)
            if "events" not in tables:
                raise ports.Unavailable(f"{WHERE} does not show the new table on every replica yet")
        was_checked, self._is_checked = self._is_checked, False
        table_check.check(tables, self._cluster)
        if not was_checked:
            stored = tables["events_local" if self._cluster else "events"]
            self._is_buffered = await self._should_buffer(stored)
        self._is_checked = self._was_ours = True

    async def check(self) -> None:
        """Only a real insert meets a full disk, so a refusal stands until one has worked."""
        await self.migrate()
        if self._refusal:
            raise ports.Unusable(self._refusal)
        await self._server.shared.run("INSERT INTO events (name) SELECT name FROM events LIMIT 0")

    async def _prepare(self) -> None:
        if not self._is_checked:
            await self.migrate()

    async def _should_buffer(self, stored: table_check.Description) -> bool:
        """Replication takes only about one insert a second, and a lone server would only be slowed.

        A server refuses buffered inserts from an account whose quorum inserts go one at a time."""
        if not stored.is_replicated:
            return False
        [[is_allowed]] = await self._server.shared.fetch(_ARE_QUORUM_INSERTS_PARALLEL)
        return bool(is_allowed)

    async def _add_all(self, requests: list[Sequence[Event]]) -> list[None]:
        await self._prepare()
        if events := ports.without_repeats(event for request in requests for event in request):
            rows, columns = [*map(_row, events)], f"{_COLUMNS} texts"
            try:
                insert = self._server.shared.insert
                await insert("events", rows, columns, is_buffered=self._is_buffered)
            except ports.Unusable as error:
                self._refusal = str(error)
                raise
            self._refusal = None
        return [None] * len(requests)

    async def _delete(self, condition: str, parameters: dict[str, object]) -> None:
        """It does not look for such rows first, since the replica that answers may lack them."""
        await self.migrate()  # Another table may have taken the place of ours.
        stored = f"events_local ON CLUSTER `{self._cluster}`" if self._cluster else "events"
        sql = f"ALTER TABLE {stored} DELETE WHERE {condition}"
        await self._server.deletions.run(sql, parameters, mutations_sync=2)


def _of_units(unit_ids: Sequence[str]) -> str:
    hashes = (sha256(unit_id.encode()).hexdigest() for unit_id in unit_ids)
    return _OF_UNITS.format(", ".join(f"unhex('{each}')" for each in hashes))


def _row(event: Event) -> tuple[object, ...]:
    has, streamed_at = event.properties, event.streamed_at
    return (
        event.unit_type, event.unit_id, event.name, event.id, event.value,
        microseconds(event.occurred_at), json.encode(has).decode() if has else "",
        event.from_device, streamed_at and microseconds(streamed_at),
        {key: as_text(value) for key, value in has.items()} if has else {},
    )  # fmt: skip


def _event(
    unit_type: str, unit_id: str, name: str, id_: str, value: float, occurred_at: int, has: str,
    from_device: bool, streamed_at: int | None,
) -> Event:  # fmt: skip
    times = time_of(occurred_at), None if streamed_at is None else time_of(streamed_at)
    properties = json.decode(has) if has else None
    return Event(unit_type, unit_id, name, id_, value, times[0], properties, from_device, times[1])


class EventsProvider(Provider):
    """This provides the ports of the `events` slot."""

    settings = ClickHouseSettings
    schema = health_check = ClickHouseEvents

    @provide(
        scope=Scope.APP,
        provides=AnyOf[
            ClickHouseEvents,
            ports.TrackedEvents,
            ports.EventCatalog,
            ports.RankedEventNames,
            ports.SumsOverTime,
            ports.ExtendedMetrics,
            ports.ActiveUnits,
            ports.ErasableEvents,
            ports.ExpiringEvents,
        ],
    )
    def events(
        self, settings: ClickHouseSettings, cohorts: ports.Cohorts
    ) -> Iterator[ClickHouseEvents]:
        server = ClickHouse(settings)
        yield ClickHouseEvents(server, cohorts, settings.clickhouse_cluster)
        server.close()
