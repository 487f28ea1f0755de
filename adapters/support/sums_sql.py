"""What the SQL for a query has in common in every database, and how its answer is read.

It makes a row for each unit with a column for each figure, takes the caps from those rows, and
then sums them. Whatever a user wrote is a parameter.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta
from itertools import islice
from typing import Any, NamedTuple

from msgspec.structs import replace

from domain.measurement.tracked import DAY
from domain.ports import (
    DATE_ONLY,
    SMALLEST_SUM,
    AggregateQuery,
    Cell,
    CellDiagnostics,
    Figure,
    Measure,
    Moments,
    Sample,
    Sums,
)

_YEAR_ONE = datetime.min.replace(tzinfo=UTC)
_KINDS = {
    "rate": "least(count(*) FILTER (WHERE {}), 1)::double",
    "count": "(count(*) FILTER (WHERE {}))::double",
    "sum": "sum(f.value) FILTER (WHERE {})",
}


class Group(NamedTuple):
    """This holds one row of the answer.

    `measures` has each measure's `sums`, and then its `currencies`.
    """

    period: int
    variant_id: str
    attribute: str | None
    value: str | None
    missing: bool
    is_unmerged: bool
    first_exposed_at: datetime
    measures: Sequence[Any]


class SumsSql(ABC):
    """This writes the expressions of a query, for a subclass to put in its statements.

    `f` is a fact, beside its member's `entered_at` and `exposed_at`. Its `is_outcome` and
    `is_history` say whether values and baselines may read it.

    `totals` become each unit's columns n0, n1 and so on, and `texts` its columns t0, t1 and so on.
    It also has `is_merged`. `limits` become the columns limit0, limit1 and so on of one row.
    """

    double: str
    # How the sums read one of the limits.
    limit: str
    # The `currency_of` the fact, and whether its time is midnight in UTC.
    currency: str
    is_at_midnight: str

    def __init__(self, query: AggregateQuery) -> None:
        self.query = query
        self.until = query.counts_until
        self.totals: dict[object, str] = {}
        self.texts: dict[object, str] = {}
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
    def nth_smallest(self, rank: str, of: str, condition: str) -> str:
        """The value that has this rank, counted from 1. With no rows, null or 0."""

    @abstractmethod
    def cross_product(self, a: str, b: str, condition: str) -> str:
        """The sum of the products of their distances from their means."""

    def columns(self) -> list[str]:
        """List the column of each figure, measure by measure."""
        return [self._column(f, m.window) for m in self.query.measures for f in m.figures]

    def amounts(self) -> list[str]:
        """List a unit's `totals` for one interval, as the columns of `interval_rows`."""
        for measure in self.query.measures:
            for figure in measure.figures:
                self.figure_index(figure, measure.window)
            for figure in measure.outcomes:
                self.unordered_index(figure)
        return [f"coalesce(n{index}, 0)" for index in range(len(self.totals))]

    def sums(self, measure: Measure) -> list[str]:
        """In the order that `answer` reads."""
        counts = self._counts(measure)
        raw = [self._column(figure, measure.window) for figure in measure.figures]
        caps = [
            self._cap(f, column, counts) for f, column in zip(measure.figures, raw, strict=True)
        ]
        # A null cap, which least and greatest ignore, is that of a figure that is always 0.
        capped = [_capped(column, cap) for column, cap in zip(raw, caps, strict=True)]
        own = range(len(measure.outcomes))
        # Cubes are taken about a point near the mean, which keeps large values exact.
        near = self._limit(f"avg({raw[0]}) FILTER (WHERE {counts})")
        near = _capped(near, caps[0])
        distance, excess = f"({capped[0]} - {near})", f"({raw[0]} - {capped[0]})"

        def total(aggregate: str, *conditions: str) -> str:
            return f"{aggregate} FILTER (WHERE {' AND '.join((*conditions, counts))})"

        def units(condition: str, is_possible: object = True) -> str:
            return total("count(*)", f"({condition})") if is_possible else "0"

        unordered = [f"n{self.unordered_index(figure)}" for figure in measure.outcomes]

        def added(i: int) -> str:
            # A unit's rate cannot pass 1.
            has_room = f"{raw[i]} = 0" if measure.figures[i].kind == "rate" else "true"
            return f"coalesce({total(f'sum({unordered[i]})', has_room)}, 0)"

        diagnostics = [
            units("is_merged"),
            units(" OR ".join(f"{column} <> 0" for column in unordered)),
            units(f"{excess} > 0", caps[0]),
            units(f"{excess} < 0", caps[0]),
            units(f"{capped[1]} <> {raw[1]}") if measure.is_ratio else "0",
            total(f"sum({excess} * {excess})") if caps[0] else "0",
            *map(added, own),
        ]
        return [
            caps[0] or "NULL",
            total("count(*)"),
            total(f"sum({distance} * {distance} * {distance})"),
            units(" OR ".join(f"{capped[i]} <> {raw[i]}" for i in own), any(caps)),
            units(f"{raw[0]} < 0", measure.figures[0].kind == "sum"),
            *diagnostics,
            *(units(f"{column} <> 0") for column in raw),
            *(total(f"avg({raw[i]})") for i in own),
            *(total(f"avg({column})") for column in capped),
            *(
                self.cross_product(a, b, counts)
                for i, a in enumerate(capped)
                for b in capped[: i + 1]
            ),
            near,
        ]

    def currencies(self, measure: Measure) -> list[str]:
        """The first and the last currency of each of the measure's sums, or empty texts."""
        found = []
        for figure in (figure for figure in measure.outcomes if figure.kind == "sum"):
            for end in ("min", "max"):
                key = end, replace(figure, cap=None), measure.window
                if key not in self.texts:
                    conditions = " AND ".join(self._conditions(figure, measure.window))
                    self.texts[key] = f"{end}({self.currency}) FILTER (WHERE {conditions})"
                column = f"t{list(self.texts).index(key)}"
                of_all = f"{end}({column}) FILTER (WHERE {self._counts(measure)})"
                found.append(self._limit(f"coalesce({of_all}, '')"))
        return found

    def answer(self, groups: Sequence[Group]) -> list[Sums]:
        answers = []
        for index, measure in enumerate(self.query.measures):
            cells: dict[bool, list[Cell]] = {False: [], True: []}
            for group in groups:
                numbers = group.measures[2 * index]
                if numbers[1]:
                    cells[group.is_unmerged].append(_cell(measure, group, numbers))
            if not groups:
                fixed = measure.figures[0].cap and measure.figures[0].cap.value
                answers.append(Sums(fixed or None, []))
                continue
            (cap, *_), texts = groups[0].measures[2 * index : 2 * index + 2]
            seen = sorted(set(filter(None, texts)))
            currencies = tuple(seen[:1] + seen[1:][-1:])
            first = groups[0].first_exposed_at
            answers.append(Sums(cap or None, cells[False], cells[True], currencies, first))
        return answers

    def _counts(self, measure: Measure) -> str:
        """Whether a unit's window has passed."""
        if not (window := measure.window):
            return "true"
        return f"exposed_at <= {self.time(max(self.until, _YEAR_ONE + window) - window)}"

    def _column(self, figure: Figure, window: timedelta | None) -> str:
        return f"n{self.figure_index(figure, window)}"

    def figure_index(self, figure: Figure, window: timedelta | None) -> int:
        """Say which of the `totals` has the figure, and add it if none has."""
        key = replace(figure, cap=None), None if figure.baseline else window
        if key not in self.totals:
            self._add_total(key, figure.kind, self._conditions(*key))
        return list(self.totals).index(key)

    def unordered_index(self, figure: Figure) -> int:
        """Say which of the `totals` has the figure in the events that `may_follow` the exposure."""
        key = figure.kind, figure.event, figure.where, figure.from_devices
        if key not in self.totals:
            is_date_only = self.has_property(self.given(DATE_ONLY), self.given(("true",)))
            conditions = [
                *self._is_of(figure),
                "f.is_outcome",
                "f.occurred_at < exposed_at",
                f"f.occurred_at > exposed_at - {self.length(DAY)}",
                f"({self.is_at_midnight} OR {is_date_only})",
            ]
            self._add_total(key, figure.kind, conditions)
        return list(self.totals).index(key)

    def _add_total(self, key: object, kind: str, conditions: list[str]) -> None:
        total = _KINDS[kind].replace("double", self.double)
        self.totals[key] = total.format(" AND ".join(conditions))

    def _is_of(self, figure: Figure) -> list[str]:
        conditions = [f"f.name = {self.given(figure.event)}"]
        conditions += [] if figure.from_devices else ["NOT f.from_device"]
        return conditions + [
            self.has_property(self.given(k), self.given(v)) for k, v in figure.where
        ]

    def _conditions(self, figure: Figure, window: timedelta | None) -> list[str]:
        conditions = self._is_of(figure)
        if figure.baseline:
            return [
                *conditions,
                "f.is_history",
                f"f.occurred_at < entered_at - {self.length(figure.baseline_gap)}",
                f"f.occurred_at >= entered_at - {self.length(figure.baseline)}",
                "(f.streamed_at IS NULL OR f.streamed_at <= exposed_at)",
            ]
        conditions.append("f.is_outcome")
        conditions.append(f"f.occurred_at BETWEEN exposed_at AND {self.time(self.until)}")
        if window:
            conditions.append(f"f.occurred_at < exposed_at + {self.length(window)}")
        return conditions

    def _cap(self, figure: Figure, column: str, counts: str) -> str | None:
        if figure.cap is None:
            return None
        if figure.cap.percentile is None:
            return self.given(figure.cap.value or 0)
        is_not_0 = f"{column} <> 0 AND {counts}"
        size = f"(count(*) FILTER (WHERE {is_not_0}))::{self.double}"
        rank = f"greatest(least(ceil({self.given(figure.cap.percentile)} * {size}), {size} - 1), 1)"
        return self._limit(self.nth_smallest(rank, f"abs({column})", is_not_0))

    def _limit(self, aggregate: str) -> str:
        """One number from all the units."""
        self.limits.append(aggregate)
        return self.limit.format(f"limit{len(self.limits) - 1}")


def _capped(number: str, cap: str | None) -> str:
    return f"greatest(least({number}, {cap}), -{cap})" if cap else number


def or_zero(column: str) -> str:
    return f"CASE WHEN abs({column}) >= {SMALLEST_SUM} THEN {column} ELSE 0 END"


def named(prefix: str, expressions: Iterable[str]) -> list[str]:
    return [f"{sql} AS {prefix}{index}" for index, sql in enumerate(expressions)]


def _cell(measure: Measure, group: Group, numbers: list[float]) -> Cell:
    own, size, rest = len(measure.outcomes), len(measure.figures), iter(numbers[1:])
    units, cubes, capped, negative = islice(rest, 4)
    merged, unordered, above, below, denominators = map(int, islice(rest, 5))
    excess_squares, added = next(rest), tuple(islice(rest, own))
    non_zero, uncapped, means = (tuple(islice(rest, n)) for n in (size, own, size))
    with_baseline = tuple(map(int, non_zero[own:]))
    diagnostics = CellDiagnostics(
        merged, unordered, above, below, denominators, excess_squares, with_baseline, added
    )
    lower = [list(islice(rest, i + 1)) for i in range(size)]
    products = [tuple(lower[max(i, j)][min(i, j)] for j in range(size)) for i in range(size)]
    off = means[0] - next(rest)
    cubes -= 3 * off * products[0][0] + units * off**3
    values = Sample(int(units), int(non_zero[0]), means[0], products[0][0], cubes, int(negative))
    with_denominator = int(non_zero[1]) if measure.is_ratio else 0
    moments = Moments(values, means[1:], tuple(products[1:]), with_denominator)
    return Cell(*group[:4], moments, uncapped, int(capped), group.missing, diagnostics)
