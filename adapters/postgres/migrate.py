"""Numbered migrations, applied once each under a lock. A released one is never edited."""

import asyncio
import logging
from importlib.resources import files

from asyncpg import exceptions as pg

from adapters.postgres import indexes
from adapters.postgres.pooler import Session
from domain.errors import Misconfigured

log = logging.getLogger(__name__)

OLDEST_SERVER = 15
_LOCK = 0x736F7274  # "sort"
# While a migration waits for a table, everyone else waits behind it. So it soon steps aside.
_LOCK_TIMEOUT = "SET LOCAL lock_timeout = 200"
_STEP_ASIDE_SECONDS = 2
_CREATE_LOG = """
    CREATE TABLE exp.migrations (
        version integer PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now()
    )
"""


def migrations() -> dict[int, str]:
    scripts = (files(__package__) / "migrations").iterdir()
    return {int(script.name[:4]): script.read_text("utf-8") for script in scripts}


async def migrate(session: Session, where: str, limits: str) -> None:
    """`limits` is the SQL that each transaction begins with."""
    if (server := session.get_server_version().major) < OLDEST_SERVER:
        raise Misconfigured(f"the database is PostgreSQL {server}; use {OLDEST_SERVER} or newer")
    if (encoding := session.get_settings().server_encoding) != "UTF8":
        raise Misconfigured(f"the database's encoding is {encoding}; create it with UTF8")

    known = migrations()
    while True:
        try:
            async with session.transaction():
                await session.execute(f"{limits} SELECT pg_advisory_xact_lock({_LOCK})")
                version = await _apply_next(session, known)
        except (pg.LockNotAvailableError, pg.DeadlockDetectedError):
            log.warning("a migration is waiting for a table that is in use")
            await asyncio.sleep(_STEP_ASIDE_SECONDS)
        except (pg.DuplicateTableError, pg.DuplicateObjectError) as error:
            raise Misconfigured(
                f"{where} already has tables that Sortition's migrations did not create: {error}"
            ) from error
        else:
            if version is None:
                return
            log.info("migrated the database", extra={"version": version})


async def _apply_next(session: Session, known: dict[int, str]) -> int | None:
    await session.execute(_LOCK_TIMEOUT)
    # Asked first, because even IF NOT EXISTS needs the right to create.
    if await session.fetchval("SELECT to_regnamespace('exp') IS NULL"):
        await session.execute("CREATE SCHEMA exp")
    if await session.fetchval("SELECT to_regclass('exp.migrations') IS NULL"):
        await session.execute(_CREATE_LOG)
    current = await session.fetchval("SELECT coalesce(max(version), 0) FROM exp.migrations")
    if current > max(known):
        raise Misconfigured(
            f"the database is at schema version {current}, newer than version {max(known)} "
            "that this Sortition knows; upgrade Sortition"
        )
    if version := min((version for version in known if version > current), default=None):
        await session.execute(known[version])
        await session.execute("INSERT INTO exp.migrations (version) VALUES ($1)", version)
        await indexes.add_to_empty_tables(session)
    return version
