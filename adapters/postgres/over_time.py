"""How PostgreSQL writes the rows that `interval_rows` describes, and how they are fetched."""

import asyncio
from collections.abc import Iterable
from typing import TYPE_CHECKING

from adapters.postgres.database import Connection
from adapters.postgres.paging import BoundSql, declare_cursor
from adapters.support import interval_rows
from adapters.support.interval_rows import KEY_COLUMNS, RowFormat
from adapters.support.spool import Spool

if TYPE_CHECKING:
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
    page_size = max(interval_rows.BLOCK_BYTES // (16 * (KEY_COLUMNS + columns)), 1)
    await declare_cursor(connection, "cursor_of_intervals", query)
    while rows := await connection.fetch(f"FETCH {page_size} FROM cursor_of_intervals"):
        await asyncio.to_thread(totals.add, b"".join([row[0] for row in rows]))
    return totals
