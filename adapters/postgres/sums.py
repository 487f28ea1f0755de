"""The answer to a query, in one statement that reads the events once."""

from collections.abc import Hashable, Sequence
from datetime import datetime, timedelta

from msgspec import Struct

from adapters.postgres.cohorts import EACH_MERGED_ID
from adapters.postgres.exposed import MICROSECONDS
from adapters.postgres.over_time import interval_of, row_of
from adapters.support.sums_sql import SumsSql, named, or_zero
from domain.measurement.events import MAX_VALUE
from domain.measurement.properties import NUMBER_PATTERN
from domain.ports import CURRENCY, SEGMENT_VALUES, SMALLEST_SUM, AggregateQuery

# Only the sorting of the events can use several cores, and the planner overrates what it costs to
# gather them afterwards. A shared hash table could outgrow a container's shared memory.
IN_PARALLEL = "SET LOCAL parallel_tuple_cost = 0.001; SET LOCAL enable_parallel_hash = off"
_WANTED = "name = ANY({names}) AND unit_type = {unit_type}"
# The members are the people, and then each merged one once more in parts: without their merged
# ids, and as each of those. A part's id starts with a control character, which no other may hold.
# `ids` says, for each id of someone who has several, whose values and baselines read its events.
_MEMBERS = f"""
    people AS MATERIALIZED ({{members}}),
    linked AS MATERIALIZED (SELECT * FROM people WHERE anonymous_ids IS NOT NULL),
    merged AS MATERIALIZED (SELECT m.*, entered_at FROM linked, {EACH_MERGED_ID}),
    members AS MATERIALIZED (
        SELECT unit_id, variant_id, period, entered_at, exposed_at, {{attributes}} AS attributes,
               coalesce(unit_id = ANY(baseline_ids), true) AS has_own_history,
               merged_ids IS NOT NULL AS is_merged, false AS is_part
        FROM people
        UNION ALL
        SELECT chr(30) || unit_id, variant_id, period, entered_at, exposed_at, NULL, false,
               false, true
        FROM linked WHERE merged_ids IS NOT NULL
        UNION ALL
        SELECT chr(31) || unit_id, variant_id, period, entered_at, exposed_at, NULL, false,
               false, true
        FROM merged
        ORDER BY 1
    ),
    ids (id, owner, member, purpose, is_outcome, is_history, has_owner) AS MATERIALIZED (
        SELECT unnest(unit_id || anonymous_ids), unit_id, unit_id, 'person', true,
               baseline_ids IS NULL, true
        FROM linked
        UNION ALL
        SELECT unnest(baseline_ids), unit_id, unit_id, 'baseline', false, true,
               unit_id = ANY(baseline_ids)
        FROM linked
        UNION ALL
        SELECT id, owner, coalesce(chr(31) || merged.unit_id, chr(30) || owner), 'part', true,
               false, true
        FROM (
            SELECT unnest(unit_id || anonymous_ids) AS id, unit_id AS owner
            FROM linked WHERE merged_ids IS NOT NULL
        ) AS each_id LEFT JOIN merged ON merged.unit_id = id
    )
"""
_FACT = "name, value, occurred_at, from_device, properties, streamed_at"
# OFFSET keeps the planner to the index of ids, and ORDER BY from building a bitmap for each id.
_EVENTS_OF = "LATERAL (SELECT * FROM exp.events WHERE unit_id = {} ORDER BY digest OFFSET 0)".format
# Events are read in two ways. One scan takes everybody's from `scan.since` on, and a member who
# needs earlier ones looks them up by id. Either way gives the same events, so this only sets the
# cost:
# - The scan does not go back for the few who entered long before the rest, as by a wrong clock.
# - There is no scan if it would read several times as many events as the members have in all.
#   That is estimated from some of them, and not from the planner's statistics, which lag.
#   An event takes about 100 bytes or more, so a small table needs no counting.
_SCAN = """
    cohort AS MATERIALIZED (
        SELECT count(*) AS units, bool_or(unit_id ^@ 'anon_') AS has_anonymous,
               percentile_disc(0.05) WITHIN GROUP (ORDER BY entered_at) AS entered_at
        FROM people
    ),
    candidate AS MATERIALIZED (
        SELECT min(entered_at) - {lookback} AS since FROM people
        WHERE (SELECT entered_at FROM cohort) - entered_at
              <= (SELECT ({until} - entered_at) / 4 FROM cohort)
    ),
    budget AS (
        SELECT 3 * (SELECT units FROM cohort) * avg(
            1 + (SELECT count(*) FROM exp.events WHERE unit_id = sample.unit_id)
        ) AS events
        FROM (SELECT unit_id FROM people LIMIT 100) AS sample
    ),
    scan AS MATERIALIZED (
        SELECT CASE WHEN pg_relation_size('exp.events') / 100 > events AND EXISTS (
            SELECT FROM exp.events
            WHERE name = ANY({names})
              AND occurred_at BETWEEN (SELECT since FROM candidate) AND {until}
            OFFSET (SELECT events FROM budget)
        ) THEN 'infinity' ELSE since END AS since
        FROM candidate, budget
    )
"""
# Sorted and merged, events are summed sooner than through two hash tables of every unit.
# The events of linked ids go by `events_of_person`, whose winner may be of any time, so they are
# always looked up. So are those of the user's own id for a part.
_UNITS = f"""
    WITH {_MEMBERS}, {_SCAN},
    scanned AS (
        SELECT unit_id, {_FACT}, true AS is_outcome, NULL::boolean AS is_history
        FROM exp.events
        WHERE {_WANTED} AND occurred_at BETWEEN (SELECT since FROM scan) AND {{until}}
          AND (SELECT isfinite(since) FROM scan)
          AND ((SELECT has_anonymous FROM cohort) OR NOT unit_id ^@ 'anon_')
        ORDER BY unit_id
    ),
    others AS (
        SELECT e.unit_id, {_FACT}, true AS is_outcome, NULL::boolean AS is_history
        FROM people, {_EVENTS_OF("people.unit_id")} AS e
        WHERE entered_at - {{lookback}} < (SELECT since FROM scan)
          AND {_WANTED} AND occurred_at < (SELECT since FROM scan)
        UNION ALL (
            SELECT DISTINCT ON (owner, purpose, digest) member, {_FACT}, is_outcome, is_history
            FROM ids, {_EVENTS_OF("ids.id")} AS e
            WHERE ids.id <> owner AND {_WANTED} AND (
                NOT has_owner
                OR (SELECT 1 FROM exp.events WHERE unit_id = owner AND digest = e.digest) IS NULL
            )
            ORDER BY owner, purpose, digest, from_device, occurred_at, unit_id
        )
        UNION ALL
        SELECT member, {_FACT}, true, false
        FROM ids, {_EVENTS_OF("owner")} AS e
        WHERE purpose = 'part' AND ids.id = owner AND {_WANTED}
        UNION ALL
        SELECT coalesce(member, unit_id), name, value, occurred_at, from_device, NULL::jsonb,
               NULL::timestamptz, coalesce(is_outcome, true), is_history
        FROM ({{own}}) AS own LEFT JOIN ids ON id = sent_as
        ORDER BY 1
    ),
    facts AS (SELECT * FROM scanned UNION ALL SELECT * FROM others),
    f AS (
        SELECT unit_id, period, variant_id, is_part, entered_at, exposed_at, {_FACT}, is_outcome,
               coalesce(is_history, has_own_history) AS is_history
        FROM members JOIN facts USING (unit_id)
    )
"""
_TOTALS = "{facts}, totals AS (SELECT {keys}, {totals} FROM f GROUP BY {key_positions})"
_EVENTS_IN_BUCKETS = "{facts} SELECT {row} FROM f WHERE NOT is_part AND ({counts}) ORDER BY unit_id"
_INTERVALS = f"""
    {{units}}
    SELECT {{row}} FROM (
        SELECT unit_id, row_number() OVER () AS number, period,
               array_position({{variant_ids}}::uuid[], variant_id) - 1 AS variant_index,
               {MICROSECONDS("exposed_at")} AS start
        FROM members WHERE NOT is_part OFFSET 0
    ) AS numbered LEFT JOIN totals USING (unit_id)
"""
_ROWS = """
    {units}
    SELECT unit_id, variant_id::text, period, exposed_at, attributes, ARRAY[{numbers}]::float8[],
           {buckets}
    FROM members LEFT JOIN totals USING (unit_id) WHERE NOT is_part
"""
_SUMS = """
    {units},
    units AS MATERIALIZED (
        SELECT period, variant_id, exposed_at, attributes, is_merged, is_part, {columns}
        FROM members LEFT JOIN totals USING (unit_id)
    ),
    limits AS MATERIALIZED (SELECT {limits} FROM units WHERE NOT is_part),
    segmented AS (
        SELECT units.*, attribute, attributes ->> attribute AS text
        FROM units, unnest({segments}) AS attribute WHERE NOT is_part
    ),
    commonest AS (
        SELECT attribute, text FROM (
            SELECT attribute, text, row_number() OVER (
                PARTITION BY attribute ORDER BY count(*) DESC, text COLLATE "C"
            ) AS rank
            FROM segmented WHERE text IS NOT NULL GROUP BY attribute, text
        ) AS ranked WHERE rank <= {segment_values}
    ),
    grouped AS NOT MATERIALIZED (
        SELECT units.*, NULL AS attribute, NULL AS text, NULL AS segment, false AS missing,
               false AS is_unmerged
        FROM units WHERE NOT is_part
        UNION ALL
        SELECT s.*, c.text, s.text IS NULL, false
        FROM segmented AS s
        LEFT JOIN commonest AS c ON (c.attribute, c.text) = (s.attribute, s.text)
        UNION ALL
        SELECT units.*, NULL, NULL, NULL, false, true
        FROM units WHERE NOT is_merged AND EXISTS (SELECT FROM merged)
    ){histograms}
    SELECT period, variant_id::text, attribute, segment, missing, is_unmerged, {sums}, {buckets}
    FROM grouped GROUP BY period, grouped.variant_id, attribute, segment, missing, is_unmerged
"""
_CELL = "period, variant_id, attribute, segment, missing, is_unmerged"
_BUCKETS = f"""
    SELECT {_CELL}, ARRAY[{{index}}, bucket, count(*), count(*) FILTER (WHERE rank = 1), sum(rank),
                          sum(rank::float8 * rank), sum(size)]::float8[] AS fields
    FROM (
        SELECT {_CELL}, unnest(b{{index}}) AS bucket, generate_subscripts(b{{index}}, 1) AS rank,
               cardinality(b{{index}}) AS size
        FROM grouped WHERE b{{index}} IS NOT NULL AND {{counts}}
    ) AS ranked GROUP BY bucket, {_CELL}
"""
_HISTOGRAMS = f""",
    histograms AS MATERIALIZED (
        SELECT {_CELL}, array_agg(fields) AS buckets FROM ({{}}) AS buckets GROUP BY {_CELL}
    )
"""
_BUCKETS_OF_CELL = f"""(
    SELECT buckets FROM histograms WHERE ({_CELL}) IS NOT DISTINCT FROM (
        grouped.period, grouped.variant_id, grouped.attribute, grouped.segment, grouped.missing,
        grouped.is_unmerged
    )
)"""


class Sources(Struct, frozen=True):
    """This holds the queries for the units and their conversions, with the arguments of both."""

    members: str
    own: str
    arguments: list[object]


class Statement(SumsSql):
    """This writes one statement for a query: that of one of its `for_` methods."""

    double = "float8"
    limit = "(SELECT {} FROM limits)"
    currency = f"""upper(nullif(f.properties ->> '{CURRENCY}', '') COLLATE "C")"""
    is_at_midnight = "(f.occurred_at AT TIME ZONE 'UTC')::time = '00:00'"

    def __init__(self, query: AggregateQuery, sources: Sources) -> None:
        super().__init__(query)
        self._arguments = [*sources.arguments]
        self._parameters: dict[Hashable, str] = {}
        self._sources = sources

    def for_rows(self) -> tuple[str, list[object]]:
        numbers = ", ".join(map(or_zero, self.columns()))
        lists = ", ".join(f"coalesce({column}, '{{}}')" for column in self.list_columns())
        buckets = f"json_build_array({lists})" if lists else "NULL"
        return _ROWS.format(units=self._units(), numbers=numbers, buckets=buckets), self._arguments

    def for_sums(self) -> tuple[str, list[object]]:
        sums = [self._limit("min(exposed_at)")]
        for measure in self.query.measures:
            sums.append(f"ARRAY[{', '.join(self.sums(measure))}]::float8[]")
            sums.append(f"ARRAY[{', '.join(self.currencies(measure))}]::text[]")
        numbers = named("n", (or_zero(f"n{index}") for index in range(len(self.totals))))
        texts = [f"t{index}" for index in range(len(self.texts))]
        lists = list(dict.fromkeys(self.list_columns()))
        buckets = [
            _BUCKETS.format(index=index, counts=self.counts(measure))
            for index, measure in enumerate(self.lists)
        ]
        sql = _SUMS.format(
            units=self._units(),
            columns=", ".join([*numbers, *texts, *lists]),
            limits=", ".join(named("limit", self.limits)),
            segments=self.given(self.query.segments),
            segment_values=SEGMENT_VALUES,
            sums=", ".join(sums),
            histograms=_HISTOGRAMS.format(" UNION ALL ".join(buckets)) if lists else "",
            buckets=_BUCKETS_OF_CELL if lists else "NULL",
        )
        return sql, self._arguments

    def for_intervals(self, times: Sequence[datetime]) -> tuple[str, list[object]]:
        """Select the rows that `interval_rows` describes, for the intervals between the times."""
        keys = "number", "period", "variant_index", "start", "coalesce(interval_index, 0)"
        row = row_of([*keys, *self.amounts()])
        ends = self._parameter(tuple(times), "timestamptz[]")
        # What came before the exposure shares its row.
        interval = interval_of("greatest(occurred_at, exposed_at)", ends)
        units = self._units(f"{interval} AS interval_index")
        variant_ids = self.given(self.query.variant_ids)
        return _INTERVALS.format(units=units, row=row, variant_ids=variant_ids), self._arguments

    def for_events_in_buckets(self, times: Sequence[datetime]) -> tuple[str, list[object]]:
        """Select the rows for histograms that `interval_rows` describes, unit by unit."""
        buckets, counts = self.buckets_of_fact()
        keys = (
            "dense_rank() OVER (ORDER BY unit_id)",
            "period",
            f"array_position({self.given(self.query.variant_ids)}::uuid[], variant_id) - 1",
            MICROSECONDS("exposed_at"),
            interval_of("occurred_at", self._parameter(tuple(times), "timestamptz[]")),
        )
        row = row_of([*keys, *buckets])
        sql = _EVENTS_IN_BUCKETS.format(facts=self._facts(), row=row, counts=counts)
        return sql, self._arguments

    def given(self, value: str | float | Sequence[str]) -> str:
        if isinstance(value, int | float):
            return self._parameter(value, "float8")
        if isinstance(value, str):
            return self._parameter(value, "text")
        return self._parameter(tuple(value), "text[]")

    def time(self, moment: datetime) -> str:
        return self._parameter(moment, "timestamptz")

    def length(self, of_time: timedelta) -> str:
        """In seconds, because the length of a day would depend on the session's time zone."""
        return f"make_interval(secs => {self.given(of_time.total_seconds())})"

    def has_property(self, key: str, choices: str) -> str:
        return f"f.properties ->> {key} = ANY({choices})"

    def has_number(self, key: str) -> str:
        return f"abs({_numeric(key)}) <= {MAX_VALUE}"

    def number(self, key: str) -> str:
        """The cast would fail for a number that is too large or too small for a float."""
        fits = f"abs({_numeric(key)}) <@ numrange({SMALLEST_SUM}, {MAX_VALUE}, '[]')"
        return f"CASE WHEN {fits} THEN ({_numeric(key)})::float8 ELSE 0 END"

    def factor(self, codes: str, factors: str) -> str:
        position = f"array_position({codes}, {self.currency})"
        return f"coalesce((ARRAY[{factors}]::float8[])[{position}], 0)"

    def falling_list(self, of: str, condition: str) -> str:
        return f"array_agg({of}::int ORDER BY {of}::int DESC) FILTER (WHERE {condition})"

    def nth_smallest(self, rank: str, of: str, condition: str) -> str:
        return f"(array_agg({of} ORDER BY {of}) FILTER (WHERE {condition}))[({rank})::int]"

    def cross_product(self, a: str, b: str, condition: str) -> str:
        return f"regr_sxy({a}, {b}) FILTER (WHERE {condition})"

    def _parameter(self, value: Hashable, kind: str) -> str:
        """Each value once, since a statement takes only so many."""
        if value not in self._parameters:
            self._arguments.append(value)
            self._parameters[value] = f"${len(self._arguments)}::{kind}"
        return self._parameters[value]

    def _units(self, interval: str | None = None) -> str:
        """Define `totals`, with a row for each unit, or for each of its intervals."""
        totals = named("n", self.totals.values()) + named("t", self.texts.values())
        return _TOTALS.format(
            facts=self._facts(),
            keys=f"unit_id, {interval}" if interval else "unit_id",
            key_positions="1, 2" if interval else "1",
            totals=", ".join(totals + self.aggregates_of_lists()),
        )

    def _facts(self) -> str:
        """Define `members`, and `f` with a row for each of their events."""
        return _UNITS.format(
            members=self._sources.members,
            own=self._sources.own,
            attributes="attributes" if self.query.segments else "NULL::jsonb",
            names=self.given(self.query.event_names),
            unit_type=self.given(self.query.unit_type),
            until=self.time(self.until),
            lookback=self.length(self.query.lookback),
        )


def _numeric(key: str) -> str:
    """The fact's property as an exact number, or null. A JSON number needs no pattern."""
    return (
        f"CASE WHEN jsonb_typeof(f.properties -> {key}) = 'number' "
        f"THEN (f.properties -> {key})::numeric "
        f"WHEN f.properties ->> {key} ~ '^{NUMBER_PATTERN}$' "
        f"THEN (f.properties ->> {key})::numeric END"
    )
