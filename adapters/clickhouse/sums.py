"""The SQL for a query. It reads the external tables that `analysis` sends with it."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from adapters.clickhouse.connection import ExternalTable, union
from adapters.clickhouse.members import Overview
from adapters.support.epoch import microseconds, time_of
from adapters.support.sums_sql import Group, SumsSql, named, or_zero
from domain.measurement.events import MAX_VALUE
from domain.measurement.properties import NUMBER_PATTERN
from domain.measurement.tracked import DAY
from domain.ports import CURRENCY, SEGMENT_VALUES, AggregateQuery

PAGE_SIZE = 5000
# A server takes 1,000 fields of 128 KiB each. The query is one field, and so is each parameter.
# The rest is left for settings, and for the names and descriptions of external tables.
_MAX_SQL_LENGTH = 120_000
_MAX_PARAMETERS = 700

_ALL_IDS = "arrayPushBack(JSONExtract(anonymous_ids, 'Array(String)'), unit_id)"
_MERGED = "JSONExtract(merged_ids, 'Array(Tuple(String, UInt8, UInt32, Int64))')"
# Part 0 is the whole person. A merged one is there once more in parts: as part 1 without their
# merged ids, and from part 2 on as each of those.
_PARTS = f"""
    SELECT person, toUInt32(0) AS part, unit_id, variant, period, exposed_at, attributes,
           segment_texts, merged_ids != '' AS is_merged
    FROM members
    UNION ALL
    SELECT person, toUInt32(part_number), each.1, each.2, each.3, each.4, '', '', 0
    FROM (
        SELECT person, arrayPushFront({_MERGED}, (unit_id, variant, period, exposed_at)) AS parts
        FROM members WHERE merged_ids != ''
    ) ARRAY JOIN parts AS each, arrayEnumerate(parts) AS part_number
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
# The sorting key then lets the server skip the blocks that hold none of these ids.
_OF_IDS = "AND f.unit_id GLOBAL IN (SELECT sent_as FROM ({}))"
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
    SELECT unit_id, person, part, is_merged, period, variant, exposed_at, attributes, {{columns}},
           JSONExtract(segment_texts, 'Array(Nullable(String))') AS segments
    FROM ({_PARTS}) AS parts LEFT JOIN (
        SELECT person, part, {{totals}} FROM ({{facts}}) AS f GROUP BY person, part
    ) AS totals USING (person, part)
"""
_ROWS = """
    SELECT unit_id, variant, period, exposed_at, if(attributes = '', '{{}}', attributes),
           array({numbers}), array({lists})
    FROM ({units}) WHERE part = 0 ORDER BY person
"""
# As `interval_rows` has them. What came before the exposure shares its row.
_INTERVALS = """
    SELECT {numbers} FROM members LEFT JOIN (
        SELECT person, {totals},
               arrayCount(t -> t < greatest(f.occurred_at, exposed_at), {ends}) AS interval_index
        FROM ({facts}) AS f WHERE part = 0 GROUP BY person, interval_index
    ) AS totals USING (person)
"""
_EVENTS_IN_BUCKETS = """
    SELECT {numbers} FROM (
        SELECT person, {buckets}, arrayCount(t -> t < f.occurred_at, {ends}) AS interval_index
        FROM ({facts}) AS f WHERE part = 0 AND ({counts})
    ) AS counted JOIN members USING (person) ORDER BY person
"""
# What the limits and the sums read of a unit, beside its totals.
_UNIT_COLUMNS = {
    "part": "UInt32",
    "is_merged": "UInt8",
    "period": "UInt32",
    "variant": "UInt8",
    "exposed_at": "Int64",
    "segments": "Array(Nullable(String))",
}
_LIMITS = "WITH units AS ({units}) SELECT min(exposed_at), {limits} FROM units WHERE part = 0"
_COMMONEST = f"""
    SELECT position, assumeNotNull(value) AS chosen
    FROM units ARRAY JOIN arrayEnumerate(segments) AS position, segments AS value
    WHERE value IS NOT NULL GROUP BY position, chosen
    ORDER BY count() DESC, chosen LIMIT {SEGMENT_VALUES} BY position
"""
# `dimension` numbers the segments from 1. 0 stands for all the units, and -1 for all unmerged.
_UNITS_IN_CELLS = f"""
        SELECT *, dimension, dimension > 0 AND text IS NULL AS missing,
               if(text IS NOT NULL AND (dimension, assumeNotNull(text)) IN ({_COMMONEST}),
                  text, NULL) AS segment
        FROM units
        ARRAY JOIN range(-1, toInt32(length(segments)) + 1) AS dimension,
                   arrayConcat([NULL, NULL], segments) AS text
        WHERE if(dimension < 0, {{has_merges}} AND NOT is_merged, part = 0)
"""
_CELL = "period, variant, dimension, segment, missing"
_SUMS = f"""
    WITH units AS ({{units}}), {{limits}}
    SELECT {_CELL}, {{sums}} FROM ({_UNITS_IN_CELLS}) GROUP BY {_CELL}
"""
_HISTOGRAM = f"""
    WITH units AS ({{units}})
    SELECT {_CELL}, groupArray(fields) FROM (
        SELECT {_CELL}, array(
            {{index}}, toFloat64(bucket), toFloat64(count()), toFloat64(countIf(rank = 1)),
            toFloat64(sum(rank)), sum(toFloat64(rank) * rank), toFloat64(sum(size))
        ) AS fields
        FROM (
            SELECT {_CELL}, b{{index}} AS buckets, length(buckets) AS size
            FROM ({_UNITS_IN_CELLS}) WHERE {{counts}}
        ) ARRAY JOIN buckets AS bucket, arrayEnumerate(buckets) AS rank
        GROUP BY {_CELL}, bucket
    ) GROUP BY {_CELL}
"""


class Statements(SumsSql):
    """This writes the statements for one query, which share `parameters`.

    Only `partitions` are read.
    """

    double = "Float64"
    # The limits are fetched first and become constants, since each subquery takes long to analyse.
    limit = "{}"
    currency = f"upper(nullIf(f.texts['{CURRENCY}'], ''))"
    is_at_midnight = f"f.occurred_at % {microseconds(DAY)} = 0"

    def __init__(self, query: AggregateQuery, members: Overview, partitions: Sequence[str]) -> None:
        super().__init__(query)
        self.parameters: dict[str, object] = {}
        self._members = members
        self._wanted = {
            "names": self.given(query.event_names),
            "unit_type": self.given(query.unit_type),
            "partitions": self.given(partitions),
        }
        # Writing the sums also collects the totals and the limits that they need.
        self._sums = ", ".join(
            f"array({', '.join(self.sums(measure))})::Array(Nullable(Float64)), "
            f"array({', '.join(self.currencies(measure))})"
            for measure in query.measures
        )
        self._list_columns = self.list_columns()

    def totals_sql(self) -> str:
        """A row for each of the `members`, and for each part of a merged one."""
        return f"SELECT {', '.join(self._totals_columns())} FROM ({self._units()})"

    def totals_structure(self) -> str:
        return ", ".join(f"{name} {kind}" for name, kind in self._totals_columns().items())

    def limits_sql(self, tables: Sequence[ExternalTable]) -> str:
        """`tables` have the rows of `totals_sql`."""
        return _LIMITS.format(units=union(tables), limits=", ".join(self.limits))

    def sums_sql(
        self, tables: Sequence[ExternalTable], limits: Sequence[str | float | None]
    ) -> str:
        return _SUMS.format(
            units=union(tables),
            limits=", ".join(named("limit", map(self._constant, limits))),
            sums=self._sums,
            has_merges=int(self._members.has_merges),
        )

    def histograms_sql(self, tables: Sequence[ExternalTable]) -> list[str]:
        """A query for each of the `lists`. A row has the keys of a group, and its buckets."""
        shared = {"units": union(tables), "has_merges": int(self._members.has_merges)}
        return [
            _HISTOGRAM.format(index=index, counts=self.counts(measure), **shared)
            for index, measure in enumerate(self.lists)
        ]

    def rows_sql(self) -> str:
        """The figures of each of the `members`."""
        numbers, lists = ", ".join(self.columns()), ", ".join(self._list_columns)
        return _ROWS.format(numbers=numbers, lists=lists, units=self._units())

    def intervals_sql(self, times: Sequence[datetime]) -> str:
        """Select what each of the `members` added in each interval between the times."""
        keys = "person", "period", "variant", "exposed_at", "coalesce(interval_index, 0)"
        return _INTERVALS.format(
            numbers=", ".join(f"toFloat64({each})" for each in (*keys, *self.amounts())),
            totals=", ".join(named("n", self.totals.values())),
            ends=self._times(times),
            facts=self._facts(),
        )

    def events_in_buckets_sql(self, times: Sequence[datetime]) -> str:
        """Select the rows for histograms that `interval_rows` describes, unit by unit."""
        buckets, counts = self.buckets_of_fact()
        keys = "person", "period", "variant", "exposed_at", "interval_index"
        columns = (*keys, *(f"b{index}" for index in range(len(buckets))))
        return _EVENTS_IN_BUCKETS.format(
            numbers=", ".join(f"toFloat64({each})" for each in columns),
            buckets=", ".join(named("b", buckets)),
            ends=self._times(times),
            facts=self._facts(),
            counts=counts,
        )

    def _times(self, times: Sequence[datetime]) -> str:
        return f"CAST({self.given([self.time(each) for each in times])} AS Array(Int64))"

    def fit_in_requests(self) -> bool:
        # Each limit may become a constant of this length, or else a parameter.
        longest_limits = [-1.2345678901234567e-100] * len(self.limits)
        queries = self.totals_sql(), self.rows_sql(), self.limits_sql([])
        longest = max(map(len, (*queries, self.sums_sql([], longest_limits))))
        parameters = len(self.parameters) + len(self.limits)
        return longest <= _MAX_SQL_LENGTH and parameters <= _MAX_PARAMETERS

    def _constant(self, value: str | float | None) -> str:
        """A null is the mean of no units, which nothing reads."""
        if isinstance(value, str):
            return self.given(value)
        return f"toFloat64({float(value or 0)!r})"

    def group(
        self,
        first_exposed_at: int,
        buckets: Sequence[Sequence[float]],
        period: int,
        variant: int,
        dimension: int,
        value: str | None,
        missing: int,
        *measures: object,
    ) -> Group:
        attribute = self.query.segments[dimension - 1] if dimension > 0 else None
        variant_id, first = self.query.variant_ids[variant], time_of(first_exposed_at)
        segment = attribute, value, bool(missing)
        return Group(period, variant_id, *segment, dimension < 0, first, measures, buckets)

    def given(self, value: str | float | Sequence[str]) -> str:
        """Each value once, since a server takes only so many."""
        value = list(value) if isinstance(value, tuple) else value
        known = (name for name, each in self.parameters.items() if each == value)
        self.parameters[name := next(known, f"p{len(self.parameters)}")] = value
        kind = "String" if isinstance(value, str) else "Array(String)"
        return f"{{{name}:{'Float64' if isinstance(value, int | float) else kind}}}"

    def time(self, moment: datetime) -> str:
        return str(microseconds(moment))

    def length(self, of_time: timedelta) -> str:
        return str(microseconds(of_time))

    def has_property(self, key: str, choices: str) -> str:
        return f"mapContains(f.texts, {key}) AND has({choices}, f.texts[{key}])"

    def has_number(self, key: str) -> str:
        is_numeric = f"match(f.texts[{key}], '^{NUMBER_PATTERN}$')"
        return f"({is_numeric} AND abs(toFloat64OrZero(f.texts[{key}])) <= {MAX_VALUE})"

    def number(self, key: str) -> str:
        return f"if({self.has_number(key)}, toFloat64OrZero(f.texts[{key}]), 0)"

    def factor(self, codes: str, factors: str) -> str:
        return f"array(0.0, {factors})[indexOf({codes}, ifNull({self.currency}, '')) + 1]"

    def falling_list(self, of: str, condition: str) -> str:
        return f"arrayReverseSort(groupArrayIf(toInt16({of}), {condition}))"

    def nth_smallest(self, rank: str, of: str, condition: str) -> str:
        return f"arraySort(groupArrayIf({of}, {condition}))[toUInt64({rank})]"

    def cross_product(self, a: str, b: str, condition: str) -> str:
        return f"covarPopStableIf({a}, {b}, {condition}) * countIf({condition})"

    def _totals_columns(self) -> dict[str, str]:
        numbers = {f"n{index}": "Float64" for index in range(len(self.totals))}
        texts = {f"t{index}": "Nullable(String)" for index in range(len(self.texts))}
        return _UNIT_COLUMNS | numbers | texts | dict.fromkeys(self._list_columns, "Array(Int16)")

    def _events(self, ids: str) -> str:
        events = _EVENTS.format(ids=ids, **self._wanted)
        return events + _OF_IDS.format(ids) if self._members.should_filter_by_id else events

    def _facts(self) -> str:
        facts = [self._events(_UNLINKED)]
        facts.append(_CONVERSIONS.format(ids=f"{_UNLINKED} AND conversions != ''"))
        if self._members.has_links:
            facts.append(self._events(_LINKED) + _OF_LINKED)
            facts.append(_CONVERSIONS.format(ids=_LINKED))
        return " UNION ALL ".join(f"({each})" for each in facts)

    def _units(self) -> str:
        totals = named("total", self.totals.values()) + named("t", self.texts.values())
        numbers = named("n", (or_zero(f"total{index}") for index in range(len(self.totals))))
        texts = [f"t{index}" for index in range(len(self.texts))]
        return _UNITS.format(
            facts=self._facts(),
            totals=", ".join(totals + self.aggregates_of_lists()),
            columns=", ".join([*numbers, *texts, *dict.fromkeys(self._list_columns)]),
        )
