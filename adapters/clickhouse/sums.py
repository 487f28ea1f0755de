"""The answer to a question. The store's units are sent over, into temporary tables."""

from collections.abc import AsyncIterator, Sequence
from datetime import datetime, timedelta

from msgspec import json

from adapters.clickhouse.connection import Session
from adapters.clickhouse.table import partitions
from adapters.support.epoch import microseconds, time_of
from adapters.support.member_lines import blocks_of
from adapters.support.sums_sql import Group, SumsSql, named, or_zero
from domain.measurement.tracked import DAY
from domain.ports import CURRENCY, SEGMENT_VALUES, Cohorts, Question, Sums, UnitRow

TABLES = ("members", "units", "commonest")
PAGE_SIZE = 5000

# As `member_lines` has them. A null arrives as empty text.
_MEMBERS = """
    CREATE TEMPORARY TABLE members (
        person UInt32, unit_id String, variant UInt8, period UInt32,
        entered_at Int64, exposed_at Int64,
        segment_texts String, attributes String, anonymous_ids String, conversions String,
        baseline_ids String, merged_ids String
    ) ENGINE = Memory
"""
_ACTIVE_MEMBERS = """
    INSERT INTO members (person, unit_id, entered_at, exposed_at)
    SELECT row_number() OVER () - 1, unit_id, first, first FROM (
        SELECT unit_id, min(occurred_at) AS first FROM events FINAL
        WHERE unit_type = {unit_type} AND _partition_id IN {partitions}
          AND occurred_at BETWEEN {since} AND {until}
        GROUP BY unit_id
    )
"""
_OVERVIEW = """
    SELECT count(), min(entered_at), countIf(anonymous_ids != ''), countIf(merged_ids != '')
    FROM members
"""
_ALL_IDS = "arrayPushBack(JSONExtract(anonymous_ids, 'Array(String)'), unit_id)"
_MERGED = "JSONExtract(merged_ids, 'Array(Tuple(String, UInt8, UInt32, Int64))')"
# Part 0 is the whole person. A merged one is there once more in parts: as part 1 without their
# merged ids, and from part 2 on as each of those.
_PARTS = f"""
    SELECT person, toUInt32(0) AS part, unit_id, variant, period, exposed_at, attributes,
           segment_texts, merged_ids != '' AS is_merged
    FROM members
    UNION ALL
    SELECT person, toUInt32(place), each.1, each.2, each.3, each.4, '', '', 0
    FROM (
        SELECT person, arrayPushFront({_MERGED}, (unit_id, variant, period, exposed_at)) AS parts
        FROM members WHERE merged_ids != ''
    ) ARRAY JOIN parts AS each, arrayEnumerate(parts) AS place
"""
# These two say, for each id, whose values and baselines read its events.
_UNLINKED = """
    SELECT unit_id AS sent_as, person, toUInt32(0) AS part, entered_at, exposed_at,
           true AS is_outcome, true AS is_history
    FROM members WHERE anonymous_ids = ''
"""
_LINKED = f"""
    SELECT sent_as, person, toUInt32(0) AS part, entered_at, exposed_at, true AS is_outcome,
           toBool(baseline_ids = '') AS is_history, sent_as = unit_id AS is_own
    FROM (SELECT * FROM members WHERE anonymous_ids != '') ARRAY JOIN {_ALL_IDS} AS sent_as
    UNION ALL
    SELECT sent_as, person, toUInt32(0), entered_at, exposed_at, false, true, sent_as = unit_id
    FROM members ARRAY JOIN JSONExtract(baseline_ids, 'Array(String)') AS sent_as
    UNION ALL
    SELECT sent_as, person, greatest(p.part, 1), entered_at,
           if(p.part > 1, p.exposed_at, each_id.exposed_at), true, false, is_own
    FROM (
        SELECT sent_as, person, entered_at, exposed_at, sent_as = unit_id AS is_own
        FROM (SELECT * FROM members WHERE merged_ids != '') ARRAY JOIN {_ALL_IDS} AS sent_as
    ) AS each_id
    LEFT JOIN (SELECT unit_id, part, exposed_at FROM ({_PARTS}) WHERE part > 1) AS p
        ON p.unit_id = sent_as
"""
_READER = "person, part, entered_at, exposed_at, is_outcome, is_history"
_FACT = "f.name, f.value, f.occurred_at, f.from_device, f.texts, f.streamed_at"
# By their ids, partitions are left out before FINAL, which a condition on the time may not be.
_EVENTS = f"""
    SELECT {_READER}, {_FACT} FROM events AS f FINAL
    GLOBAL JOIN ({{ids}}) AS m ON f.unit_id = m.sent_as
    WHERE f.name IN {{names}} AND f.unit_type = {{unit_type}} AND f._partition_id IN {{partitions}}
"""
# `events_of_person`
_OF_LINKED = """
    ORDER BY is_own DESC, from_device, occurred_at, sent_as
    LIMIT 1 BY person, part > 0, is_outcome, name, f.id
"""
_CONVERSIONS = f"""
    SELECT {_READER}, {_FACT} FROM (
        SELECT if(own.5 = '', unit_id, own.5) AS sent_as, own.1 AS name, own.2 AS value,
               own.3 AS occurred_at, own.4 AS from_device,
               CAST(map() AS Map(String, String)) AS texts,
               CAST(NULL AS Nullable(Int64)) AS streamed_at
        FROM (SELECT unit_id, conversions FROM members WHERE conversions != '')
        ARRAY JOIN
            JSONExtract(conversions, 'Array(Tuple(String, Float64, Int64, Bool, String))') AS own
    ) AS f JOIN ({{ids}}) AS m USING (sent_as)
"""
_UNITS = f"""
    CREATE TEMPORARY TABLE units ENGINE = Memory AS
    SELECT unit_id, person, part, is_merged, period, variant, exposed_at, attributes, {{columns}},
           JSONExtract(segment_texts, 'Array(Nullable(String))') AS segments
    FROM ({_PARTS}) AS parts LEFT JOIN (
        SELECT person, part, {{totals}} FROM ({{facts}}) AS f GROUP BY person, part
    ) AS totals USING (person, part)
"""
_ROWS = """
    SELECT unit_id, variant, period, exposed_at, if(attributes = '', '{{}}', attributes),
           array({numbers})
    FROM units WHERE part = 0 AND person BETWEEN {first} AND {last}
"""
_LIMITS = "SELECT min(exposed_at), {} FROM units WHERE part = 0"
_COMMONEST = f"""
    CREATE TEMPORARY TABLE commonest ENGINE = Memory AS
    SELECT place, assumeNotNull(text) AS chosen
    FROM units ARRAY JOIN arrayEnumerate(segments) AS place, segments AS text
    WHERE text IS NOT NULL GROUP BY place, chosen
    ORDER BY count() DESC, chosen LIMIT {SEGMENT_VALUES} BY place
"""
# Place 0 stands for all the units, and place -1 for all of them unmerged.
_SUMS = """
    WITH {limits}
    SELECT period, variant, place,
           if(text IS NOT NULL AND (place, assumeNotNull(text)) IN commonest, text, NULL)
           AS segment, place > 0 AND text IS NULL AS missing, {sums}
    FROM units
    ARRAY JOIN range(-1, toInt32(length(segments)) + 1) AS place,
               arrayConcat([NULL, NULL], segments) AS text
    WHERE if(place < 0, {has_merges} AND NOT is_merged, part = 0)
    GROUP BY period, variant, place, segment, missing
"""


class Analysis(SumsSql):
    """It takes its members from one source, and then gives either `cells` or `rows`, once."""

    double = "Float64"
    # The limits are fetched first and become constants, since each subquery takes long to analyse.
    limit = "{}"
    currency = f"upper(nullIf(f.texts['{CURRENCY}'], ''))"
    is_at_midnight = f"f.occurred_at % {microseconds(DAY)} = 0"

    def __init__(self, question: Question, session: Session) -> None:
        super().__init__(question)
        self._session = session
        self._parameters: dict[str, object] = {}

    async def take_members(self, cohorts: Cohorts, *, with_attributes: bool) -> None:
        blocks = blocks_of(cohorts, self.question, with_attributes)
        # A session ends after an idle minute, and the store may take longer over its first block.
        block = await anext(blocks, None)
        await self._run(_MEMBERS)
        while block is not None:
            await self._session.insert_lines("members", block)
            block = await anext(blocks, None)

    async def take_active_units(self) -> None:
        assert self.question.scope.since
        since, until = microseconds(self.question.scope.since), microseconds(self.until)
        await self._run(_MEMBERS)
        await self._run(
            _ACTIVE_MEMBERS.format(
                unit_type=self.given(self.question.unit_type),
                partitions=self.given(partitions(since, until)),
                since=since,
                until=until,
            )
        )

    async def cells(self) -> list[Sums]:
        sums = []
        for measure in self.question.measures:
            sums.append(f"array({', '.join(self.sums(measure))})::Array(Nullable(Float64))")
            sums.append(f"array({', '.join(self.currencies(measure))})")
        _, merged = await self._make_units()
        limits_sql = _LIMITS.format(", ".join(self.limits))
        [(first_exposed_at, *limits)] = await self._session.fetch(limits_sql, self._parameters)
        await self._run(_COMMONEST)
        sql = _SUMS.format(
            limits=", ".join(named("limit", map(self._constant, limits))),
            sums=", ".join(sums),
            has_merges=int(merged > 0),
        )
        rows = await self._session.fetch(sql, self._parameters)
        return self.answer([self._group(first_exposed_at, *row) for row in rows])

    def _constant(self, value: str | float | None) -> str:
        """A null is the mean of no units, which nothing reads."""
        if isinstance(value, str):
            return self.given(value)
        return f"toFloat64({float(value or 0)!r})"

    def _group(
        self,
        first_exposed_at: int,
        period: int,
        variant: int,
        place: int,
        value: str | None,
        missing: int,
        *measures: object,
    ) -> Group:
        attribute = self.question.segments[place - 1] if place > 0 else None
        variant_id, first = self.question.variant_ids[variant], time_of(first_exposed_at)
        segment = attribute, value, bool(missing)
        return Group(period, variant_id, *segment, place < 0, first, measures)

    async def rows(self) -> AsyncIterator[list[UnitRow]]:
        numbers, variant_ids = ", ".join(self.columns()), self.question.variant_ids
        people, _ = await self._make_units()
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

    def nth_smallest(self, rank: str, of: str, condition: str) -> str:
        return f"arraySort(groupArrayIf({of}, {condition}))[toUInt64({rank})]"

    def cross_product(self, a: str, b: str, condition: str) -> str:
        return f"covarPopStableIf({a}, {b}, {condition}) * countIf({condition})"

    async def _make_units(self) -> tuple[int, int]:
        """It gives their number, and that of the merged ones."""
        [(people, earliest, linked, merged)] = await self._session.fetch(_OVERVIEW)
        until = microseconds(self.until)
        since = (earliest if people else until) - microseconds(self.question.lookback)
        wanted = {
            "names": self.given(self.question.event_names),
            "unit_type": self.given(self.question.unit_type),
            "partitions": self.given(partitions(since, until)),
        }
        facts = [_EVENTS.format(ids=_UNLINKED, **wanted)]
        facts.append(_CONVERSIONS.format(ids=f"{_UNLINKED} AND conversions != ''"))
        if linked:
            facts.append(_EVENTS.format(ids=_LINKED, **wanted) + _OF_LINKED)
            facts.append(_CONVERSIONS.format(ids=_LINKED))
        totals = named("total", self.totals.values()) + named("t", self.texts.values())
        numbers = named("n", (or_zero(f"total{place}") for place in range(len(self.totals))))
        await self._run(
            _UNITS.format(
                facts=" UNION ALL ".join(f"({each})" for each in facts),
                totals=", ".join(totals),
                columns=", ".join([*numbers, *(f"t{place}" for place in range(len(self.texts)))]),
            )
        )
        return int(people), int(merged)

    async def _run(self, sql: str) -> None:
        await self._session.run(sql, self._parameters)
