"""Indexes that a large table gains later. A migration would block its writers while it built one.

So they are built concurrently, apart from the migrations. Until then their queries are only slow.
"""

import asyncio
import logging

from asyncpg import exceptions as pg

from adapters.postgres.pooler import Session
from adapters.support.load_requests import USER_IN_MESSAGE

log = logging.getLogger(__name__)

USER_OF_BODY = f"substring(body FROM '{USER_IN_MESSAGE}')"
_INDEXES = {
    "conversions_by_user": ("conversions", "(user_id)"),
    "queue_by_user": ("queue", f"USING hash (({USER_OF_BODY}))"),
    "dead_letters_by_user": ("dead_letters", f"USING hash (({USER_OF_BODY}))"),
}
_LOCK = 0x696E6478  # "indx"
_MISSING = """
    SELECT name FROM unnest($1::text[]) AS name
    WHERE NOT EXISTS (
        SELECT FROM pg_index WHERE indexrelid = to_regclass('exp.' || name) AND indisvalid
    )
"""


async def missing(session: Session) -> list[str]:
    return [name for (name,) in await session.fetch(_MISSING, list(_INDEXES))]


async def add_to_empty_tables(session: Session) -> None:
    """Inside a transaction that holds the migrations' lock."""
    for name in await missing(session):
        table, definition = _INDEXES[name]
        is_quick = (
            f"SELECT pg_relation_size('exp.{table}') = 0 AND to_regclass('exp.{name}') IS NULL"
        )
        if await session.fetchval(is_quick):
            await session.execute(f"CREATE INDEX {name} ON exp.{table} {definition}")


async def build(session: Session, *, is_pooled: bool) -> None:
    """The session is closed afterwards. Behind a pooler it must not hold a lock or a setting."""
    if not is_pooled:
        await session.execute("SET statement_timeout = 0")
        # Not by waiting in the server, since a concurrent build waits for every older statement.
        while not await session.fetchval("SELECT pg_try_advisory_lock($1)", _LOCK):
            await asyncio.sleep(0.5)
    for name in await missing(session):
        table, definition = _INDEXES[name]
        try:
            await session.execute(f"DROP INDEX CONCURRENTLY IF EXISTS exp.{name}")
            await session.execute(f"CREATE INDEX CONCURRENTLY {name} ON exp.{table} {definition}")
        except (pg.InsufficientPrivilegeError, pg.ReadOnlySQLTransactionError):
            log.warning("erasure is slow until the tables' owner runs `sortition migrate`")
            return
        log.info("built an index", extra={"index": name})
