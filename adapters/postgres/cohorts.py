"""The units of a question, for an `events` adapter that keeps its events elsewhere."""

from collections.abc import AsyncIterator, Sequence

import msgspec
from asyncpg import Record

from adapters.postgres.database import Connection, Database
from adapters.postgres.exposed import PERSON, begin_report
from adapters.postgres.paging import Query, copy_of, pages_of
from domain.ports import Conversion, Exposure, Member, Question

# They take the scope's arguments, the variants, and the names of conversions.
_MEMBERS = """
    SELECT user_id AS unit_id, variant_id, period, entered_at, occurred_at AS exposed_at,
           attributes, dated
    FROM ({}) AS exposed WHERE variant_id = ANY($6::uuid[])
"""
CONVERSIONS = f"""
    SELECT {PERSON} AS unit_id, metric AS name, value, occurred_at, from_device
    FROM exp.conversions WHERE experiment_id = $1 AND metric = ANY($7::text[])
"""
_WHOLE = f"""
    ({{members}}) AS members
    LEFT JOIN (
        SELECT unit_id, {{conversions}} AS conversions FROM ({CONVERSIONS}) AS own GROUP BY unit_id
    ) AS own USING (unit_id)
    LEFT JOIN (
        SELECT unit_id, array_agg(anonymous_id) AS anonymous_ids FROM exp.links GROUP BY unit_id
    ) AS linked USING (unit_id)
"""
_COLUMNS = """
    unit_id, variant_id::text, period, entered_at, exposed_at, attributes, conversions,
    anonymous_ids, dated
"""
_CONVERSION_ROWS = "array_agg((name, value, occurred_at, from_device))"
# As `member_lines` has them.
_MICROSECONDS = "(extract(epoch FROM {}) * 1000000)::bigint".format
_CELLS = f"""
    row_number() OVER () - 1, unit_id, array_position($6, variant_id) - 1, period,
    {_MICROSECONDS("entered_at")}, {_MICROSECONDS("exposed_at")},
    {{segments}}, {{attributes}}, to_json(anonymous_ids), conversions
"""
_CONVERSION_ARRAYS = (
    f"json_agg(json_build_array(name, value, {_MICROSECONDS('occurred_at')}, from_device))"
)
_EXPOSURES_OF = """
    SELECT experiment_id::text, variant_id::text, occurred_at, dated, elsewhere_at,
           awaits_assignment, attributes, needs_assignment
    FROM exp.exposures WHERE user_id = $1 AND experiment_id = ANY($2)
"""


class PostgresCohorts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def members(self, question: Question) -> AsyncIterator[list[Member]]:
        async def query(connection: Connection) -> Query:
            members, arguments = await members_of(connection, question)
            whole = _WHOLE.format(members=members, conversions=_CONVERSION_ROWS)
            return f"SELECT {_COLUMNS} FROM {whole}", arguments

        return pages_of(self._database, Member, query, _member)

    def member_lines(self, question: Question, with_attributes: bool) -> AsyncIterator[bytes]:
        async def query(connection: Connection) -> Query:
            members, arguments = await members_of(connection, question)
            # Ids come in no order, so a merge would read both tables at random.
            await connection.execute("SET LOCAL enable_mergejoin = off")
            places = range(len(arguments) + 1, len(arguments) + 1 + len(question.segments))
            texts = ", ".join(f"attributes ->> ${place}::text" for place in places)
            cells = _CELLS.format(
                segments=f"json_build_array({texts})" if texts else "NULL",
                attributes="attributes" if with_attributes else "NULL",
            )
            whole = _WHOLE.format(members=members, conversions=_CONVERSION_ARRAYS)
            return f"SELECT {cells} FROM {whole}", [*arguments, *question.segments]

        return copy_of(self._database, query)

    async def exposures_of(
        self, unit_id: str, experiment_ids: Sequence[str]
    ) -> dict[str, Exposure]:
        rows = await self._database.fetch(_EXPOSURES_OF, unit_id, experiment_ids, lane="batch")
        return {row["experiment_id"]: _exposure(unit_id, row) for row in rows}


async def members_of(connection: Connection, question: Question) -> Query:
    exposed = await begin_report(connection, question.scope)
    arguments = [*exposed.arguments, question.variant_ids, question.conversion_names]
    return _MEMBERS.format(exposed.counted), arguments


def _member(row: Record) -> Member:
    unit_id, variant_id, period, entered, exposed, attributes, conversions, linked, dated = row
    has = msgspec.json.decode(attributes) if attributes else {}
    member = Member(unit_id, variant_id, period, entered, exposed, has, [], [], linked or (), dated)
    for name, value, occurred_at, from_device in conversions or ():
        own = member.from_devices if from_device else member.from_backends
        own.append(Conversion(unit_id, name, value, None, occurred_at))
    return member


def _exposure(unit_id: str, row: Record) -> Exposure:
    fields = dict(row, attributes=msgspec.json.decode(row["attributes"] or "null"))
    del fields["experiment_id"]
    return Exposure(unit_id, **fields)
