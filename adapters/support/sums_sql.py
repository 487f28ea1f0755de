"""What the SQL for a question has in common in every database, and how its answer is read.

It makes a row for each unit with a column for each figure, takes the caps from those rows, and
then sums them. Whatever a user wrote is a parameter.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from itertools import islice
from typing import Any

from msgspec.structs import replace

from domain.ports import SMALLEST_SUM, Cell, Figure, Measure, Moments, Question, Sample, Sums

_YEAR_ONE = datetime.min.replace(tzinfo=UTC)
_KINDS = {
    "rate": "least(count(*) FILTER (WHERE {}), 1)::double",
    "count": "(count(*) FILTER (WHERE {}))::double",
    "sum": "sum(f.value) FILTER (WHERE {})",
}


class SumsSql(ABC):
    """`f` is a fact, beside its member's `entered_at` and `exposed_at`.

    `totals` become each unit's columns n0, n1 and so on, and `limits` the columns limit0, limit1
    and so on of one row."""

    double: str

    def __init__(self, question: Question) -> None:
        assert question.scope.until
        self.question = question
        self.until = question.scope.until
        self.totals: dict[tuple[Figure, timedelta | None], str] = {}
        self.limits: list[str] = []

    @abstractmethod
    def given(self, value: str | float | Sequence[str]) -> str:
        """A parameter."""

    @abstractmethod
    def time(self, moment: datetime) -> str:
        """To compare a time with."""

    @abstractmethod
    def length(self, of_time: timedelta) -> str:
        """To add to a time."""

    @abstractmethod
    def has_property(self, key: str, choices: str) -> str:
        """Whether the fact's property, as text, is in an array."""

    @abstractmethod
    def percentile(self, share: str, of: str, condition: str) -> str:
        """As `percentile_disc`. With no rows, null or 0."""

    @abstractmethod
    def cross_product(self, a: str, b: str, condition: str) -> str:
        """The sum of the products of their distances from their means."""

    def columns(self) -> list[str]:
        """Of each figure of each measure in turn."""
        return [self._column(f, m.window) for m in self.question.measures for f in m.figures]

    def sums(self, measure: Measure) -> list[str]:
        """In the order that `answer` reads."""
        counts = "true"
        if window := measure.window:
            counts = f"exposed_at <= {self.time(max(self.until, _YEAR_ONE + window) - window)}"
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
        ]
        return [
            caps[0] or "NULL",
            *(f"{each} FILTER (WHERE {counts})" for each in aggregates),
            *(
                self.cross_product(a, b, counts)
                for i, a in enumerate(capped)
                for b in capped[: i + 1]
            ),
            near,
        ]

    def answer(self, rows: Sequence[Any]) -> list[Sums]:
        """A row has the period, variant, attribute and value, and then each measure's sums."""
        answers = []
        for place, measure in enumerate(self.question.measures, 4):
            cells = [_cell(measure, row, row[place]) for row in rows if row[place][1]]
            fixed = measure.figures[0].cap and measure.figures[0].cap.value
            answers.append(Sums((rows[0][place][0] if rows else fixed) or None, cells))
        return answers

    def _column(self, figure: Figure, window: timedelta | None) -> str:
        key = replace(figure, cap=None), None if figure.baseline else window
        if key not in self.totals:
            total = _KINDS[figure.kind].replace("double", self.double)
            self.totals[key] = total.format(" AND ".join(self._conditions(*key)))
        return f"n{list(self.totals).index(key)}"

    def _conditions(self, figure: Figure, window: timedelta | None) -> list[str]:
        conditions = [f"f.name = {self.given(figure.event)}"]
        conditions += [] if figure.from_devices else ["NOT f.from_device"]
        conditions += [self.has_property(self.given(k), self.given(v)) for k, v in figure.where]
        if figure.baseline:
            return [
                *conditions,
                "f.occurred_at < entered_at",
                f"f.occurred_at >= entered_at - {self.length(figure.baseline)}",
                "(f.streamed_at IS NULL OR f.streamed_at <= exposed_at)",
            ]
        conditions.append(f"f.occurred_at BETWEEN exposed_at AND {self.time(self.until)}")
        if window:
            conditions.append(f"f.occurred_at < exposed_at + {self.length(window)}")
        return conditions

    def _cap(self, figure: Figure, column: str, counts: str) -> str | None:
        if figure.cap is None:
            return None
        if figure.cap.percentile is None:
            return self.given(figure.cap.value or 0)
        share = self.given(figure.cap.percentile)
        return self._limit(self.percentile(share, f"abs({column})", f"{column} <> 0 AND {counts}"))

    def _limit(self, aggregate: str) -> str:
        """One number from all the units."""
        self.limits.append(aggregate)
        return f"(SELECT limit{len(self.limits) - 1} FROM limits)"


def or_zero(column: str) -> str:
    return f"CASE WHEN abs({column}) >= {SMALLEST_SUM} THEN {column} ELSE 0 END"


def named(prefix: str, expressions: Iterable[str]) -> str:
    return ", ".join(f"{sql} AS {prefix}{place}" for place, sql in enumerate(expressions))


def _cell(measure: Measure, row: Any, numbers: list[float]) -> Cell:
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
