"""A long result, a page at a time."""

from collections.abc import AsyncIterator, Awaitable, Callable
from typing import TypeVar

from asyncpg import Record

from adapters.postgres.database import Connection, Database, Lane
from adapters.support.spool import Spool, spool_of

T = TypeVar("T")
BoundSql = tuple[str, list[object]]

PAGE_SIZE = 5000
BLOCK_BYTES = 4 * 2**20
# Its rows are text, and so are its arguments, which the driver has the server quote.
_EXACT_TEXT = "SET LOCAL DateStyle = ISO; SET LOCAL extra_float_digits = 1"


async def declare_cursor(connection: Connection, name: str, query: BoundSql) -> None:
    """Open a cursor that is planned for being read to its end."""
    sql, arguments = query
    await connection.execute("SET LOCAL cursor_tuple_fraction = 1")
    await connection.execute(f"DECLARE {name} NO SCROLL CURSOR FOR {sql}", *arguments)


async def pages_of(
    database: Database,
    shape: type[T],
    query: Callable[[Connection], Awaitable[BoundSql]],
    read: Callable[[Record], T],
) -> AsyncIterator[list[T]]:
    # The driver remembers the columns of a FETCH by its text, so each shape has its own cursor.
    cursor = f"cursor_of_{shape.__name__.lower()}"
    with spool_of(shape) as spool:

        async def work(connection: Connection) -> None:
            await declare_cursor(connection, cursor, await query(connection))
            spool.clear()
            while rows := await connection.fetch(f"FETCH {PAGE_SIZE} FROM {cursor}"):
                spool.write([read(row) for row in rows])

        await database.snapshot(work, "bulk")
        async for page in spool.pages():
            yield page


async def copy_of(
    database: Database, query: Callable[[Connection], Awaitable[BoundSql]], lane: Lane
) -> AsyncIterator[bytes]:
    """In the text format of COPY, in blocks of whole lines."""
    with Spool[bytes](bytes, bytes) as spool:

        async def work(connection: Connection) -> None:
            unwritten = bytearray()

            async def take(chunk: bytes) -> None:
                unwritten.extend(chunk)
                if len(unwritten) >= BLOCK_BYTES and (end := unwritten.rfind(b"\n") + 1):
                    spool.write(bytes(unwritten[:end]))
                    del unwritten[:end]

            sql, arguments = await query(connection)
            spool.clear()
            await connection.execute(_EXACT_TEXT)
            await connection.copy_from_query(sql, *arguments, output=take)
            if unwritten:
                spool.write(bytes(unwritten))

        await database.snapshot(work, lane)
        async for block in spool.pages():
            yield block
