"""The units of a query, which wait in a temporary file and are sent with each request.

The server compresses them first, so that one request can carry many and take little memory here.
"""

from collections.abc import AsyncIterator, Mapping
from typing import NamedTuple

from adapters.clickhouse.connection import COMPRESSED, Connection, ExternalTable, Request, union
from adapters.clickhouse.table import MONTH, partitions
from adapters.support.epoch import microseconds
from adapters.support.member_lines import blocks_of
from adapters.support.spool import Spool
from domain.ports import AggregateQuery, Cohorts

# The driver holds a compressed batch in memory twice, and the events are read once for each.
BATCH_BYTES = 32 * 2**20
_MAX_TABLES = 50  # Each is described in the URL, in two fields.
_PAGE_SIZE = 50_000
_BYTES_TO_COMPRESS = 4 * 2**20

# As `member_lines` has them. A null arrives as empty text.
_STRUCTURE = (
    "person UInt32, unit_id String, variant UInt8, period UInt32, entered_at Int64, "
    "exposed_at Int64, segment_texts String, attributes String, anonymous_ids String, "
    "conversions String, baseline_ids String, merged_ids String"
)
_ACTIVE = """
    SELECT row_number() OVER () - 1, unit_id, 0, 0, first, first, '', '', '', '', '', '' FROM (
        SELECT unit_id, min(occurred_at) AS first FROM events FINAL
        WHERE unit_type = {unit_type:String} AND _partition_id IN {partitions:Array(String)}
          AND occurred_at BETWEEN {since:Int64} AND {until:Int64}
        GROUP BY unit_id
    )
"""
_OVERVIEW = """
    SELECT count(), min(entered_at), quantileExact(0.05)(entered_at), max(anonymous_ids != ''),
           max(merged_ids != '')
    FROM members
"""
_FEW_MEMBERS = 5000


class Overview(NamedTuple):
    """This holds what the queries must know of all the members. The time is in microseconds.

    A filter by id slows a large analysis. So it is only for few members, or for when some entered
    so long before the rest that they add months of everybody's events.
    """

    first_entered_at: int
    has_links: bool
    has_merges: bool
    should_filter_by_id: bool = False


class Members(Spool[bytes]):
    """This spools a query's units from one source, and sends them any number of times."""

    def __init__(self, connection: Connection) -> None:
        super().__init__(bytes, bytes)
        self._connection = connection

    async def take(
        self, cohorts: Cohorts, query: AggregateQuery, *, with_attributes: bool, is_bulk: bool
    ) -> None:
        await self._take_lines(blocks_of(cohorts, query, with_attributes, is_bulk))

    async def take_active(self, query: AggregateQuery) -> None:
        """Take the units that have an event in the query's time."""
        assert query.scope.since
        since, until = microseconds(query.scope.since), microseconds(query.counts_until)
        wanted = {
            "unit_type": query.unit_type,
            "partitions": partitions(since, until),
            "since": since,
            "until": until,
        }
        with Spool[bytes](bytes, bytes) as lines:
            request = Request(_ACTIVE, wanted)
            await self._connection.stream(request, "TabSeparated", _PAGE_SIZE, lines.write)
            await self._take_lines(lines.pages())

    async def overview(self) -> Overview | None:
        """With no members there is none."""
        rows = []
        async for request in self.requests(_OVERVIEW, {}):
            rows += await self._connection.fetch(*request)
        if not rows:
            return None
        counts, first_entries, bulk_entries, links, merges = zip(*rows, strict=True)
        has_early_outliers = min(first_entries) < min(bulk_entries) - 2 * MONTH
        should_filter_by_id = sum(counts) <= _FEW_MEMBERS or has_early_outliers
        return Overview(min(first_entries), any(links), any(merges), should_filter_by_id)

    async def requests(self, sql: str, parameters: Mapping[str, object]) -> AsyncIterator[Request]:
        """The query once for each batch, which it reads as `members`. Run each before the next."""
        tables: list[ExternalTable] = []

        def request() -> Request:
            return Request(f"WITH members AS ({union(tables)}) {sql}", parameters, tables)

        async for data in self.pages():
            size = sum(len(table.data) for table in tables) + len(data)
            if tables and (size > BATCH_BYTES or len(tables) == _MAX_TABLES):
                yield request()
                tables.clear()
            tables.append(ExternalTable(f"members{len(tables)}", _STRUCTURE, COMPRESSED, data))
        if tables:
            yield request()

    async def _take_lines(self, blocks: AsyncIterator[bytes]) -> None:
        lines = b""
        async for block in blocks:
            lines += block
            if len(lines) >= _BYTES_TO_COMPRESS:
                await self._compress(lines)
                lines = b""
        if lines:
            await self._compress(lines)

    async def _compress(self, lines: bytes) -> None:
        table = ExternalTable("lines", _STRUCTURE, "TabSeparated", lines)
        request = Request("SELECT * FROM lines", tables=[table])
        self.write(await self._connection.fetch_bytes(request, COMPRESSED))
