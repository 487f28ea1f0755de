"""Metric definitions and their audit log. They are edited under the experiments' lock."""

import asyncio
from collections.abc import Sequence

import msgspec

from adapters.postgres import experiments
from adapters.postgres.database import Connection, Database
from domain.json_values import encode, plain
from domain.measurement.metric import read_metric
from domain.ports import (
    Change,
    DecideWithMetrics,
    Experiment,
    Metric,
    MetricAuditEntry,
    MetricChange,
    StoredMetric,
)

_SAVE = """
    INSERT INTO exp.metric_definitions VALUES ($1, $2, $3, $4, $5)
    ON CONFLICT (name) DO UPDATE SET (definition, revision, updated_at) = ($2, $3, $5)
"""
_ADD_ENTRY = """
    INSERT INTO exp.metric_audit (metric, at, actor, action, revision, changes)
    VALUES ($1, $2, $3, $4, $5, $6)
"""


class PostgresMetrics:
    """This stores metric definitions and their audit log in PostgreSQL."""

    def __init__(self, database: Database, of_experiments: experiments.PostgresExperiments) -> None:
        self._database = database
        self._experiments = of_experiments

    async def load(self) -> list[StoredMetric]:
        return await self._database.run(load)

    async def edit(self, decide: DecideWithMetrics) -> Sequence[Change | MetricChange]:
        async def work(connection: Connection) -> Sequence[Change | MetricChange]:
            stored = await self._experiments.load_for_edit(connection)
            # To check thousands of definitions takes a second or more.
            changes = await asyncio.to_thread(decide, stored, await load(connection))
            await save(connection, stored, changes)
            return changes

        return await self._database.transaction(work)

    async def audit(self, name: str) -> list[MetricAuditEntry]:
        rows = await self._database.fetch(
            "SELECT at, actor, action, revision, changes FROM exp.metric_audit "
            "WHERE metric = $1 ORDER BY id",
            name,
        )
        return [
            MetricAuditEntry(name, at, actor, action, revision, experiments.read_changes(changes))
            for at, actor, action, revision, changes in rows
        ]


async def load(connection: Connection) -> list[StoredMetric]:
    rows = await connection.fetch(
        "SELECT definition, revision, created_at, updated_at FROM exp.metric_definitions "
        "ORDER BY name"
    )
    return [StoredMetric(_definition(row[0]), *row[1:]) for row in rows]


def _definition(document: str) -> Metric:
    fields = msgspec.json.decode(document)
    fields["kind"] = fields.pop("extended_kind", fields.get("kind"))
    # The reader keeps a whole number an integer, so that it compares equal to what was written.
    return read_metric(fields)[0]


def _document(metric: Metric) -> str:
    """The second release skips the fields that it does not know, and would get wrong numbers.

    So a metric that needs them has no `kind` for it to read, and its analysis fails there."""
    fields = plain(metric)
    if metric.value_property or metric.subtract or metric.currency or metric.after_days:
        fields["extended_kind"] = fields.pop("kind")
    return encode(fields).decode()


async def save(
    connection: Connection, before: Sequence[Experiment], changes: Sequence[Change | MetricChange]
) -> None:
    await experiments.save(connection, before, [c for c in changes if isinstance(c, Change)])
    for change in changes:
        if isinstance(change, MetricChange):
            await _save(connection, change)


async def _save(connection: Connection, change: MetricChange) -> None:
    entry = change.entry
    if metric := change.metric:
        times = metric.created_at, metric.updated_at
        definition = _document(metric.definition)
        await connection.execute(_SAVE, entry.metric, definition, metric.revision, *times)
    else:
        await connection.execute("DELETE FROM exp.metric_definitions WHERE name = $1", entry.metric)
    details = entry.at, entry.actor, entry.action, entry.revision, encode(entry.changes).decode()
    await connection.execute(_ADD_ENTRY, entry.metric, *details)
