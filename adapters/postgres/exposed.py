"""The units of a scope, as SQL that every report builds on."""

from msgspec import Struct

from adapters.postgres.database import Connection
from domain.ports import ExposureScope

# An experiment that has just been filled has no statistics yet. The planner takes it for tiny,
# and a nested loop over it would never end. Times in JSON are written in the session's zone.
PLANNING = """
    SET LOCAL enable_nestloop = off; SET LOCAL jit = off; SET LOCAL work_mem = '64MB';
    SET LOCAL TimeZone = 'UTC'
"""
# Whose `user_id` is. Only an id that may be anonymous is looked up.
PERSON = """
    coalesce(CASE WHEN user_id ^@ 'anon_'
                  THEN (SELECT unit_id FROM exp.links WHERE anonymous_id = user_id) END, user_id)
"""
# `senders.as_assigned`, for the few that await an assignment. Only those are looked up. A linked id
# that has none goes by its user's, or a device could choose that user's variant.
_GIVEN = f"""
    FROM exp.assignments WHERE experiment_id = $1 AND unit_id IN (user_id, {PERSON})
    ORDER BY unit_id <> user_id LIMIT 1
"""
SETTLED = f"""
    SELECT user_id, attributes,
           CASE WHEN NOT (awaits_assignment AND dated) THEN dated
                ELSE coalesce((SELECT assigned_at <= occurred_at {_GIVEN}), true) END AS dated,
           coalesce(CASE WHEN awaits_assignment THEN (SELECT variant_id {_GIVEN}) END, variant_id)
               AS variant_id,
           greatest(CASE WHEN awaits_assignment THEN (SELECT assigned_at {_GIVEN}) END, occurred_at)
               AS occurred_at,
           CASE WHEN NOT awaits_assignment THEN elsewhere_at
                WHEN (SELECT true {_GIVEN}) IS NULL THEN elsewhere_at END AS elsewhere_at,
           needs_assignment AND (SELECT true {_GIVEN}) IS NULL AS lacks_assignment
    FROM exp.exposures WHERE experiment_id = $1
"""
BEFORE_START = "$4::timestamptz IS NOT NULL AND least(e.occurred_at, e.elsewhere_at) < $4"
LATE = "$2::timestamptz IS NOT NULL AND e.occurred_at > $2"

_EACH_ID = f"""
    SELECT *, user_id AS seen_as, NULL::jsonb AS later_ids
    FROM ({SETTLED}) AS settled WHERE NOT lacks_assignment
"""
# `events.first_of_person`. It sorts every unit, so only an experiment with anonymous ids uses it.
# `later_ids` has the exposures under the person's other ids.
_EACH_PERSON = f"""
    SELECT DISTINCT ON (person) person AS user_id, seen_as, attributes, dated, variant_id,
           occurred_at,
           min(CASE WHEN variant_id = first_variant THEN elsewhere_at ELSE occurred_at END)
               OVER whole AS elsewhere_at,
           CASE WHEN seen_as = first_id THEN
               jsonb_agg(jsonb_build_object('id', seen_as, 'arm', variant_id, 'at', occurred_at))
                   FILTER (WHERE seen_as <> first_id) OVER whole
           END AS later_ids
    FROM (
        SELECT *, first_value(variant_id) OVER in_order AS first_variant,
               first_value(seen_as) OVER in_order AS first_id
        FROM (SELECT *, {PERSON} AS person FROM ({_EACH_ID}) AS each_id) AS named
        WINDOW in_order AS (PARTITION BY person ORDER BY occurred_at, seen_as)
    ) AS ranked
    WINDOW whole AS (PARTITION BY person)
    ORDER BY person, occurred_at, seen_as
"""
MICROSECONDS = "(extract(epoch FROM {}) * 1000000)::bigint".format
PERIOD = "CASE WHEN cardinality($5::timestamptz[]) = 0 THEN 0 ELSE width_bucket({}, $5) END".format
# With one period and no use for entered_at, the planner drops the join.
_COUNTED = f"""
    SELECT e.user_id, e.seen_as, e.later_ids, e.variant_id, e.occurred_at, e.dated, e.attributes,
           least(a.assigned_at, e.occurred_at) AS entered_at,
           e.elsewhere_at <= coalesce($2::timestamptz, 'infinity') AS several,
           {PERIOD("coalesce(a.assigned_at, e.occurred_at)")} AS period
    FROM ({{}}) AS e
    LEFT JOIN exp.assignments AS a ON a.experiment_id = $1 AND a.unit_id = e.seen_as
    WHERE e.user_id <> ALL($3::text[]) AND NOT ({BEFORE_START}) AND NOT ({LATE})
"""
_ANONYMOUS = """
    SELECT (SELECT min(user_id) FROM exp.exposures WHERE experiment_id = $1 AND user_id >= 'anon_')
               ^@ 'anon_',
           array(SELECT unit_id FROM exp.links WHERE anonymous_id = ANY($2))
"""


class Exposed(Struct, frozen=True):
    """This holds the queries for everyone who was exposed and for those who count.

    Both take the `arguments`. `excluded` has the excluded ids, and the users they are linked to.
    """

    everyone: str
    counted: str
    arguments: tuple[object, ...]
    excluded: list[str]


async def begin_report(connection: Connection, scope: ExposureScope) -> Exposed:
    anonymous = [unit_id for unit_id in scope.excluded if unit_id.startswith("anon_")]
    [(has_anonymous, owners)] = await connection.fetch(_ANONYMOUS, scope.experiment_id, anonymous)
    await connection.execute(PLANNING)
    everyone = _EACH_PERSON if has_anonymous else _EACH_ID
    excluded = [*scope.excluded, *owners]
    arguments = scope.experiment_id, scope.until, excluded, scope.since, scope.period_starts
    return Exposed(everyone, _COUNTED.format(everyone), arguments, excluded)
