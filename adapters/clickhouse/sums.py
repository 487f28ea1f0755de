"""The answer to a question. The store's units are sent over, into temporary tables."""

from collections.abc import AsyncIterator, Sequence
from datetime import datetime, timedelta

from msgspec import json

from adapters.clickhouse.connection import Session
from adapters.clickhouse.table import microseconds, partitions, time_of
from adapters.support.sums_sql import SumsSql, named, or_zero
from domain.ports import SEGMENT_VALUES, Member, Question, Sums, UnitRow, as_text

TABLES = ("members", "own", "units", "limits", "commonest")
PAGE_SIZE = 5000

_SCHEMAS = {
    # A row for each of a person's ids. `segments` has the text of each attribute, or null.
    "members": "unit_id String, person UInt32, is_own Bool, is_linked Bool, entered_at Int64, "
    "exposed_at Int64, period UInt32, variant UInt8, segments Array(Nullable(String)), "
    "attributes String",
    "own": "unit_id String, name String, value Float64, occurred_at Int64, from_device Bool",
}
_FACT = "f.name, f.value, f.occurred_at, f.from_device, f.texts, f.streamed_at"
# By their ids, partitions are left out before FINAL, which a condition on the time may not be.
_EVENTS = f"""
    SELECT person, entered_at, exposed_at, {_FACT} FROM events AS f FINAL
    GLOBAL JOIN (SELECT * FROM members WHERE is_linked = {{linked}}) AS m ON f.unit_id = m.unit_id
    WHERE f.name IN {{names}} AND f.unit_type = {{unit_type}} AND f._partition_id IN {{partitions}}
"""
# `events_of_person`
_OF_LINKED = " ORDER BY is_own DESC, from_device, occurred_at LIMIT 1 BY person, name, f.id"
_OWN = """
    SELECT person, entered_at, exposed_at, name, value, occurred_at, from_device,
           CAST(map() AS Map(String, String)) AS texts, CAST(NULL AS Nullable(Int64)) AS streamed_at
    FROM members JOIN own USING (unit_id)
"""
_UNITS = """
    CREATE TEMPORARY TABLE units ENGINE = Memory AS
    SELECT unit_id, person, period, variant, exposed_at, segments, attributes, {numbers}
    FROM members
    LEFT JOIN (SELECT person, {totals} FROM ({facts}) AS f GROUP BY person) AS totals USING (person)
    WHERE is_own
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
        self._unsent: dict[str, list[tuple[object, ...]]] = {table: [] for table in _SCHEMAS}
        self._earliest, self._people, self._has_links = microseconds(self.until), 0, False

    async def cells(self, members: AsyncIterator[list[Member]]) -> list[Sums]:
        sums = [", ".join(self.sums(measure)) for measure in self.question.measures]
        await self._make_units(members, with_attributes=False)
        limits = f"SELECT {named('limit', self.limits)} FROM units"
        await self._run(f"CREATE TEMPORARY TABLE limits ENGINE = Memory AS {limits}")
        await self._run(_COMMONEST)
        sql = _SUMS.format(
            sums=", ".join(f"array({each})::Array(Nullable(Float64))" for each in sums)
        )
        attributes, variant_ids = (None, *self.question.segments), self.question.variant_ids
        rows = await self._session.fetch(sql, self._parameters)
        return self.answer([(p, variant_ids[v], attributes[at], *rest) for p, v, at, *rest in rows])

    async def rows(self, members: AsyncIterator[list[Member]]) -> AsyncIterator[list[UnitRow]]:
        numbers, variant_ids = ", ".join(self.columns()), self.question.variant_ids
        await self._make_units(members, with_attributes=True)
        for first in range(0, self._people, PAGE_SIZE):
            rows = await self._session.fetch(
                f"SELECT unit_id, variant, period, exposed_at, attributes, array({numbers}) "
                f"FROM units WHERE person BETWEEN {first} AND {first + PAGE_SIZE - 1}"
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

    async def _make_units(
        self, members: AsyncIterator[list[Member]], with_attributes: bool
    ) -> None:
        # A session ends after an idle minute, and the store may take longer over its first page.
        first: list[Member] = await anext(members, [])
        for table, columns in _SCHEMAS.items():
            await self._run(f"CREATE TEMPORARY TABLE {table} ({columns}) ENGINE = Memory")
        self._take(first, with_attributes)
        async for page in members:
            self._take(page, with_attributes)
            if sum(map(len, self._unsent.values())) >= 5 * PAGE_SIZE:
                await self._send()
        await self._send()

        since = self._earliest - microseconds(self.question.longest_baseline)
        wanted = {
            "names": self.given(self.question.event_names),
            "unit_type": self.given(self.question.unit_type),
            "partitions": self.given(partitions(since, microseconds(self.until))),
        }
        facts = [_EVENTS.format(linked="false", **wanted), _OWN]
        facts += [_EVENTS.format(linked="true", **wanted) + _OF_LINKED] * self._has_links
        await self._run(
            _UNITS.format(
                facts=" UNION ALL ".join(f"({each})" for each in facts),
                totals=named("total", self.totals.values()),
                numbers=named("n", (or_zero(f"total{place}") for place in range(len(self.totals)))),
            )
        )

    def _take(self, page: list[Member], with_attributes: bool) -> None:
        segments = self.question.segments
        places = {variant_id: place for place, variant_id in enumerate(self.question.variant_ids)}
        members, own = self._unsent["members"], self._unsent["own"]
        for person, m in enumerate(page, self._people):
            has, exposed_at = m.attributes, microseconds(m.exposed_at)
            row = (
                m.unit_id,
                person,
                True,
                bool(m.anonymous_ids),
                exposed_at if m.entered_at == m.exposed_at else microseconds(m.entered_at),
                exposed_at,
                m.period,
                places[m.variant_id],
                segments and [as_text(has[name]) if name in has else None for name in segments],
                json.encode(has).decode() if with_attributes else "",
            )
            members.append(row)
            if m.anonymous_ids:
                self._has_links = True
                members += [(unit_id, person, False, *row[3:]) for unit_id in m.anonymous_ids]
            if m.from_backends or m.from_devices:
                own += [
                    (m.unit_id, c.metric, c.value, microseconds(c.occurred_at), by_device)
                    for by_device, sent in ((False, m.from_backends), (True, m.from_devices))
                    for c in sent
                ]
        self._people += len(page)
        if page:
            self._earliest = min(self._earliest, microseconds(min(m.entered_at for m in page)))

    async def _send(self) -> None:
        for table, rows in self._unsent.items():
            if rows:
                await self._session.insert(table, rows)
                self._unsent[table] = []

    async def _run(self, sql: str) -> None:
        await self._session.run(sql, self._parameters)
