"""The answer to a question, in one statement that reads the events once.

It makes a row for each unit with a column for each figure, takes the caps from those rows, and
then sums them. Whatever a user wrote is a parameter.
"""

from collections.abc import Sequence
from datetime import timedelta
from itertools import islice

from asyncpg import Record
from msgspec import Struct
from msgspec.structs import replace

from domain.ports import (
    SEGMENT_VALUES,
    SMALLEST_SUM,
    Cell,
    Figure,
    Measure,
    Moments,
    Question,
    Sample,
    Sums,
)

_KINDS = {
    "rate": "least(count(*) FILTER (WHERE {}), 1)::float8",
    "count": "(count(*) FILTER (WHERE {}))::float8",
    "sum": "sum(f.value) FILTER (WHERE {})",
}
_WANTED = "name = ANY({names}) AND unit_type = {unit_type}"
_IN_TIME = "occurred_at BETWEEN (SELECT min(entered_at) FROM members) - {baseline} AND {until}"
# The events of anonymous ids go by `events_of_person`, whose winner may be of any time.
_UNITS = """
    WITH members AS MATERIALIZED ({members}),
    facts AS (
        SELECT unit_id, name, value, occurred_at, from_device, properties, streamed_at
        FROM exp.events WHERE {wanted} AND {in_time} AND NOT unit_id ^@ 'anon_'
        UNION ALL (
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
        SELECT unit_id, name, value, occurred_at, from_device, NULL, NULL FROM ({own}) AS own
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


class Statement:
    """It gives either `rows` or `sums`, once."""

    def __init__(self, question: Question, sources: Sources) -> None:
        self._arguments = list(sources.arguments)
        self._question = question
        self._sources = sources
        self._until = self._given(question.scope.until, "timestamptz")
        self._attributes = "attributes" if question.segments else "NULL::jsonb"
        self._totals: dict[tuple[Figure, timedelta | None], str] = {}
        self._limits: list[str] = []

    def rows(self) -> tuple[str, list[object]]:
        columns = [self._column(f, m.window) for m in self._question.measures for f in m.figures]
        numbers = ", ".join(map(_or_zero, columns))
        sql = _ROWS.format(units=self._units(), attributes=self._attributes, numbers=numbers)
        return sql, self._arguments

    def sums(self) -> tuple[str, list[object]]:
        sums = [self._sums(measure) for measure in self._question.measures]
        sql = _SUMS.format(
            units=self._units(),
            attributes=self._attributes,
            numbers=", ".join(f"{_or_zero(f'n{i}')} AS n{i}" for i in range(len(self._totals))),
            limits=", ".join(f"{sql} AS limit{i}" for i, sql in enumerate(self._limits)),
            segments=self._given(self._question.segments, "text[]"),
            segment_values=SEGMENT_VALUES,
            sums=", ".join(sums),
        )
        return sql, self._arguments

    def answer(self, rows: Sequence[Record]) -> list[Sums]:
        answers = []
        for place, measure in enumerate(self._question.measures, 4):
            cells = [_cell(measure, row, row[place]) for row in rows if row[place][1]]
            fixed = measure.figures[0].cap and measure.figures[0].cap.value
            answers.append(Sums(rows[0][place][0] if rows else fixed or None, cells))
        return answers

    def _units(self) -> str:
        question, sources = self._question, self._sources
        baselines = [f.baseline or timedelta() for m in question.measures for f in m.figures]
        return _UNITS.format(
            members=sources.members,
            own=sources.own,
            links=sources.links,
            wanted=_WANTED.format(
                names=self._given(question.event_names, "text[]"),
                unit_type=self._given(question.unit_type, "text"),
            ),
            in_time=_IN_TIME.format(until=self._until, baseline=self._interval(max(baselines))),
            totals=", ".join(f"{sql} AS n{i}" for i, sql in enumerate(self._totals.values())),
        )

    def _sums(self, measure: Measure) -> str:
        """An array, in the order that `_cell` reads."""
        counts = f"exposed_at <= {self._until} - {self._interval(measure.window or timedelta())}"
        raw = [self._column(figure, measure.window) for figure in measure.figures]
        caps = [
            self._cap(f, column, counts) for f, column in zip(measure.figures, raw, strict=True)
        ]
        # A null cap, which least and greatest ignore, is that of a figure that is always 0.
        capped = [
            f"greatest(least({column}, {cap}), -{cap})" if cap else column
            for column, cap in zip(raw, caps, strict=True)
        ]
        own = range(1 + measure.is_ratio)
        # Cubes are taken about a point near the mean, which keeps large values exact.
        near = self._limit(f"avg({raw[0]}) FILTER (WHERE {counts})")
        near = f"greatest(least({near}, {caps[0]}), -{caps[0]})" if caps[0] else near
        distance = f"({capped[0]} - {near})"
        aggregates = [
            "count(*)",
            f"sum({distance} * {distance} * {distance})",
            f"count(nullif({' OR '.join(f'{capped[i]} <> {raw[i]}' for i in own)}, false))",
            *(f"count(nullif({raw[i]}, 0))" for i in own),
            *(f"avg({raw[i]})" for i in own),
            *(f"avg({column})" for column in capped),
            *(f"regr_sxy({a}, {b})" for i, a in enumerate(capped) for b in capped[: i + 1]),
        ]
        filtered = ", ".join(f"{each} FILTER (WHERE {counts})" for each in aggregates)
        return f"ARRAY[{caps[0] or 'NULL'}, {filtered}, {near}]::float8[]"

    def _column(self, figure: Figure, window: timedelta | None) -> str:
        key = replace(figure, cap=None), None if figure.baseline else window
        if key not in self._totals:
            self._totals[key] = _KINDS[figure.kind].format(" AND ".join(self._conditions(*key)))
        return f"n{list(self._totals).index(key)}"

    def _conditions(self, figure: Figure, window: timedelta | None) -> list[str]:
        conditions = [f"f.name = {self._given(figure.event, 'text')}"]
        conditions += [] if figure.from_devices else ["NOT f.from_device"]
        for key, choices in figure.where:
            chosen = self._given(choices, "text[]")
            conditions.append(f"f.properties ->> {self._given(key, 'text')} = ANY({chosen})")
        if figure.baseline:
            return [
                *conditions,
                "f.occurred_at < m.entered_at",
                f"f.occurred_at >= m.entered_at - {self._interval(figure.baseline)}",
                "(f.streamed_at IS NULL OR f.streamed_at <= m.exposed_at)",
            ]
        conditions.append(f"f.occurred_at BETWEEN m.exposed_at AND {self._until}")
        if window:
            conditions.append(f"f.occurred_at < m.exposed_at + {self._interval(window)}")
        return conditions

    def _cap(self, figure: Figure, column: str, counts: str) -> str | None:
        if figure.cap is None:
            return None
        if figure.cap.percentile is None:
            return self._given(figure.cap.value, "float8")
        return self._limit(
            f"percentile_disc({self._given(figure.cap.percentile, 'float8')}) "
            f"WITHIN GROUP (ORDER BY abs({column})) FILTER (WHERE {column} <> 0 AND {counts})"
        )

    def _limit(self, aggregate: str) -> str:
        """One number from all the units."""
        self._limits.append(aggregate)
        return f"(SELECT limit{len(self._limits) - 1} FROM limits)"

    def _interval(self, length: timedelta) -> str:
        """In seconds, because the length of a day would depend on the session's time zone."""
        return f"make_interval(secs => {self._given(length.total_seconds(), 'float8')})"

    def _given(self, value: object, sql_type: str) -> str:
        self._arguments.append(value)
        return f"${len(self._arguments)}::{sql_type}"


def _or_zero(column: str) -> str:
    return f"CASE WHEN abs({column}) >= {SMALLEST_SUM} THEN {column} ELSE 0 END"


def _cell(measure: Measure, row: Record, numbers: list[float]) -> Cell:
    own, size, rest = 1 + measure.is_ratio, len(measure.figures), iter(numbers[1:])
    units, cubes, capped = islice(rest, 3)
    non_zero, uncapped, means = (tuple(islice(rest, n)) for n in (own, own, size))
    lower = [list(islice(rest, i + 1)) for i in range(size)]
    products = [tuple(lower[max(i, j)][min(i, j)] for j in range(size)) for i in range(size)]
    off = means[0] - next(rest)
    cubes -= 3 * off * products[0][0] + units * off**3
    values = Sample(int(units), int(non_zero[0]), means[0], products[0][0], cubes)
    with_denominator = int(non_zero[1]) if measure.is_ratio else 0
    moments = Moments(values, means[1:], tuple(products[1:]), with_denominator)
    return Cell(row[0], row[1], row[2], row[3], moments, uncapped, int(capped))
