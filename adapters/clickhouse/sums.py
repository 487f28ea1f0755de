"""The answer to a question. The store's units are sent over, into temporary tables."""

from collections.abc import AsyncIterator, Sequence
from datetime import datetime, timedelta

from msgspec import json

from adapters.clickhouse.connection import Session
from adapters.clickhouse.table import partitions
from adapters.support.epoch import microseconds, time_of
from adapters.support.member_lines import blocks_of
from adapters.support.sums_sql import SumsSql, named, or_zero
from domain.ports import SEGMENT_VALUES, Cohorts, Question, Sums, UnitRow

TABLES = ("members", "units", "limits", "commonest")
PAGE_SIZE = 5000

# As `member_lines` has them. A null arrives as empty text.
_MEMBERS = """
    CREATE TEMPORARY TABLE members (
        person UInt32, unit_id String, variant UInt8, period UInt32,
        entered_at Int64, exposed_at Int64,
        segment_texts String, attributes String, anonymous_ids String, conversions String
    ) ENGINE = Memory
"""
_OVERVIEW = "SELECT count(), min(entered_at), countIf(anonymous_ids != '') FROM members"
_UNLINKED = "SELECT unit_id, person, entered_at, exposed_at FROM members WHERE anonymous_ids = ''"
_LINKED = """
    SELECT each_id AS unit_id, person, entered_at, exposed_at, each_id = own_id AS is_own
    FROM (SELECT * EXCEPT unit_id, unit_id AS own_id FROM members WHERE anonymous_ids != '')
    ARRAY JOIN arrayPushBack(JSONExtract(anonymous_ids, 'Array(String)'), own_id) AS each_id
"""
_FACT = "f.name, f.value, f.occurred_at, f.from_device, f.texts, f.streamed_at"
# By their ids, partitions are left out before FINAL, which a condition on the time may not be.
_EVENTS = f"""
    SELECT person, entered_at, exposed_at, {_FACT} FROM events AS f FINAL
    GLOBAL JOIN ({{ids}}) AS m ON f.unit_id = m.unit_id
    WHERE f.name IN {{names}} AND f.unit_type = {{unit_type}} AND f._partition_id IN {{partitions}}
"""
# `events_of_person`
_OF_LINKED = " ORDER BY is_own DESC, from_device, occurred_at LIMIT 1 BY person, name, f.id"
_OWN = """
    SELECT person, entered_at, exposed_at,
           own.1 AS name, own.2 AS value, own.3 AS occurred_at, own.4 AS from_device,
           CAST(map() AS Map(String, String)) AS texts, CAST(NULL AS Nullable(Int64)) AS streamed_at
    FROM (SELECT * FROM members WHERE conversions != '')
    ARRAY JOIN JSONExtract(conversions, 'Array(Tuple(String, Float64, Int64, Bool))') AS own
"""
_UNITS = """
    CREATE TEMPORARY TABLE units ENGINE = Memory AS
    SELECT unit_id, person, period, variant, exposed_at, attributes, {numbers},
           JSONExtract(segment_texts, 'Array(Nullable(String))') AS segments
    FROM members
    LEFT JOIN (SELECT person, {totals} FROM ({facts}) AS f GROUP BY person) AS totals USING (person)
"""
_ROWS = """
    SELECT unit_id, variant, period, exposed_at, if(attributes = '', '{{}}', attributes),
           array({numbers})
    FROM units WHERE person BETWEEN {first} AND {last}
"""
_COMMONEST = f"""
    CREATE TEMPORARY TABLE commonest ENGINE = Memory AS
    SELECT place, assumeNotNull(text) AS chosen
    FROM units ARRAY JOIN arrayEnumerate(segments) AS place, segments AS text
    WHERE text IS NOT NULL GROUP BY place, chosen
    ORDER BY count() DESC, chosen LIMIT {SEGMENT_VALUES} BY place
"""
# Place 0 stands for all the units.
_SUMS = """
    SELECT period, variant, place,
           if(text IS NOT NULL AND (place, assumeNotNull(text)) IN commonest, text, NULL)
           AS segment, {sums}
    FROM units
    ARRAY JOIN range(length(segments) + 1) AS place, arrayPushFront(segments, NULL) AS text
    GROUP BY period, variant, place, segment
"""


class Analysis(SumsSql):
    """It gives either `cells` or `rows`, once."""

    double = "Float64"

    def __init__(self, question: Question, session: Session) -> None:
        super().__init__(question)
        self._session = session
        self._parameters: dict[str, object] = {}

    async def cells(self, cohorts: Cohorts) -> list[Sums]:
        sums = [", ".join(self.sums(measure)) for measure in self.question.measures]
        await self._make_units(cohorts, with_attributes=False)
        limits = f"SELECT {named('limit', self.limits)} FROM units"
        await self._run(f"CREATE TEMPORARY TABLE limits ENGINE = Memory AS {limits}")
        await self._run(_COMMONEST)
        sql = _SUMS.format(
            sums=", ".join(f"array({each})::Array(Nullable(Float64))" for each in sums)
        )
        attributes, variant_ids = (None, *self.question.segments), self.question.variant_ids
        rows = await self._session.fetch(sql, self._parameters)
        return self.answer([(p, variant_ids[v], attributes[at], *rest) for p, v, at, *rest in rows])

    async def rows(self, cohorts: Cohorts) -> AsyncIterator[list[UnitRow]]:
        numbers, variant_ids = ", ".join(self.columns()), self.question.variant_ids
        people = await self._make_units(cohorts, with_attributes=bool(self.question.segments))
        for first in range(0, people, PAGE_SIZE):
            rows = await self._session.fetch(
                _ROWS.format(numbers=numbers, first=first, last=first + PAGE_SIZE - 1)
            )
            yield [
                UnitRow(unit, variant_ids[v], p, time_of(at), json.decode(has), [*map(float, each)])
                for unit, v, p, at, has, each in rows
            ]

    def given(self, value: str | float | Sequence[str]) -> str:
        """Each value once, since a server takes only so many."""
        value = list(value) if isinstance(value, tuple) else value
        known = (name for name, each in self._parameters.items() if each == value)
        self._parameters[name := next(known, f"p{len(self._parameters)}")] = value
        kind = "String" if isinstance(value, str) else "Array(String)"
        return f"{{{name}:{'Float64' if isinstance(value, int | float) else kind}}}"

    def time(self, moment: datetime) -> str:
        return str(microseconds(moment))

    def length(self, of_time: timedelta) -> str:
        return str(microseconds(of_time))

    def has_property(self, key: str, choices: str) -> str:
        return f"mapContains(f.texts, {key}) AND has({choices}, f.texts[{key}])"

    def percentile(self, share: str, of: str, condition: str) -> str:
        place = f"toUInt64(ceil({share} * countIf({condition})))"
        return f"arraySort(groupArrayIf({of}, {condition}))[greatest({place}, 1)]"

    def cross_product(self, a: str, b: str, condition: str) -> str:
        return f"covarPopStableIf({a}, {b}, {condition}) * countIf({condition})"

    async def _make_units(self, cohorts: Cohorts, with_attributes: bool) -> int:
        """It gives their number."""
        blocks = blocks_of(cohorts, self.question, with_attributes)
        # A session ends after an idle minute, and the store may take longer over its first block.
        block = await anext(blocks, None)
        await self._run(_MEMBERS)
        while block is not None:
            await self._session.insert_lines("members", block)
            block = await anext(blocks, None)

        [(people, earliest, linked)] = await self._session.fetch(_OVERVIEW)
        until = microseconds(self.until)
        since = (earliest if people else until) - microseconds(self.question.longest_baseline)
        wanted = {
            "names": self.given(self.question.event_names),
            "unit_type": self.given(self.question.unit_type),
            "partitions": self.given(partitions(since, until)),
        }
        facts = [_EVENTS.format(ids=_UNLINKED, **wanted), _OWN]
        if linked:
            facts.append(_EVENTS.format(ids=_LINKED, **wanted) + _OF_LINKED)
        await self._run(
            _UNITS.format(
                facts=" UNION ALL ".join(f"({each})" for each in facts),
                totals=named("total", self.totals.values()),
                numbers=named("n", (or_zero(f"total{place}") for place in range(len(self.totals)))),
            )
        )
        return int(people)

    async def _run(self, sql: str) -> None:
        await self._session.run(sql, self._parameters)
