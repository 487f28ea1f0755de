"""What the SQL for a query has in common in every database, and how its answer is read.

It makes a row for each unit with a column for each figure, takes the caps from those rows, and
then sums them. Whatever a user wrote is a parameter.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, datetime, timedelta
from itertools import islice
from typing import Any, NamedTuple

from msgspec.structs import replace

from domain.analysis.histogram import BUCKET_WIDTH, EDGE_SLACK, SMALLEST_VALUE
from domain.measurement.tracked import DAY
from domain.ports import (
    DATE_ONLY,
    SMALLEST_SUM,
    AggregateQuery,
    Bucket,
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
    "rate": "least(count(*) FILTER (WHERE {where}), 1)::double",
    "count": "(count(*) FILTER (WHERE {where}))::double",
    "sum": "sum({amount}) FILTER (WHERE {where})",
}


class Group(NamedTuple):
    """This holds one row of the answer.

    `measures` has each measure's `sums`, and then its `currencies`. Each of the `buckets` has the
    index of one of the `lists`, and then the fields of a `Bucket`.
    """

    period: int
    variant_id: str
    attribute: str | None
    value: str | None
    missing: bool
    is_unmerged: bool
    first_exposed_at: datetime
    measures: Sequence[Any]
    buckets: Sequence[Sequence[float]]


class SumsSql(ABC):
    """This writes the expressions of a query, for a subclass to put in its statements.

    `f` is a fact, beside its member's `entered_at` and `exposed_at`. Its `is_outcome` and
    `is_history` say whether values and baselines may read it.

    `totals` become each unit's columns n0, n1 and so on, and `texts` its columns t0, t1 and so on.
    It also has `is_merged`. `limits` become the columns limit0, limit1 and so on of one row.
    Each of the `lists` is a fact's bucket, with the condition on which it counts. They become the
    unit's columns b0, b1 and so on, which list its buckets, the largest first.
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
        self.lists: dict[Measure, tuple[str, str]] = {}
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
    def has_number(self, key: str) -> str:
        """Whether the fact's property is a number in range, as `Figure.number_of` says."""

    @abstractmethod
    def number(self, key: str) -> str:
        """That number, or else 0. It never fails, whatever the property holds."""

    @abstractmethod
    def factor(self, codes: str, factors: str) -> str:
        """The factor in the place that the fact's currency has in an array of codes, or else 0."""

    @abstractmethod
    def falling_list(self, of: str, condition: str) -> str:
        """An array of these whole numbers, the largest first."""

    @abstractmethod
    def nth_smallest(self, rank: str, of: str, condition: str) -> str:
        """The value that has this rank, counted from 1. With no rows, null or 0."""

    @abstractmethod
    def cross_product(self, a: str, b: str, condition: str) -> str:
        """The sum of the products of their distances from their means."""

    def columns(self) -> list[str]:
        """List the column of each figure, measure by measure."""
        return [self._column(f, m.window) for m in self.query.measures for f in m.figures]

    def list_columns(self) -> list[str]:
        """List the column of each measure that has a histogram."""
        return [f"b{self.list_index(measure)}" for measure in self.query.of_histograms.measures]

    def aggregates_of_lists(self) -> list[str]:
        return named("b", (self.falling_list(*each) for each in self.lists.values()))

    def buckets_of_fact(self) -> tuple[list[str], str]:
        """Give the fact's bucket in each of the `lists`, or NaN, and whether it is in any."""
        self.list_columns()
        buckets = [
            f"CASE WHEN {counts} THEN {bucket} ELSE 'NaN'::{self.double} END"
            for bucket, counts in self.lists.values()
        ]
        return buckets, " OR ".join(f"({counts})" for _, counts in self.lists.values())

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
        counts = self.counts(measure)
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

        unconverted = [
            self._has_any(self._unconverted, figure, measure.window)
            for figure in measure.outcomes
            if figure.currency
        ]
        without_number = [
            self._has_any(self._without_number, figure, measure.window)
            for figure in measure.outcomes
            if figure.value_property
        ]
        below_zero = [
            self._has_any(self._below_zero, figure, measure.window)
            for figure in measure.outcomes
            if measure.has_histogram
        ]
        diagnostics = [
            units("is_merged"),
            units(" OR ".join(f"{column} <> 0" for column in unordered)),
            units(f"{excess} > 0", caps[0]),
            units(f"{excess} < 0", caps[0]),
            units(f"{capped[1]} <> {raw[1]}") if measure.is_ratio else "0",
            *(units(" OR ".join(each), each) for each in (unconverted, without_number, below_zero)),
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
        """The first and the last currency of each of the measure's sums, or empty texts.

        For a sum that converts, they are those of the events that it leaves out."""
        found = []
        for figure in _sums_in(measure):
            of_events = self._unconverted if figure.currency else self._conditions
            for end in ("min", "max"):
                key = end, replace(figure, cap=None), measure.window
                if key not in self.texts:
                    conditions = " AND ".join(of_events(figure, measure.window))
                    self.texts[key] = f"{end}({self.currency}) FILTER (WHERE {conditions})"
                column = f"t{list(self.texts).index(key)}"
                of_all = f"{end}({column}) FILTER (WHERE {self.counts(measure)})"
                found.append(self._limit(f"coalesce({of_all}, '')"))
        return found

    def answer(self, groups: Sequence[Group]) -> list[Sums]:
        answers = []
        for index, measure in enumerate(self.query.measures):
            cells: dict[bool, list[Cell]] = {False: [], True: []}
            for group in groups:
                numbers = group.measures[2 * index]
                if numbers[1]:
                    cell = _cell(measure, group, numbers, self._histogram(measure, group))
                    cells[group.is_unmerged].append(cell)
            if not groups:
                fixed = measure.figures[0].cap and measure.figures[0].cap.value
                answers.append(Sums(fixed or None, []))
                continue
            (cap, *_), texts = groups[0].measures[2 * index : 2 * index + 2]
            mixed, unconverted = (_ends(measure, texts, converts) for converts in (False, True))
            first = groups[0].first_exposed_at
            answers.append(Sums(cap or None, cells[False], cells[True], mixed, first, unconverted))
        return answers

    def counts(self, measure: Measure) -> str:
        """Whether a unit's wait is over."""
        if not (wait := measure.wait):
            return "true"
        return f"exposed_at <= {self.time(max(self.until, _YEAR_ONE + wait) - wait)}"

    def list_index(self, measure: Measure) -> int:
        """Say which of the `lists` has the measure's buckets, and add it if none has."""
        if measure not in self.lists:
            [figure] = measure.figures
            logarithm = f"ln(greatest({self._amount(figure)}, {SMALLEST_VALUE}))"
            bucket = f"ceil({logarithm} / {BUCKET_WIDTH} - {EDGE_SLACK})"
            self.lists[measure] = bucket, " AND ".join(self._conditions(figure, measure.window))
        return list(self.lists).index(measure)

    def _histogram(self, measure: Measure, group: Group) -> tuple[Bucket, ...]:
        if not measure.has_histogram:
            return ()
        own = self.list_index(measure)
        rows = sorted(tuple(row[1:]) for row in group.buckets if row[0] == own)
        return tuple(Bucket(int(index), *sums) for index, *sums in rows)

    def _column(self, figure: Figure, window: timedelta | None) -> str:
        return f"n{self.figure_index(figure, window)}"

    def figure_index(self, figure: Figure, window: timedelta | None) -> int:
        """Say which of the `totals` has the figure, and add it if none has."""
        key = replace(figure, cap=None), None if figure.baseline else window
        if key not in self.totals:
            self._add_total(key, figure, self._conditions(*key))
        return list(self.totals).index(key)

    def unordered_index(self, figure: Figure) -> int:
        """Say which of the `totals` has the figure in the events that `may_follow` the exposure."""
        key = "unordered", replace(figure, cap=None, after=timedelta())
        if key not in self.totals:
            is_date_only = self.has_property(self.given(DATE_ONLY), self.given(("true",)))
            conditions = [
                "f.is_outcome",
                "f.occurred_at < exposed_at",
                f"f.occurred_at > exposed_at - {self.length(DAY)}",
                f"({self.is_at_midnight} OR {is_date_only})",
            ]
            self._add_total(key, figure, self._is_of(figure, conditions))
        return list(self.totals).index(key)

    def _has_any(
        self,
        conditions_of: Callable[[Figure, timedelta | None], list[str]],
        figure: Figure,
        window: timedelta | None,
    ) -> str:
        """Whether the unit has a fact that meets the conditions. It adds one of the `totals`."""
        key = conditions_of.__name__, replace(figure, cap=None), window
        if key not in self.totals:
            self._add_total(key, replace(figure, kind="rate"), conditions_of(figure, window))
        return f"n{list(self.totals).index(key)} <> 0"

    def _add_total(self, key: object, figure: Figure, conditions: list[str]) -> None:
        total = _KINDS[figure.kind].replace("double", self.double)
        amount = self._amount(figure) if figure.kind == "sum" else ""
        self.totals[key] = total.format(amount=amount, where=" AND ".join(conditions))

    def _amount(self, figure: Figure) -> str:
        """The `Figure.amount_of` the fact."""
        key = figure.value_property
        amount = self.number(self.given(key)) if key else "f.value"
        if figure.currency:
            amount = f"({amount if key else or_zero(amount)}) * {self._factor(figure)}"
        if figure.subtract:
            is_subtracted = f"f.name = {self.given(figure.subtract)}"
            amount = f"CASE WHEN {is_subtracted} THEN -abs({amount}) ELSE {amount} END"
        return amount

    def _factor(self, figure: Figure) -> str:
        codes, factors = zip(*figure.currency, strict=True)
        return self.factor(self.given(codes), ", ".join(repr(float(each)) for each in factors))

    def _is_of(self, figure: Figure, is_in_time: list[str]) -> list[str]:
        """The conditions that cost least come first."""
        names = " OR ".join(f"f.name = {self.given(name)}" for name in figure.events)
        conditions = [f"({names})", *is_in_time]
        conditions += [] if figure.from_devices else ["NOT f.from_device"]
        conditions += [self.has_property(self.given(k), self.given(v)) for k, v in figure.where]
        if figure.value_property:
            conditions.append(self.has_number(self.given(figure.value_property)))
        if figure.currency:
            conditions.append(f"{self._factor(figure)} > 0")
        return conditions

    def _conditions(self, figure: Figure, window: timedelta | None) -> list[str]:
        if figure.baseline:
            conditions = [
                "f.is_history",
                f"f.occurred_at < entered_at - {self.length(figure.baseline_gap)}",
                f"f.occurred_at >= entered_at - {self.length(figure.baseline)}",
                "(f.streamed_at IS NULL OR f.streamed_at <= exposed_at)",
            ]
            return self._is_of(figure, conditions)
        since = f"exposed_at + {self.length(figure.after)}" if figure.after else "exposed_at"
        conditions = ["f.is_outcome", f"f.occurred_at BETWEEN {since} AND {self.time(self.until)}"]
        if window:
            conditions.append(f"f.occurred_at < exposed_at + {self.length(window)}")
        return self._is_of(figure, conditions)

    def _unconverted(self, figure: Figure, window: timedelta | None) -> list[str]:
        """The conditions for a fact that is left out for its currency alone."""
        in_any_currency = self._conditions(replace(figure, currency=()), window)
        return [*in_any_currency, f"{self._factor(figure)} = 0"]

    def _without_number(self, figure: Figure, window: timedelta | None) -> list[str]:
        """The conditions for a fact that is left out because its property is not a number."""
        assert figure.value_property
        with_any_value = self._conditions(replace(figure, value_property=None, currency=()), window)
        has_number = self.has_number(self.given(figure.value_property))
        return [*with_any_value, f"NOT coalesce({has_number}, false)"]

    def _below_zero(self, figure: Figure, window: timedelta | None) -> list[str]:
        return [*self._conditions(figure, window), f"{self._amount(figure)} < 0"]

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


def _sums_in(measure: Measure) -> list[Figure]:
    return [figure for figure in measure.outcomes if figure.kind == "sum"]


def _ends(measure: Measure, texts: Sequence[str], converts: bool) -> tuple[str, ...]:
    """The first and the last of the `currencies` of the sums that convert, or of the others."""
    figures = (figure for figure in _sums_in(measure) for _ in ("min", "max"))
    pairs = zip(figures, texts, strict=True)
    seen = sorted({text for figure, text in pairs if text and bool(figure.currency) == converts})
    return tuple(seen[:1] + seen[1:][-1:])


def _cell(
    measure: Measure, group: Group, numbers: list[float], histogram: tuple[Bucket, ...]
) -> Cell:
    own, size, rest = len(measure.outcomes), len(measure.figures), iter(numbers[1:])
    units, cubes, capped, negative = islice(rest, 4)
    merged, unordered, above, below, denominators, *of_events = map(int, islice(rest, 8))
    excess_squares, added = next(rest), tuple(islice(rest, own))
    non_zero, uncapped, means = (tuple(islice(rest, n)) for n in (size, own, size))
    with_baseline = tuple(map(int, non_zero[own:]))
    diagnostics = CellDiagnostics(
        merged, unordered, above, below, denominators, excess_squares, with_baseline, added,
        *of_events,
    )  # fmt: skip
    lower = [list(islice(rest, i + 1)) for i in range(size)]
    products = [tuple(lower[max(i, j)][min(i, j)] for j in range(size)) for i in range(size)]
    off = means[0] - next(rest)
    cubes -= 3 * off * products[0][0] + units * off**3
    values = Sample(int(units), int(non_zero[0]), means[0], products[0][0], cubes, int(negative))
    with_denominator = int(non_zero[1]) if measure.is_ratio else 0
    moments = Moments(values, means[1:], tuple(products[1:]), with_denominator)
    return Cell(*group[:4], moments, uncapped, int(capped), group.missing, diagnostics, histogram)
