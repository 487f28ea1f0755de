"""The sums behind results. Rows never leave the database."""

from adapters.postgres.database import Connection, Database
from domain.ports import (
    Aggregates,
    Converters,
    DailyExposures,
    MetricTotal,
    Scope,
    Totals,
    UnitCount,
)

# An experiment that has just been filled has no statistics yet. The planner takes it for tiny,
# and a nested loop over it would never end.
_PLANNING = "SET LOCAL enable_nestloop = off; SET LOCAL jit = off; SET LOCAL work_mem = '64MB'"
# With one period, the planner drops the join.
_EXPOSED = """
    SELECT e.user_id, e.variant_id, e.occurred_at, e.dated,
           e.elsewhere_at <= coalesce($2::timestamptz, 'infinity') AS several,
           CASE WHEN $4::timestamptz[] = '{}'::timestamptz[] THEN 0
                ELSE width_bucket(coalesce(a.assigned_at, e.occurred_at), $4) END AS period
    FROM exp.exposures AS e
    LEFT JOIN exp.assignments AS a ON a.experiment_id = $1 AND a.unit_id = e.user_id
    WHERE e.experiment_id = $1 AND e.user_id <> ALL($3::text[])
      AND e.occurred_at <= coalesce($2::timestamptz, 'infinity')
"""
_UNITS = f"""
    SELECT period, variant_id::text, count(*), count(*) FILTER (WHERE several)
    FROM ({_EXPOSED}) AS exposed GROUP BY period, exposed.variant_id
"""
_DAILY = f"""
    SELECT (occurred_at AT TIME ZONE 'UTC')::date AS day, variant_id::text, count(*)
    FROM ({_EXPOSED}) AS exposed GROUP BY day, exposed.variant_id ORDER BY 1, 2
"""
_LATE_EXPOSURES = """
    SELECT count(*) FROM exp.exposures
    WHERE experiment_id = $1 AND occurred_at > $2 AND user_id <> ALL($3::text[])
"""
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
        FROM exp.conversions AS c LEFT JOIN ({_EXPOSED}) AS e ON e.user_id = c.user_id
        WHERE c.experiment_id = $1 AND c.user_id <> ALL($3::text[])
        GROUP BY c.user_id, c.metric, e.period, e.variant_id, fate
    ), cells AS MATERIALIZED (
        SELECT fate, metric, period, variant_id, sum(conversions)::bigint AS conversions,
               count(*) AS units, avg(total) AS mean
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
    SELECT fate, conversions, metric, period, variant_id::text, units, mean, squares, cubes
    FROM cells LEFT JOIN spreads USING (fate, metric, period, variant_id)
"""


class PostgresReports:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def totals(self, experiment_id: str) -> Totals:
        async def work(connection: Connection) -> Totals:
            exposures = await connection.fetch(
                "SELECT variant_id::text, count(*) FROM exp.exposures AS e "
                "WHERE experiment_id = $1 GROUP BY e.variant_id",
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

    async def units(self, scope: Scope) -> list[UnitCount]:
        async def work(connection: Connection) -> list[UnitCount]:
            await connection.execute(_PLANNING)
            return [UnitCount(*row) for row in await connection.fetch(_UNITS, *_arguments(scope))]

        return await self._database.snapshot(work, "report")

    async def aggregates(self, scope: Scope) -> Aggregates:
        arguments = _arguments(scope)

        async def work(connection: Connection) -> Aggregates:
            await connection.execute(_PLANNING)
            units = await connection.fetch(_UNITS, *arguments)
            cells = await connection.fetch(_CONVERSIONS, *arguments)
            late_exposures = await connection.fetchval(_LATE_EXPOSURES, *arguments[:3])

            def with_fate(fate: str) -> int:
                return sum(cell["conversions"] for cell in cells if cell["fate"] == fate)

            return Aggregates(
                [UnitCount(*row) for row in units],
                [Converters(*cell[2:]) for cell in cells if cell["fate"] == "counted"],
                list({cell["metric"] for cell in cells}),
                with_fate("unexposed"),
                with_fate("early"),
                with_fate("late") + late_exposures,
            )

        return await self._database.snapshot(work, "report")

    async def daily_exposures(self, scope: Scope) -> list[DailyExposures]:
        async def work(connection: Connection) -> list[DailyExposures]:
            await connection.execute(_PLANNING)
            rows = await connection.fetch(
                _DAILY, scope.experiment_id, scope.until, scope.excluded, []
            )
            return [DailyExposures(*row) for row in rows]

        return await self._database.snapshot(work, "report")


def _arguments(scope: Scope) -> tuple[object, ...]:
    return scope.experiment_id, scope.until, scope.excluded, scope.period_starts
