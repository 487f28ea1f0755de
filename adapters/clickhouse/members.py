"""The units of a question, which wait in a temporary file and are sent with each query of them."""

from collections.abc import AsyncIterator
from io import BytesIO
from typing import NamedTuple

from adapters.clickhouse.connection import Connection, ExternalTable, Query
from adapters.clickhouse.table import partitions
from adapters.support.epoch import microseconds
from adapters.support.member_lines import blocks_of
from adapters.support.spool import Spool
from domain.ports import Cohorts, Question

# The driver holds a batch in memory twice, and the events are read once for each batch.
BATCH_BYTES = 32 * 2**20
_PAGE_SIZE = 5000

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
_OVERVIEW = "SELECT min(entered_at), max(anonymous_ids != ''), max(merged_ids != '') FROM members"


class Overview(NamedTuple):
    """What the queries must know of all the members. The time is in microseconds."""

    first_entered_at: int
    has_links: bool
    has_merges: bool


class Members(Spool[bytes]):
    """They are taken from one source, and can then be sent any number of times."""

    def __init__(self) -> None:
        super().__init__(bytes, bytes)

    async def take(self, cohorts: Cohorts, question: Question, *, with_attributes: bool) -> None:
        async for block in blocks_of(cohorts, question, with_attributes):
            self.write(block)

    async def take_active(self, connection: Connection, question: Question) -> None:
        """Take the units that have an event in the question's time."""
        assert question.scope.since
        since, until = microseconds(question.scope.since), microseconds(question.counts_until)
        wanted = {
            "unit_type": question.unit_type,
            "partitions": partitions(since, until),
            "since": since,
            "until": until,
        }
        await connection.stream(Query(_ACTIVE, wanted), "TabSeparated", _PAGE_SIZE, self.write)

    async def overview(self, connection: Connection) -> Overview | None:
        """With no members there is none."""
        rows = []
        async for batch in self.batches():
            rows += await connection.fetch(_OVERVIEW, tables=[batch])
        if not rows:
            return None
        entered_at, links, merges = zip(*rows, strict=True)
        return Overview(min(entered_at), any(links), any(merges))

    async def batches(self) -> AsyncIterator[ExternalTable]:
        """Each is a table `members`, with some of them."""
        lines = BytesIO()
        async for block in self.pages():
            if lines.tell() and lines.tell() + len(block) > BATCH_BYTES:
                yield ExternalTable("members", _STRUCTURE, "TabSeparated", lines.getvalue())
                lines = BytesIO()
            lines.write(block)
        if lines.tell():
            yield ExternalTable("members", _STRUCTURE, "TabSeparated", lines.getvalue())
