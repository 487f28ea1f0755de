"""The units of a query, for an `events` adapter that keeps its events elsewhere."""

from collections.abc import AsyncIterator, Sequence
from typing import Any

import msgspec
from asyncpg import Record

from adapters.postgres.database import Connection, Database
from adapters.postgres.exposed import MICROSECONDS, PERIOD, PERSON, begin_report
from adapters.postgres.paging import BoundSql, copy_of, pages_of
from domain.ports import AggregateQuery, Conversion, Exposure, Member, MergedId

EACH_MERGED_ID = """
    jsonb_to_recordset(merged_ids)
        AS m (unit_id text, variant_id uuid, period int, exposed_at timestamptz)
"""
# A user's own id has no time of linking.
_LINKED_AT = "link_times[array_position(anonymous_ids, {})]".format
_BASELINE_IDS = f"""
    CASE WHEN {_LINKED_AT("seen_as")} > entered_at THEN ARRAY[seen_as]
         WHEN last_linked_at > entered_at THEN user_id || ARRAY(
             SELECT id FROM unnest(anonymous_ids, link_times) AS link (id, at)
             WHERE at <= entered_at
         ) END
"""
_ASSIGNED_AT = "(SELECT assigned_at FROM exp.assignments WHERE experiment_id = $1 AND unit_id = id)"
_MERGED_IDS = f"""
    CASE WHEN later_ids IS NOT NULL THEN (
        SELECT jsonb_agg(jsonb_build_object(
            'unit_id', id, 'variant_id', arm, 'exposed_at', at,
            'period', {PERIOD(f"coalesce({_ASSIGNED_AT}, at)")}
        ))
        FROM jsonb_to_recordset(later_ids) AS later (id text, arm uuid, at timestamptz)
        WHERE at < greatest({_LINKED_AT("id")}, {_LINKED_AT("seen_as")})
          AND arm = ANY($6::uuid[]) AND at <= coalesce($2::timestamptz, 'infinity')
    ) END
"""
# They take the scope's arguments, the variants, and the names of conversions.
_MEMBERS = f"""
    SELECT user_id AS unit_id, variant_id, period, entered_at, occurred_at AS exposed_at,
           attributes, dated, anonymous_ids,
           {_BASELINE_IDS} AS baseline_ids, {_MERGED_IDS} AS merged_ids
    FROM ({{}}) AS exposed LEFT JOIN LATERAL (
        SELECT array_agg(anonymous_id) AS anonymous_ids,
               array_agg(linked_at) AS link_times, max(linked_at) AS last_linked_at
        FROM exp.links WHERE unit_id = user_id AND EXISTS (SELECT FROM exp.links) GROUP BY unit_id
    ) AS linked ON true
    WHERE variant_id = ANY($6::uuid[])
"""
CONVERSIONS = f"""
    SELECT {PERSON} AS unit_id, user_id AS sent_as, metric AS name, value, occurred_at, from_device
    FROM exp.conversions WHERE experiment_id = $1 AND metric = ANY($7::text[])
"""
_WHOLE = f"""
    ({{members}}) AS members
    LEFT JOIN (
        SELECT unit_id, {{conversions}} AS conversions FROM ({CONVERSIONS}) AS own GROUP BY unit_id
    ) AS own USING (unit_id)
"""
_COLUMNS = """
    unit_id, variant_id::text, period, entered_at, exposed_at, attributes, anonymous_ids, dated,
    baseline_ids, merged_ids, conversions
"""
_SENT_AS = "nullif(sent_as, unit_id)"
_CONVERSION_ROWS = f"array_agg((name, value, occurred_at, from_device, {_SENT_AS}))"
# As `member_lines` has them.
_CELLS = f"""
    row_number() OVER () - 1, unit_id, array_position($6, variant_id) - 1, period,
    {MICROSECONDS("entered_at")}, {MICROSECONDS("exposed_at")},
    {{segments}}, {{attributes}}, to_json(anonymous_ids), conversions, to_json(baseline_ids),
    CASE WHEN merged_ids IS NOT NULL THEN (
        SELECT json_agg(json_build_array(
            m.unit_id, array_position($6, m.variant_id) - 1, m.period,
            {MICROSECONDS("m.exposed_at")}
        ))
        FROM {EACH_MERGED_ID}
    ) END
"""
_CONVERSION_ARRAYS = f"""
    json_agg(json_build_array(
        name, value, {MICROSECONDS("occurred_at")}, from_device, coalesce({_SENT_AS}, '')
    ))
"""
_EXPOSURES_OF = """
    SELECT experiment_id::text, variant_id::text, occurred_at, dated, elsewhere_at,
           awaits_assignment, attributes, needs_assignment
    FROM exp.exposures WHERE user_id = $1 AND experiment_id = ANY($2)
"""
_read_merged_ids = msgspec.json.Decoder(tuple[MergedId, ...]).decode


class PostgresCohorts:
    """This lists the units that count in an experiment, with their conversions."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def members(self, query: AggregateQuery) -> AsyncIterator[list[Member]]:
        async def statement(connection: Connection) -> BoundSql:
            members, arguments = await members_of(connection, query)
            whole = _WHOLE.format(members=members, conversions=_CONVERSION_ROWS)
            return f"SELECT {_COLUMNS} FROM {whole}", arguments

        return pages_of(self._database, Member, statement, _member)

    def member_lines(
        self, query: AggregateQuery, with_attributes: bool, is_bulk: bool
    ) -> AsyncIterator[bytes]:
        async def statement(connection: Connection) -> BoundSql:
            members, arguments = await members_of(connection, query)
            # Ids come in no order, so a merge would read both tables at random.
            await connection.execute("SET LOCAL enable_mergejoin = off")
            positions = range(len(arguments) + 1, len(arguments) + 1 + len(query.segments))
            texts = ", ".join(f"attributes ->> ${position}::text" for position in positions)
            cells = _CELLS.format(
                segments=f"json_build_array({texts})" if texts else "NULL",
                attributes="attributes" if with_attributes else "NULL",
            )
            whole = _WHOLE.format(members=members, conversions=_CONVERSION_ARRAYS)
            return f"SELECT {cells} FROM {whole}", [*arguments, *query.segments]

        return copy_of(self._database, statement, "bulk" if is_bulk else "report")

    async def exposures_of(
        self, unit_id: str, experiment_ids: Sequence[str]
    ) -> dict[str, Exposure]:
        rows = await self._database.fetch(_EXPOSURES_OF, unit_id, experiment_ids, lane="batch")
        return {row["experiment_id"]: _exposure(unit_id, row) for row in rows}


async def members_of(connection: Connection, query: AggregateQuery) -> BoundSql:
    exposed = await begin_report(connection, query.scope)
    # Links and events are looked up for each unit. If a few ids have most of a table's rows, the
    # planner would read the whole table each time.
    await connection.execute("SET LOCAL enable_seqscan = off")
    arguments = [*exposed.arguments, query.variant_ids, query.conversion_names]
    return _MEMBERS.format(exposed.counted), arguments


def _member(row: Record) -> Member:
    fields: dict[str, Any] = dict(
        row,
        attributes=msgspec.json.decode(row["attributes"] or "{}"),
        anonymous_ids=row["anonymous_ids"] or (),
        merged_ids=_read_merged_ids(row["merged_ids"]) if row["merged_ids"] else (),
    )
    conversions = fields.pop("conversions") or ()
    member = Member(from_backends=[], from_devices=[], **fields)
    for name, value, occurred_at, from_device, sent_as in conversions:
        own = member.from_devices if from_device else member.from_backends
        own.append(Conversion(member.unit_id, name, value, None, occurred_at, sent_as))
    return member


def _exposure(unit_id: str, row: Record) -> Exposure:
    fields = dict(row, attributes=msgspec.json.decode(row["attributes"] or "null"))
    del fields["experiment_id"]
    return Exposure(unit_id, **fields)
