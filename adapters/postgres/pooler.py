"""Whether a pooler such as PgBouncer stands before the server, and whether we can work with it."""

from typing import TypeAlias
from uuid import uuid4

import asyncpg
from asyncpg import exceptions as pg

Session: TypeAlias = "asyncpg.Connection[asyncpg.Record]"

MIXED_UP_STATEMENTS = (pg.DuplicatePreparedStatementError, pg.InvalidSQLStatementNameError)
ADVICE = (
    "is behind a pooler that mixes up prepared statements; use PgBouncer 1.21 or newer with "
    "max_prepared_statements = 200, or pool_mode = session"
)


async def is_pooled(session: Session) -> bool:
    """A pooler makes up the process id that it greets a client with."""
    return bool(await session.fetchval("SELECT pg_backend_pid()") != session.get_server_pid())


async def try_prepared_statements(first: Session, second: Session) -> None:
    """Raise now what would otherwise come only under load.

    If the two are given one server connection, the name is taken. If they are given several, one
    after another, the statement is missing from one.
    """
    name = f"sortition_{uuid4().hex}"
    statement = await first.prepare("SELECT", name=name)
    await statement.fetch()
    await (await second.prepare("SELECT", name=name)).fetch()
    for _ in range(2):
        await statement.fetch()
