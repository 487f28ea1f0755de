"""An experiment's own conversions as they stood at many times."""

import asyncio
from collections import Counter
from collections.abc import Sequence
from datetime import datetime
from typing import TYPE_CHECKING

from asyncpg import Record
from msgspec.structs import replace

from adapters.postgres.database import Connection, Database
from adapters.postgres.exposed import PERSON, begin_report
from adapters.postgres.over_time import fetch_totals, interval_of, row_of
from adapters.support.spool import Spool
from domain.ports import Aggregates, Converters, ExposureScope, UnitCount

if TYPE_CHECKING:
    from adapters.support.running_totals import RunningTotals

# After the scope's arguments they take the times, and then the metrics and the variants.
_NEW_UNITS = f"""
    SELECT {interval_of("occurred_at", "$6::timestamptz[]")}, period, variant_id::text, count(*)
    FROM ({{}}) AS exposed GROUP BY 1, period, exposed.variant_id
"""
_METRICS = f"""
    SELECT DISTINCT metric FROM exp.conversions
    WHERE experiment_id = $1 AND {PERSON} <> ALL($2::text[])
"""
_GROUP = """
    (array_position($7::text[], metric) - 1) * cardinality($8::uuid[])
    + array_position($8, variant_id) - 1
"""
_NUMBER = "dense_rank() OVER (ORDER BY user_id, metric)"
# A unit is here once for each of its metrics, and starts in the interval of its first conversion.
_CONVERSIONS = f"""
    SELECT {row_of((_NUMBER, "period", _GROUP, "interval_index", "interval_index", "value"))}
    FROM (
        SELECT user_id, metric, period, variant_id,
               CASE WHEN abs(value) < 1e-90 THEN 0 ELSE value END AS value,
               {interval_of("greatest(c.occurred_at, e.occurred_at)", "$6::timestamptz[]")}
                   AS interval_index
        FROM (
            SELECT {PERSON} AS user_id, metric, value, occurred_at
            FROM exp.conversions WHERE experiment_id = $1 AND occurred_at <= $2
        ) AS c JOIN ({{}}) AS e USING (user_id)
        WHERE NOT (e.dated AND c.occurred_at < e.occurred_at)
    ) AS counted
"""


class PostgresConversionsOverTime:
    """This sums an experiment's own conversions at many times, all from one snapshot."""

    def __init__(self, database: Database) -> None:
        self._database = database

    async def aggregates_over_time(
        self, scope: ExposureScope, times: Sequence[datetime]
    ) -> list[Aggregates]:
        if not times:
            return []

        async def work(connection: Connection) -> tuple[list[Record], list[str], "RunningTotals"]:
            exposed = await begin_report(connection, replace(scope, until=times[-1]))
            arguments = [*exposed.arguments, times]
            new_units = await connection.fetch(_NEW_UNITS.format(exposed.counted), *arguments)
            names = await connection.fetch(_METRICS, scope.experiment_id, exposed.excluded)
            metrics = [name for (name,) in names]
            sql = _CONVERSIONS.format(exposed.counted)
            query = sql, [*arguments, metrics, _variant_ids(new_units)]
            return new_units, metrics, await fetch_totals(connection, query, 1, spool)

        with Spool[bytes](bytes, bytes) as spool:
            new_units, metrics, totals = await self._database.snapshot(work, "bulk")
            return await asyncio.to_thread(_aggregates, new_units, metrics, totals, len(times))


def _variant_ids(new_units: list[Record]) -> list[str]:
    return sorted({row["variant_id"] for row in new_units})


def _aggregates(
    new_units: list[Record], metrics: list[str], totals: "RunningTotals", intervals: int
) -> list[Aggregates]:
    from adapters.support.running_totals import sample_of

    groups, variant_ids, answers = totals.finish(), _variant_ids(new_units), []
    units = Counter[tuple[int, str]]()
    for interval, values in enumerate(totals.column(0, intervals)):
        units.update({(row[1], row[2]): row[3] for row in new_units if row[0] == interval})
        converters = []
        for group in groups:
            converted = values[group.started_by(interval)]
            if len(converted):
                metric_index, variant_index = divmod(group.group, len(variant_ids))
                cell = metrics[metric_index], group.period, variant_ids[variant_index]
                sample = sample_of(converted)
                spread = sample.squares, sample.cubes, sample.negative
                converters.append(Converters(*cell, sample.units, sample.mean, *spread))
        counts = [UnitCount(*cell, count, 0) for cell, count in units.items()]
        answers.append(Aggregates(counts, converters, metrics, 0, 0, 0))
    return answers
