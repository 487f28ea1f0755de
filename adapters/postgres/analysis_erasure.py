"""Erasing ids from stored results and from the metrics' audit log."""

from adapters.postgres.database import Connection, Database
from adapters.postgres.experiments import read_changes
from domain.json_values import encode
from domain.ports import Erasure, MetricAuditEntry, metric_entry_without, results_without

# In order of id, as every writer of several rows locks them.
_RESULTS = """
    SELECT experiment_id, results, final FROM exp.results
    WHERE EXISTS (
        SELECT FROM unnest($1::text[]) AS unit
        WHERE strpos(results::text, unit) > 0 OR strpos(final, unit) > 0
    )
    ORDER BY experiment_id FOR UPDATE
"""
_ENTRIES = """
    SELECT id, metric, at, actor, action, revision, changes FROM exp.metric_audit
    WHERE EXISTS (SELECT FROM unnest($1::text[]) AS unit WHERE strpos(changes::text, unit) > 0)
    ORDER BY id FOR UPDATE
"""


class PostgresAnalysisErasure:
    """This erases ids from stored results and from the metrics' audit log."""

    def __init__(self, database: Database) -> None:
        self._database = database

    async def erase(self, erasure: Erasure) -> None:
        async def work(connection: Connection) -> None:
            await _scrub_results(connection, erasure)
            await _scrub_metric_audit(connection, erasure)

        await self._database.transaction(work, "erasure", repeatable=True)


async def _scrub_results(connection: Connection, erasure: Erasure) -> None:
    quoted = [encode(each).decode() for each in erasure.unit_ids]
    for id_, *documents in await connection.fetch(_RESULTS, quoted):
        kept = [
            each and results_without(each, erasure.unit_ids, erasure.unit_types)
            for each in documents
        ]
        if kept != documents:
            update = "UPDATE exp.results SET (results, final) = ($2, $3) WHERE experiment_id = $1"
            await connection.execute(update, id_, *kept)


async def _scrub_metric_audit(connection: Connection, erasure: Erasure) -> None:
    # Without quotes, since a filter may hold an id as a number.
    unquoted = [encode(each).decode()[1:-1] for each in erasure.unit_ids]
    for row in await connection.fetch(_ENTRIES, unquoted):
        id_, metric, at, actor, action, revision, changes = row
        entry = MetricAuditEntry(metric, at, actor, action, revision, read_changes(changes))
        kept = metric_entry_without(entry, erasure.unit_ids, erasure.unit_types)
        if kept != entry:
            update = "UPDATE exp.metric_audit SET changes = $2 WHERE id = $1"
            await connection.execute(update, id_, encode(kept.changes).decode())
