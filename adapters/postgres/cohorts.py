"""The units of a question, for an `events` adapter that keeps its events elsewhere."""

from collections.abc import AsyncIterator, Sequence

import msgspec

from adapters.postgres.database import Connection, Database
from adapters.postgres.reports import EXPOSED, PLANNING, arguments_of
from domain.ports import Conversion, Exposure, Member, Question

PAGE_SIZE = 50_000
# They take the scope's arguments, the variants, and the names of conversions.
MEMBERS = f"""
    SELECT user_id AS unit_id, variant_id, period, entered_at, occurred_at AS exposed_at, attributes
    FROM ({EXPOSED}) AS exposed WHERE variant_id = ANY($6::uuid[])
"""
CONVERSIONS = """
    SELECT user_id AS unit_id, metric AS name, value, occurred_at, from_device
    FROM exp.conversions WHERE experiment_id = $1 AND metric = ANY($7::text[])
"""
_PAGE = f"""
    SELECT unit_id, variant_id::text, period, entered_at, exposed_at, attributes, conversions
    FROM ({MEMBERS} AND user_id > $8 ORDER BY user_id LIMIT $9) AS page
    LEFT JOIN (
        SELECT unit_id, array_agg((name, value, occurred_at, from_device)) AS conversions
        FROM ({CONVERSIONS}) AS own WHERE unit_id > $8 GROUP BY unit_id
    ) AS own USING (unit_id)
    ORDER BY unit_id
"""
_EXPOSURES_OF = """
    SELECT experiment_id::text, attributes, variant_id::text, occurred_at, dated, elsewhere_at,
           awaits_assignment
    FROM exp.exposures WHERE user_id = $1 AND experiment_id = ANY($2)
"""


class PostgresCohorts:
    def __init__(self, database: Database) -> None:
        self._database = database

    async def members(self, question: Question) -> AsyncIterator[list[Member]]:
        after = ""
        while page := await self._page(question, after):
            yield page
            after = page[-1].unit_id

    async def exposures_of(
        self, unit_id: str, experiment_ids: Sequence[str]
    ) -> dict[str, Exposure]:
        rows = await self._database.fetch(_EXPOSURES_OF, unit_id, experiment_ids, lane="batch")
        return {
            id_: Exposure(unit_id, *rest, attributes=msgspec.json.decode(attributes or "null"))  # type: ignore[misc]
            for id_, attributes, *rest in rows
        }

    async def _page(self, question: Question, after: str) -> list[Member]:
        async def work(connection: Connection) -> list[Member]:
            await connection.execute(PLANNING)
            members = []
            rows = await connection.fetch(_PAGE, *cohort_arguments(question), after, PAGE_SIZE)
            for unit_id, variant_id, period, entered, exposed, attributes, conversions in rows:
                has = msgspec.json.decode(attributes or "{}")
                member = Member(unit_id, variant_id, period, entered, exposed, has, [], [])
                members.append(member)
                for name, value, occurred_at, from_device in conversions or ():
                    own = member.from_devices if from_device else member.from_backends
                    own.append(Conversion(unit_id, name, value, None, occurred_at))
            return members

        return await self._database.snapshot(work, "report")


def cohort_arguments(question: Question) -> list[object]:
    return [*arguments_of(question.scope), question.variant_ids, question.conversion_names]
