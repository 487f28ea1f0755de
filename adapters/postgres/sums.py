"""The answer to a question, in one statement that reads the events once."""

from collections.abc import Sequence
from datetime import datetime, timedelta

from msgspec import Struct

from adapters.support.sums_sql import SumsSql, named, or_zero
from domain.ports import SEGMENT_VALUES, Question

# Only the sorting of the events can use several cores, and the planner overrates what it costs to
# gather them afterwards. A shared hash table could outgrow a container's shared memory.
IN_PARALLEL = "SET LOCAL parallel_tuple_cost = 0.001; SET LOCAL enable_parallel_hash = off"
_WANTED = "name = ANY({names}) AND unit_type = {unit_type}"
_IN_TIME = "occurred_at BETWEEN (SELECT min(entered_at) FROM members) - {baseline} AND {until}"
# Sorted and merged, events are summed sooner than through two hash tables of every unit.
# The events of anonymous ids go by `events_of_person`, whose winner may be of any time.
_UNITS = """
    WITH members AS MATERIALIZED ({members} ORDER BY unit_id),
    facts AS (
        (
            SELECT unit_id, name, value, occurred_at, from_device, properties, streamed_at
            FROM exp.events WHERE {wanted} AND {in_time} AND NOT unit_id ^@ 'anon_'
            ORDER BY unit_id
        ) UNION ALL (
            SELECT DISTINCT ON (1, digest) coalesce(owner, unit_id), name, value, occurred_at,
                   from_device, properties, streamed_at
            FROM exp.events AS e
            LEFT JOIN ({links}) AS links (anonymous_id, owner) ON anonymous_id = unit_id
            WHERE {wanted} AND unit_id >= 'anon_' AND unit_id < 'anon`' AND CASE
                WHEN owner IS NULL THEN {in_time}
                ELSE (SELECT 1 FROM exp.events WHERE unit_id = owner AND digest = e.digest) IS NULL
            END
            ORDER BY 1, digest, from_device, occurred_at
        )
        UNION ALL
        SELECT unit_id, name, value, occurred_at, from_device, NULL::jsonb, NULL::timestamptz
        FROM ({own}) AS own
    ),
    totals AS (
        SELECT unit_id, {totals} FROM members AS m JOIN facts AS f USING (unit_id) GROUP BY unit_id
    )
"""
_ROWS = """
    {units}
    SELECT unit_id, variant_id::text, period, exposed_at, {attributes}, ARRAY[{numbers}]::float8[]
    FROM members LEFT JOIN totals USING (unit_id)
"""
_SUMS = """
    {units},
    units AS MATERIALIZED (
        SELECT period, variant_id, exposed_at, {attributes} AS attributes, {numbers}
        FROM members LEFT JOIN totals USING (unit_id)
    ),
    limits AS MATERIALIZED (SELECT {limits} FROM units),
    segmented AS (
        SELECT units.*, attribute, attributes ->> attribute AS text
        FROM units, unnest({segments}) AS attribute
    ),
    commonest AS (
        SELECT attribute, text FROM (
            SELECT attribute, text, row_number() OVER (
                PARTITION BY attribute ORDER BY count(*) DESC, text COLLATE "C"
            ) AS place
            FROM segmented WHERE text IS NOT NULL GROUP BY attribute, text
        ) AS ranked WHERE place <= {segment_values}
    ),
    grouped AS (
        SELECT units.*, NULL AS attribute, NULL AS text, NULL AS segment FROM units
        UNION ALL
        SELECT s.*, c.text
        FROM segmented AS s
        LEFT JOIN commonest AS c ON (c.attribute, c.text) = (s.attribute, s.text)
    )
    SELECT period, variant_id::text, attribute, segment, {sums}
    FROM grouped GROUP BY period, grouped.variant_id, attribute, segment
"""


class Sources(Struct, frozen=True):
    """Queries for the units, their conversions and the links, with the arguments of all three."""

    members: str
    own: str
    links: str
    arguments: list[object]


class Statement(SumsSql):
    """It gives either `for_rows` or `for_sums`, once."""

    double = "float8"

    def __init__(self, question: Question, sources: Sources) -> None:
        super().__init__(question)
        self._arguments = [*sources.arguments]
        self._sources = sources
        self._attributes = "attributes" if question.segments else "NULL::jsonb"

    def for_rows(self) -> tuple[str, list[object]]:
        numbers = ", ".join(map(or_zero, self.columns()))
        sql = _ROWS.format(units=self._units(), attributes=self._attributes, numbers=numbers)
        return sql, self._arguments

    def for_sums(self) -> tuple[str, list[object]]:
        sums = [f"ARRAY[{', '.join(self.sums(m))}]::float8[]" for m in self.question.measures]
        sql = _SUMS.format(
            units=self._units(),
            attributes=self._attributes,
            numbers=named("n", (or_zero(f"n{place}") for place in range(len(self.totals)))),
            limits=named("limit", self.limits),
            segments=self.given(self.question.segments),
            segment_values=SEGMENT_VALUES,
            sums=", ".join(sums),
        )
        return sql, self._arguments

    def given(self, value: str | float | Sequence[str]) -> str:
        self._arguments.append(value)
        kind = "text" if isinstance(value, str) else "text[]"
        return f"${len(self._arguments)}::{'float8' if isinstance(value, int | float) else kind}"

    def time(self, moment: datetime) -> str:
        self._arguments.append(moment)
        return f"${len(self._arguments)}::timestamptz"

    def length(self, of_time: timedelta) -> str:
        """In seconds, because the length of a day would depend on the session's time zone."""
        return f"make_interval(secs => {self.given(of_time.total_seconds())})"

    def has_property(self, key: str, choices: str) -> str:
        return f"f.properties ->> {key} = ANY({choices})"

    def percentile(self, share: str, of: str, condition: str) -> str:
        return f"percentile_disc({share}) WITHIN GROUP (ORDER BY {of}) FILTER (WHERE {condition})"

    def cross_product(self, a: str, b: str, condition: str) -> str:
        return f"regr_sxy({a}, {b}) FILTER (WHERE {condition})"

    def _units(self) -> str:
        names, unit_type = (
            self.given(self.question.event_names),
            self.given(self.question.unit_type),
        )
        return _UNITS.format(
            members=self._sources.members,
            own=self._sources.own,
            links=self._sources.links,
            wanted=_WANTED.format(names=names, unit_type=unit_type),
            in_time=_IN_TIME.format(
                until=self.time(self.until), baseline=self.length(self.question.longest_baseline)
            ),
            totals=named("n", self.totals.values()),
        )
