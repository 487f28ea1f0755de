"""Tracked events: one set-based statement for a batch."""

from collections.abc import Sequence

from msgspec.json import decode

from adapters.postgres.arrays import array_text, json_array_text
from adapters.postgres.cohorts import CONVERSIONS, MEMBERS, PostgresCohorts, cohort_arguments
from adapters.postgres.database import Connection, Database
from adapters.postgres.reports import PLANNING
from adapters.postgres.sums import SumsQuery
from domain.json_values import encode
from domain.ports import Cohorts, Event, EventName, Question, Sums, without_repeats

# The update is `winning_copy`.
_ADD = """
    INSERT INTO exp.events AS first (digest, unit_type, unit_id, name, id, value, occurred_at,
                                     properties, from_device, streamed_at)
    SELECT substr(sha256(convert_to(concat_ws(chr(31), unit_type, name, id), 'UTF8')), 1, 16), *
    FROM (
        SELECT unnest($1::text::text[]) AS unit_type, unnest($2::text::text[]),
               unnest($3::text::text[]) AS name, unnest($4::text::text[]) AS id,
               unnest($5::text::float8[]), unnest($6::text::timestamptz[]),
               unnest($7::text::jsonb[]), unnest($8::text::boolean[]),
               unnest($9::text::timestamptz[])
    ) AS sent
    ON CONFLICT (unit_id, digest) DO UPDATE
    SET (value, occurred_at, properties, from_device, streamed_at) =
        (excluded.value, excluded.occurred_at, excluded.properties, false, excluded.streamed_at)
    WHERE first.from_device AND NOT excluded.from_device
"""
_NAMES = """
    SELECT * FROM (
        SELECT name, count(*), max(occurred_at) FROM exp.events
        GROUP BY name ORDER BY count DESC, name LIMIT $1
    ) AS commonest ORDER BY name
"""
_RECENT = """
    SELECT unit_type, unit_id, name, id, value, occurred_at, properties, from_device, streamed_at
    FROM exp.events WHERE unit_type = $1 AND unit_id = $2 ORDER BY occurred_at DESC LIMIT $3
"""
# For the units of a store that is not this database.
_GIVEN_MEMBERS = """
    SELECT * FROM json_to_recordset($1::json) AS members (
        unit_id text, variant_id uuid, period int, entered_at timestamptz, exposed_at timestamptz,
        attributes jsonb
    )
"""
_GIVEN_CONVERSIONS = """
    SELECT unit_id, metric AS name, own.value, occurred_at, from_device
    FROM json_each($2::json) AS senders, CAST(senders.key AS boolean) AS from_device,
         json_to_recordset(senders.value)
             AS own (unit_id text, metric text, value float8, occurred_at timestamptz)
"""


class PostgresTrackedEvents:
    def __init__(self, database: Database, cohorts: Cohorts) -> None:
        self._database = database
        self._cohorts = cohorts

    async def add(self, events: Sequence[Event]) -> None:
        rows = without_repeats(events)
        await self._database.fetch(
            _ADD,
            array_text([row.unit_type for row in rows]),
            array_text([row.unit_id for row in rows]),
            array_text([row.name for row in rows]),
            array_text([row.id for row in rows]),
            array_text([row.value for row in rows]),
            array_text([row.occurred_at for row in rows]),
            json_array_text([row.properties for row in rows]),
            array_text([row.from_device for row in rows]),
            array_text([row.streamed_at for row in rows]),
            lane="batch",
        )

    async def names(self, limit: int) -> list[EventName]:
        return [EventName(*row) for row in await self._database.fetch(_NAMES, limit, lane="report")]

    async def recent(self, unit_type: str, unit_id: str, limit: int) -> list[Event]:
        rows = await self._database.fetch(_RECENT, unit_type, unit_id, limit, lane="batch")
        return [Event(**dict(row, properties=decode(row["properties"] or "null"))) for row in rows]

    async def sums(self, question: Question) -> list[Sums]:
        if isinstance(self._cohorts, PostgresCohorts):
            query = SumsQuery(question, MEMBERS, CONVERSIONS, cohort_arguments(question))
        else:
            members = [member async for page in self._cohorts.members(question) for member in page]
            by_sender = {
                "true": [each for member in members for each in member.from_devices],
                "false": [each for member in members for each in member.from_backends],
            }
            given = [encode(members).decode(), encode(by_sender).decode()]
            query = SumsQuery(question, _GIVEN_MEMBERS, _GIVEN_CONVERSIONS, given)

        async def work(connection: Connection) -> list[Sums]:
            await connection.execute(PLANNING)
            return query.answer(await connection.fetch(query.sql, *query.arguments))

        return await self._database.snapshot(work, "report")
