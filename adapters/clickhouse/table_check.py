"""Refuse a table that has the name of ours, but is someone else's or would miscount events."""

import re
from typing import NamedTuple

from adapters.clickhouse import table
from adapters.clickhouse.connection import WHERE, Connection
from domain.ports import Misconfigured

# It is one request, so that one replica describes all of it.
_TABLES = """
    SELECT name, database, engine_full, sorting_key, partition_key, columns FROM (
        SELECT name, database, engine_full, sorting_key, partition_key FROM system.tables
        WHERE database = currentDatabase() AND name IN ('events', 'events_local')
    ) AS tables JOIN (
        SELECT table AS of_table, groupArray((name, type, default_expression)) AS columns
        FROM system.columns
        WHERE database = currentDatabase() AND table IN ('events', 'events_local') GROUP BY table
    ) AS described ON of_table = name
"""
# A replicated engine may have a path and a replica's name before the column.
_ENGINE = re.compile(r"(Replicated|Shared)?ReplacingMergeTree\(('[^']*', )*`?rank`?\)")
_DISTRIBUTED = re.compile(r"Distributed\('([^']*)', '([^']*)', 'events_local'(.*)")
# Any hash of the unit's id keeps all copies of an event on one shard.
_BY_UNIT = re.compile(r", \w*Hash\w*\(unit_id\)[,)]")


class Description(NamedTuple):
    """This holds a table as the server describes it. A column is a name, a type and a default."""

    name: str
    database: str
    engine: str
    sorting_key: str
    partition_key: str
    columns: list[list[str]]

    @property
    def is_replicated(self) -> bool:
        return self.engine.startswith(("Replicated", "Shared"))


async def describe(connection: Connection) -> dict[str, Description]:
    """Describe `events` and `events_local`, if they exist."""
    return {row[0]: Description(*row) for row in await connection.fetch(_TABLES)}


def check(tables: dict[str, Description], cluster: str | None) -> None:
    """Raise `Misconfigured` unless these are our tables. They may have further columns."""
    for name in ("events", "events_local") if cluster else ("events",):
        if name not in tables:
            raise Misconfigured(
                f"{WHERE} has no table `{name}` that its account may see (UNKNOWN_TABLE)"
            )
        found = tables[name]
        fault = _fault_of_columns(found)
        if cluster and name == "events":
            fault = fault or _fault_of_sharding(found, cluster)
        else:
            fault = fault or _fault_of_storage(found)
        if fault:
            raise Misconfigured(
                f"{WHERE} cannot be used: its table `{name}` {fault}. The table was left alone. "
                "Give Sortition a database of its own, or create the table as the manual shows"
            )


def _fault_of_columns(found: Description) -> str | None:
    types = {name: kind for name, kind, _ in found.columns}
    for name, kind in table.COLUMNS.items():
        if types.get(name) != kind:
            return f"has no column `{name} {kind}`"
    [default] = (default for name, _, default in found.columns if name == "rank")
    return (
        None if _is_same(default, table.RANK) else "has a different default for the column `rank`"
    )


def _fault_of_storage(found: Description) -> str | None:
    if found.engine.startswith("Distributed("):
        return "is Distributed, which needs SORTITION_CLICKHOUSE_CLUSTER"
    if not _ENGINE.match(found.engine):
        return "has an engine other than ReplacingMergeTree(rank)"
    if not _is_same(found.sorting_key, table.SORTING_KEY):
        return f"has a sorting key other than ({table.SORTING_KEY})"
    if not _is_same(found.partition_key, table.PARTITION_KEY):
        return f"has a partition key other than {table.PARTITION_KEY}"
    return None


def _fault_of_sharding(found: Description, cluster: str) -> str | None:
    """Deletions go to `events_local` on the named cluster, so that must be where the rows are."""
    match = _DISTRIBUTED.match(found.engine)
    # A name such as {cluster} is a macro, which only the server can expand.
    if not match or match[2] != found.database or (match[1] != cluster and "{" not in match[1]):
        return "is not Distributed over `events_local` on SORTITION_CLICKHOUSE_CLUSTER"
    if not _BY_UNIT.match(match[3]):
        return "has a sharding key other than a hash of `unit_id`"
    return None


def _is_same(one: str, other: str) -> bool:
    """Versions of the server differ in the spaces, quotes and parentheses that they print."""
    return re.sub(r"[\s`()]", "", one) == re.sub(r"[\s`()]", "", other)
