"""A long result, a page at a time. It waits in a file, so a slow reader holds no connection."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable
from tempfile import TemporaryFile
from typing import TypeVar

from asyncpg import Record
from msgspec import msgpack

from adapters.postgres.database import Connection, Database
from domain.ports import Unusable

T = TypeVar("T")
Query = tuple[str, list[object]]

PAGE_SIZE = 5000


async def pages_of(
    database: Database,
    shape: type[T],
    query: Callable[[Connection], Awaitable[Query]],
    read: Callable[[Record], T],
) -> AsyncIterator[list[T]]:
    # The driver remembers the columns of a FETCH by its text, so each shape has its own cursor.
    cursor = f"cursor_of_{shape.__name__.lower()}"
    with TemporaryFile(buffering=0) as file:

        async def work(connection: Connection) -> list[int]:
            sql, arguments = await query(connection)
            await connection.execute("SET LOCAL cursor_tuple_fraction = 1")
            await connection.execute(f"DECLARE {cursor} NO SCROLL CURSOR FOR {sql}", *arguments)
            file.seek(0)
            sizes = []
            while rows := await connection.fetch(f"FETCH {PAGE_SIZE} FROM {cursor}"):
                page = msgpack.encode([read(row) for row in rows])
                try:
                    if file.write(page) < len(page):
                        raise OSError("it is full")
                except OSError as error:
                    raise Unusable(f"the folder for temporary files failed: {error}") from None
                sizes.append(len(page))
            return sizes

        sizes = await database.snapshot(work, "report")
        file.seek(0)
        decode = msgpack.Decoder(list[shape]).decode  # type: ignore[valid-type]
        for size in sizes:
            yield decode(file.read(size))
            await asyncio.sleep(0)
