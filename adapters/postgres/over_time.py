"""How PostgreSQL writes the rows that `interval_rows` describes, and how they are fetched."""

import asyncio
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from adapters.postgres.database import Connection
from adapters.postgres.paging import BoundSql, declare_cursor
from adapters.support import interval_rows
from adapters.support.interval_rows import KEY_COLUMNS, RowFormat
from adapters.support.spool import Spool
from adapters.support.sums_sql import SumsSql

if TYPE_CHECKING:
    from adapters.support.histograms_over_time import RunningHistograms
    from adapters.support.running_totals import RunningTotals

# The binary form of an array of one dimension, where each number follows its length.
_FORMAT = RowFormat(">f8", row_header=20, number_header=4)


def interval_of(time: str, times: str) -> str:
    """Write the SQL for how many of an array of rising times are before this one."""
    return f"width_bucket({time} - interval '1 microsecond', {times})"


def row_of(numbers: Iterable[str]) -> str:
    """Write the SQL for a row of these numbers, of which none may be null."""
    return f"array_send(ARRAY[{', '.join(numbers)}]::float8[])"


async def fetch_totals(
    connection: Connection, query: BoundSql, columns: int, spool: Spool[bytes]
) -> "RunningTotals":
    """Read a query that selects a `row_of` the keys and of so many columns."""
    from adapters.support.running_totals import RunningTotals

    spool.clear()
    totals = RunningTotals(spool, _FORMAT, columns)
    await _fetch(connection, "cursor_of_intervals", query, columns, totals.add)
    return totals


async def fetch_histograms(
    connection: Connection, query: BoundSql, sql: SumsSql, times: Sequence[datetime]
) -> "RunningHistograms":
    """Read a query that selects a `row_of` the keys and of a bucket for each of `sql.lists`."""
    from adapters.support.histograms_over_time import RunningHistograms

    histograms = RunningHistograms(sql, _FORMAT, times)
    await _fetch(connection, "cursor_of_buckets", query, len(sql.lists), histograms.add)
    return histograms


async def _fetch(
    connection: Connection, cursor: str, query: BoundSql, columns: int, add: Callable[[bytes], None]
) -> None:
    page_size = max(interval_rows.BLOCK_BYTES // (16 * (KEY_COLUMNS + columns)), 1)
    await declare_cursor(connection, cursor, query)
    while rows := await connection.fetch(f"FETCH {page_size} FROM {cursor}"):
        await asyncio.to_thread(add, b"".join([row[0] for row in rows]))
