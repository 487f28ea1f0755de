"""The reading half of `EventStore`. Tracked events are summed in `sums.py`."""

from collections import Counter

from msgspec.structs import replace

from adapters.postgres.database import Connection, Database
from adapters.postgres.exposed import BEFORE_START, LATE, PERSON, PLANNING, SETTLED, begin_report
from domain.ports import (
    Aggregates,
    Converters,
    DailyExposures,
    ExposureScope,
    MetricTotal,
    Totals,
    UnitCount,
)

_UNITS = """
    SELECT period, variant_id::text, count(*), count(*) FILTER (WHERE several)
    FROM ({}) AS exposed GROUP BY period, exposed.variant_id
"""
_DAILY = """
    SELECT (occurred_at AT TIME ZONE 'UTC')::date AS day, variant_id::text, count(*)
    FROM ({}) AS exposed GROUP BY day, exposed.variant_id ORDER BY 1, 2
"""
_LEFT_OUT = f"""
    SELECT CASE WHEN user_id = ANY($3::text[]) THEN 'excluded'
                WHEN {BEFORE_START} THEN 'before start' ELSE 'late' END, count(*)
    FROM ({{}}) AS e
    WHERE user_id = ANY($3) OR {BEFORE_START} OR {LATE}
    GROUP BY 1
"""
_WITHOUT_ASSIGNMENT = f"SELECT count(*) FROM ({SETTLED}) AS settled WHERE lacks_assignment"
_ATTRIBUTE_NAMES = """
    SELECT DISTINCT jsonb_object_keys(attributes) COLLATE "C" FROM (
        SELECT attributes FROM exp.exposures WHERE experiment_id = $1 LIMIT 1000
    ) AS sample ORDER BY 1
"""
_KEY_CONFLICTS = "SELECT count(*) FROM exp.key_conflicts WHERE experiment_id = $1"
# Distances are taken from the mean in a second pass, which keeps large values exact. Those under
# 1e-90 count as 0, because PostgreSQL refuses a product that underflows.
_CONVERSIONS = f"""
    WITH per_unit AS MATERIALIZED (
        SELECT c.metric, e.period, e.variant_id, count(*) AS conversions,
               sum(CASE WHEN abs(c.value) < 1e-90 THEN 0 ELSE c.value END) AS total,
               CASE WHEN c.occurred_at > $2 THEN 'late'
                    WHEN e.user_id IS NULL THEN 'unexposed'
                    WHEN e.dated AND c.occurred_at < e.occurred_at THEN 'early'
                    ELSE 'counted' END AS fate
        FROM (
            SELECT {PERSON} AS user_id, metric, value, occurred_at
            FROM exp.conversions WHERE experiment_id = $1
        ) AS c LEFT JOIN ({{}}) AS e ON e.user_id = c.user_id
        WHERE c.user_id <> ALL($3::text[])
        GROUP BY c.user_id, c.metric, e.period, e.variant_id, fate
    ), cells AS MATERIALIZED (
        SELECT fate, metric, period, variant_id, sum(conversions)::bigint AS conversions,
               count(*) AS units, avg(total) AS mean, count(*) FILTER (WHERE total < 0) AS negative
        FROM per_unit GROUP BY fate, metric, period, variant_id
    ), spreads AS (
        SELECT fate, metric, period, variant_id, sum(d * d) AS squares, sum(d * d * d) AS cubes
        FROM (
            SELECT fate, metric, period, variant_id,
                   CASE WHEN abs(total - mean) < 1e-90 THEN 0 ELSE total - mean END AS d
            FROM per_unit JOIN cells USING (fate, metric, period, variant_id)
            WHERE fate = 'counted'
        ) AS distances
        GROUP BY fate, metric, period, variant_id
    )
    SELECT fate, conversions, metric, period, variant_id::text, units, mean, squares, cubes,
           negative
    FROM cells LEFT JOIN spreads USING (fate, metric, period, variant_id)
"""


class PostgresReports:
    """This counts an experiment's units and sums its conversions, inside the database."""

    def __init__(self, database: Database) -> None:
        self._database = database

    async def totals(self, experiment_id: str) -> Totals:
        async def work(connection: Connection) -> Totals:
            await connection.execute(PLANNING)
            exposures = await connection.fetch(
                f"SELECT variant_id::text, count(*) FROM ({SETTLED}) AS e GROUP BY e.variant_id",
                experiment_id,
            )
            conversions = await connection.fetch(
                "SELECT metric, count(*), sum(value::text::numeric) FROM exp.conversions "
                "WHERE experiment_id = $1 GROUP BY metric",
                experiment_id,
            )
            return Totals(
                {row["variant_id"]: row["count"] for row in exposures},
                [MetricTotal(metric, count, float(total)) for metric, count, total in conversions],
            )

        return await self._database.snapshot(work, "report")

    async def units(self, scope: ExposureScope) -> list[UnitCount]:
        async def work(connection: Connection) -> list[UnitCount]:
            exposed = await begin_report(connection, scope)
            rows = await connection.fetch(_UNITS.format(exposed.counted), *exposed.arguments)
            return [UnitCount(*row) for row in rows]

        return await self._database.snapshot(work, "report")

    async def aggregates(self, scope: ExposureScope) -> Aggregates:
        async def work(connection: Connection) -> Aggregates:
            exposed = await begin_report(connection, scope)
            counted, arguments = exposed.counted, exposed.arguments
            units = await connection.fetch(_UNITS.format(counted), *arguments)
            cells = await connection.fetch(_CONVERSIONS.format(counted), *arguments)
            reasons = await connection.fetch(_LEFT_OUT.format(exposed.everyone), *arguments[:4])
            attributes = await connection.fetch(_ATTRIBUTE_NAMES, scope.experiment_id)
            left_out = Counter({row[0]: row[1] for row in reasons})

            def with_fate(fate: str) -> int:
                return sum(cell["conversions"] for cell in cells if cell["fate"] == fate)

            return Aggregates(
                [UnitCount(*row) for row in units],
                [Converters(*cell[2:]) for cell in cells if cell["fate"] == "counted"],
                list({cell["metric"] for cell in cells}),
                with_fate("unexposed"),
                with_fate("early"),
                with_fate("late") + left_out["late"],
                left_out["before start"],
                left_out["excluded"],
                await connection.fetchval(_KEY_CONFLICTS, scope.experiment_id),
                await connection.fetchval(_WITHOUT_ASSIGNMENT, scope.experiment_id),
                tuple(name for (name,) in attributes),
            )

        return await self._database.snapshot(work, "report")

    async def daily_exposures(self, scope: ExposureScope) -> list[DailyExposures]:
        async def work(connection: Connection) -> list[DailyExposures]:
            exposed = await begin_report(connection, replace(scope, period_starts=()))
            rows = await connection.fetch(_DAILY.format(exposed.counted), *exposed.arguments)
            return [DailyExposures(*row) for row in rows]

        return await self._database.snapshot(work, "bulk")
