"""Numbered migrations, applied once each under a lock. A released one is never edited."""

import logging
from importlib.resources import files

import asyncpg

from domain.errors import Misconfigured

log = logging.getLogger(__name__)

OLDEST_SERVER = 15
_LOCK = 0x736F7274  # "sort"


def migrations() -> dict[int, str]:
    scripts = (files(__package__) / "migrations").iterdir()
    return {int(script.name[:4]): script.read_text("utf-8") for script in scripts}


async def migrate(connection: "asyncpg.Connection[asyncpg.Record]") -> None:
    if (server := connection.get_server_version().major) < OLDEST_SERVER:
        raise Misconfigured(f"the database is PostgreSQL {server}; use {OLDEST_SERVER} or newer")
    if (encoding := connection.get_settings().server_encoding) != "UTF8":
        raise Misconfigured(f"the database's encoding is {encoding}; create it with UTF8")

    known = migrations()
    async with connection.transaction():
        await connection.execute("SELECT pg_advisory_xact_lock($1)", _LOCK)
        # Asked first, so that an account that may not create tables can use a current schema.
        if await connection.fetchval("SELECT to_regclass('exp.migrations') IS NULL"):
            await connection.execute(
                """
                CREATE SCHEMA IF NOT EXISTS exp;
                CREATE TABLE exp.migrations (
                    version integer PRIMARY KEY, applied_at timestamptz NOT NULL DEFAULT now()
                )
                """
            )
        current = await connection.fetchval("SELECT coalesce(max(version), 0) FROM exp.migrations")
        if current > max(known):
            raise Misconfigured(
                f"the database is at schema version {current}, newer than version {max(known)} "
                "that this Sortition knows; upgrade Sortition"
            )
        for version in sorted(version for version in known if version > current):
            await connection.execute(known[version])
            await connection.execute("INSERT INTO exp.migrations (version) VALUES ($1)", version)
            log.info("migrated the database", extra={"version": version})
