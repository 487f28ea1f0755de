"""Feature flags and their audit log. They are edited under the experiments' lock."""

import asyncio
from collections.abc import Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from itertools import groupby
from operator import itemgetter

import msgspec
from asyncpg import Record

from adapters.postgres import experiments, metrics
from adapters.postgres.arrays import write_rows
from adapters.postgres.database import Connection, Database
from domain.json_values import encode
from domain.ports import (
    Change,
    DecideWithFlags,
    ErasedIds,
    Erasure,
    FlagAuditEntry,
    FlagChange,
    FlagDefinition,
    MetricChange,
    StoredFlag,
    flag_log_without,
)

_read_definition = msgspec.json.Decoder(FlagDefinition, float_hook=Decimal).decode

_SAVE = """
    INSERT INTO exp.flags (name, definition, value_type, revision, created_at, updated_at)
    SELECT * FROM unnest(
        $1::text[], $2::json[], $3::text[], $4::bigint[], $5::timestamptz[], $6::timestamptz[]
    )
    ON CONFLICT (name) DO UPDATE
    SET (definition, revision, updated_at) =
        (excluded.definition, excluded.revision, excluded.updated_at)
"""
_ADD_ENTRIES = """
    INSERT INTO exp.flag_audit (flag, at, actor, action, revision, changes, why)
    SELECT * FROM unnest(
        $1::text[], $2::timestamptz[], $3::text[], $4::text[], $5::bigint[], $6::json[], $7::text[]
    )
"""
_ENTRIES = "SELECT id, flag, at, actor, action, revision, changes, why FROM exp.flag_audit"
# The whole log of each flag that may list an id. A condition that ignores case may spell it anyhow.
_LOGS_THAT_MENTION = f"""
    {_ENTRIES} WHERE flag IN (
        SELECT flag FROM exp.flag_audit
        WHERE EXISTS (SELECT FROM unnest($1::text[]) AS unit WHERE strpos(changes::text, unit) > 0)
           OR strpos(changes::text, '"ignore_case"') > 0
    )
    ORDER BY flag, id FOR UPDATE
"""
# In order of name, so that two instances cannot deadlock.
_NOTE_READS = """
    INSERT INTO exp.flag_reads AS stored (flag, read_at)
    SELECT flags.name, sent.read_at
    FROM unnest($1::text[], $2::timestamptz[]) AS sent (name, read_at)
    JOIN exp.flags ON flags.name = sent.name
    ORDER BY flags.name FOR KEY SHARE OF flags
    ON CONFLICT (flag) DO UPDATE SET read_at = greatest(stored.read_at, excluded.read_at)
"""


class PostgresFlags:
    """This stores flags, their audit log and when each was last read, in PostgreSQL."""

    def __init__(self, database: Database, of_experiments: experiments.PostgresExperiments) -> None:
        self._database = database
        self._experiments = of_experiments

    async def load(self) -> list[StoredFlag]:
        return await self._database.run(_load)

    async def edit(self, decide: DecideWithFlags) -> Sequence[Change | MetricChange | FlagChange]:
        async def work(connection: Connection) -> Sequence[Change | MetricChange | FlagChange]:
            stored = await self._experiments.load_for_edit(connection)
            others = await metrics.load(connection), await _load(connection)
            # To check thousands of definitions takes a second or more.
            changes = await asyncio.to_thread(decide, stored, *others)
            await metrics.save(
                connection, stored, [c for c in changes if not isinstance(c, FlagChange)]
            )
            await _save(connection, [c for c in changes if isinstance(c, FlagChange)])
            return changes

        return await self._database.transaction(work)

    async def audit(self, name: str) -> list[FlagAuditEntry]:
        rows = await self._database.fetch(f"{_ENTRIES} WHERE flag = $1 ORDER BY id", name)
        return [_entry(row) for row in rows]

    async def erase(self, erasure: Erasure) -> None:
        # Without quotes, since a condition may hold an id as a number.
        unquoted = [encode(each).decode()[1:-1] for each in erasure.unit_ids]

        async def work(connection: Connection) -> None:
            found = await connection.fetch(_LOGS_THAT_MENTION, unquoted)
            for _, group in groupby(found, itemgetter("flag")):
                log = {row["id"]: _entry(row) for row in group}
                kept = flag_log_without(
                    [*log.values()], ErasedIds(erasure.unit_ids), erasure.unit_types
                )
                for id_, entry in zip(log, kept, strict=True):
                    if entry != log[id_]:
                        update = "UPDATE exp.flag_audit SET changes = $2 WHERE id = $1"
                        await connection.execute(update, id_, encode(entry.changes).decode())

        await self._database.transaction(work, "erasure", repeatable=True)

    async def note_reads(self, times: Mapping[str, datetime]) -> None:
        await self._database.fetch(_NOTE_READS, [*times], [*times.values()], lane="batch")

    async def last_reads(self) -> dict[str, datetime]:
        rows = await self._database.fetch("SELECT flag, read_at FROM exp.flag_reads")
        return {row["flag"]: row["read_at"] for row in rows}


async def _load(connection: Connection) -> list[StoredFlag]:
    rows = await connection.fetch(
        "SELECT definition, value_type, revision, created_at, updated_at FROM exp.flags "
        "ORDER BY name"
    )
    return [StoredFlag(_read_definition(row[0]), *row[1:]) for row in rows]


def _entry(row: Record) -> FlagAuditEntry:
    _, flag, at, actor, action, revision, changes, why = row
    return FlagAuditEntry(flag, at, actor, action, revision, experiments.read_changes(changes), why)


async def _save(connection: Connection, changes: Sequence[FlagChange]) -> None:
    deleted = [change.entry.flag for change in changes if not change.flag]
    if deleted:  # Even a statement that changes no row makes a new version.
        await connection.execute("DELETE FROM exp.flags WHERE name = ANY($1)", deleted)
    await write_rows(connection, _SAVE, [_flag_row(c.flag) for c in changes if c.flag])
    await write_rows(connection, _ADD_ENTRIES, [_entry_row(c.entry) for c in changes])


def _flag_row(flag: StoredFlag) -> tuple[object, ...]:
    definition = encode(flag.definition).decode()
    return flag.name, definition, flag.value_type, flag.revision, flag.created_at, flag.updated_at


def _entry_row(entry: FlagAuditEntry) -> tuple[object, ...]:
    changes = encode(entry.changes).decode()
    return entry.flag, entry.at, entry.actor, entry.action, entry.revision, changes, entry.why
