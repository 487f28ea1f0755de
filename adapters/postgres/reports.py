"""The sums behind results. Rows never leave the database."""

from collections import Counter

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
PLANNING = "SET LOCAL enable_nestloop = off; SET LOCAL jit = off; SET LOCAL work_mem = '64MB'"
# `senders.as_assigned`, for the few that await an assignment. Only those are looked up.
_GIVEN = "FROM exp.assignments WHERE experiment_id = $1 AND unit_id = user_id"
_SETTLED = f"""
    SELECT user_id, attributes,
           CASE WHEN NOT (awaits_assignment AND dated) THEN dated
                ELSE coalesce((SELECT assigned_at <= occurred_at {_GIVEN}), true) END AS dated,
           coalesce(CASE WHEN awaits_assignment THEN (SELECT variant_id {_GIVEN}) END, variant_id)
               AS variant_id,
           greatest(CASE WHEN awaits_assignment THEN (SELECT assigned_at {_GIVEN}) END, occurred_at)
               AS occurred_at,
           CASE WHEN NOT awaits_assignment THEN elsewhere_at
                WHEN (SELECT true {_GIVEN}) IS NULL THEN elsewhere_at END AS elsewhere_at
    FROM exp.exposures WHERE experiment_id = $1
"""
_BEFORE_START = "$4::timestamptz IS NOT NULL AND least(e.occurred_at, e.elsewhere_at) < $4"
_LATE = "$2::timestamptz IS NOT NULL AND e.occurred_at > $2"
# With one period and no use for entered_at, the planner drops the join.
EXPOSED = f"""
    SELECT e.user_id, e.variant_id, e.occurred_at, e.dated, e.attributes,
           least(a.assigned_at, e.occurred_at) AS entered_at,
           e.elsewhere_at <= coalesce($2::timestamptz, 'infinity') AS several,
           CASE WHEN $5::timestamptz[] = '{{}}'::timestamptz[] THEN 0
                ELSE width_bucket(coalesce(a.assigned_at, e.occurred_at), $5) END AS period
    FROM ({_SETTLED}) AS e
    LEFT JOIN exp.assignments AS a ON a.experiment_id = $1 AND a.unit_id = e.user_id
    WHERE e.user_id <> ALL($3::text[]) AND NOT ({_BEFORE_START}) AND NOT ({_LATE})
"""
_UNITS = f"""
    SELECT period, variant_id::text, count(*), count(*) FILTER (WHERE several)
    FROM ({EXPOSED}) AS exposed GROUP BY period, exposed.variant_id
"""
_DAILY = f"""
    SELECT (occurred_at AT TIME ZONE 'UTC')::date AS day, variant_id::text, count(*)
    FROM ({EXPOSED}) AS exposed GROUP BY day, exposed.variant_id ORDER BY 1, 2
"""
_LEFT_OUT = f"""
    SELECT CASE WHEN user_id = ANY($3::text[]) THEN 'excluded'
                WHEN {_BEFORE_START} THEN 'before start' ELSE 'late' END, count(*)
    FROM ({_SETTLED}) AS e
    WHERE user_id = ANY($3) OR {_BEFORE_START} OR {_LATE}
    GROUP BY 1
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
        FROM exp.conversions AS c LEFT JOIN ({EXPOSED}) AS e ON e.user_id = c.user_id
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
            await connection.execute(PLANNING)
            exposures = await connection.fetch(
                f"SELECT variant_id::text, count(*) FROM ({_SETTLED}) AS e GROUP BY e.variant_id",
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
            await connection.execute(PLANNING)
            return [UnitCount(*row) for row in await connection.fetch(_UNITS, *arguments_of(scope))]

        return await self._database.snapshot(work, "report")

    async def aggregates(self, scope: Scope) -> Aggregates:
        arguments = arguments_of(scope)

        async def work(connection: Connection) -> Aggregates:
            await connection.execute(PLANNING)
            units = await connection.fetch(_UNITS, *arguments)
            cells = await connection.fetch(_CONVERSIONS, *arguments)
            reasons = await connection.fetch(_LEFT_OUT, *arguments[:4])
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
            )

        return await self._database.snapshot(work, "report")

    async def daily_exposures(self, scope: Scope) -> list[DailyExposures]:
        async def work(connection: Connection) -> list[DailyExposures]:
            await connection.execute(PLANNING)
            rows = await connection.fetch(_DAILY, *arguments_of(scope)[:4], [])
            return [DailyExposures(*row) for row in rows]

        return await self._database.snapshot(work, "report")


def arguments_of(scope: Scope) -> tuple[object, ...]:
    return scope.experiment_id, scope.until, scope.excluded, scope.since, scope.period_starts
