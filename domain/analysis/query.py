"""What the `events` slot is asked for an analysis, and what it answers with."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from domain.analysis.aggregates import ExposureScope
from domain.analysis.histogram import Bucket
from domain.analysis.moments import Moments
from domain.measurement.events import MAX_VALUE, Conversion
from domain.measurement.library import Library
from domain.measurement.metric import Cap, Metric
from domain.measurement.properties import Properties, Scalar, as_number, matching_texts
from domain.measurement.tracked import DAY, RECEIPT, Event, currency_code, currency_of

SEGMENT_VALUES = 20
# Smaller sums count as 0, because a database may refuse a product that underflows.
SMALLEST_SUM = 1e-60
# An outcome that a slow clock has dated too early must not enter a baseline.
BASELINE_GAP = timedelta(minutes=5)


class Figure(Struct, frozen=True):
    """One number for each unit: whether it had such events, how many, or the sum of their values.

    `where` has the texts that each property may have, `as_text`. With a `baseline`, the events
    are those of that long before the unit entered, but for the last `baseline_gap` of that time
    and for any streamed after its exposure. Without, they are those from its exposure on, within
    the window and the query's `counts_until`. A percentile `cap` is of the sizes that are not
    0, over all the units that count, and is never above the second largest of them.

    Only an adapter with `ExtendedMetrics` is given the fields from `value_property` on. Events
    named `subtract` then count too, and a sum adds the `amount_of` each. One without a `number_of`
    or a `factor_of` is left out. So is one from less than `after` the exposure.
    """

    kind: Literal["rate", "count", "sum"]
    event: str
    where: tuple[tuple[str, tuple[str, ...]], ...] = ()
    from_devices: bool = True
    cap: Cap | None = None
    baseline: timedelta | None = None
    baseline_gap: timedelta = timedelta()
    value_property: str | None = None
    subtract: str | None = None
    currency: tuple[tuple[str, float], ...] = ()
    after: timedelta = timedelta()

    @property
    def events(self) -> tuple[str, ...]:
        return (self.event, self.subtract) if self.subtract else (self.event,)

    def number_of(self, event: Event) -> float | None:
        """The event's value, or else its `value_property` if that is a number in range."""
        if not self.value_property:
            return event.value
        number = as_number((event.properties or {}).get(self.value_property, ""))
        return number if number is not None and abs(number) <= MAX_VALUE else None

    def factor_of(self, event: Event) -> float | None:
        """The factor of the event's currency, or 1 if this figure converts none."""
        return dict(self.currency).get(currency_of(event) or "") if self.currency else 1

    def amount_of(self, event: Event) -> float:
        """What an event that counts adds to a sum."""
        amount = (self.number_of(event) or 0) * (self.factor_of(event) or 0)
        return -abs(amount) if event.name == self.subtract else amount


class Measure(Struct, frozen=True):
    """One metric as a database sums it. Its `figures` are a value, any denominator and baselines.

    A unit counts once its `wait` has passed. A quantile's measure `has_histogram`: its one figure
    counts events, and each cell also has the buckets of those events' amounts."""

    figures: tuple[Figure, ...]
    is_ratio: bool = False
    window: timedelta | None = None
    has_histogram: bool = False

    @property
    def wait(self) -> timedelta:
        """The whole window, or with none, the time until its events begin to count."""
        return self.window or max(figure.after for figure in self.outcomes)

    @property
    def is_extended(self) -> bool:
        """Whether it has a field that an adapter without `ExtendedMetrics` would ignore."""
        return self.has_histogram or any(
            f.value_property or f.subtract or f.currency or f.after for f in self.figures
        )

    @property
    def outcomes(self) -> tuple[Figure, ...]:
        """The figures of the value and of any denominator. The others are baselines."""
        return self.figures[: 1 + self.is_ratio]


class AggregateQuery(Struct, frozen=True):
    """About the scope's units in these variants. `segments` are attributes.

    `TrackedEvents` always get a scope with an `until`, but `Cohorts` may get one without.
    With `events_until`, events count until that later time, although exposures do not."""

    scope: ExposureScope
    variant_ids: tuple[str, ...]
    unit_type: str
    measures: tuple[Measure, ...]
    segments: tuple[str, ...] = ()
    events_until: datetime | None = None

    def as_of(self, time: datetime) -> "AggregateQuery":
        """Give the query that an analysis at that earlier time would ask, without segments."""
        scope = replace(self.scope, until=min(time, self.scope.until or time))
        return replace(self, scope=scope, segments=(), events_until=min(time, self.counts_until))

    @property
    def counts_until(self) -> datetime:
        """The time of the last event that counts."""
        until = self.events_until or self.scope.until
        assert until
        return until

    @property
    def event_names(self) -> list[str]:
        return sorted({name for m in self.measures for f in m.figures for name in f.events})

    @property
    def of_histograms(self) -> "AggregateQuery":
        """The same query with only the measures that have a histogram."""
        return replace(self, measures=tuple(m for m in self.measures if m.has_histogram))

    @property
    def longest_baseline(self) -> timedelta:
        return max(f.baseline or timedelta() for measure in self.measures for f in measure.figures)

    @property
    def lookback(self) -> timedelta:
        """How long before a unit entered its events may matter."""
        return max(self.longest_baseline, DAY)

    @property
    def conversion_names(self) -> list[str]:
        """The experiment's own conversions of these names count as events with no properties."""
        return [name for name in self.event_names if name != RECEIPT]


class MergedId(Struct, frozen=True, gc=False):
    """An id that had an exposure of its own before it was linked to its unit's first id."""

    unit_id: str
    variant_id: str
    period: int
    exposed_at: datetime


class Member(Struct, frozen=True, gc=False):
    """One unit of a query. It entered when it was assigned or exposed, whichever was first.

    The events of its `anonymous_ids` are its own too, as `events_of_person` says. Its baselines
    read only the `baseline_ids`, or all of its ids if that is None. `merged_ids` would have been
    units of their own, had nobody logged in.
    """

    unit_id: str
    variant_id: str
    period: int
    entered_at: datetime
    exposed_at: datetime
    attributes: Properties
    from_backends: list[Conversion]
    from_devices: list[Conversion]
    anonymous_ids: tuple[str, ...] = ()
    dated: bool = True
    baseline_ids: tuple[str, ...] | None = None
    merged_ids: tuple[MergedId, ...] = ()


class UnitRow(Struct, frozen=True, gc=False):
    """`numbers` has each figure of each measure in turn, uncapped, and as far as it has got.

    `attributes` may be left empty if the query has no segments. For each measure that has a
    histogram, `buckets` lists the `bucket_of` each of the unit's events, the largest first."""

    unit_id: str
    variant_id: str
    period: int
    exposed_at: datetime
    attributes: Properties
    numbers: list[float]
    buckets: Sequence[Sequence[int]] = ()


class CellDiagnostics(Struct, frozen=True):
    """What the checks need to know of a cell's units. Most are numbers of units.

    `merged` have `merged_ids`. `unordered` have an event that `may_follow` their exposure, and
    `unordered_sums` are what those events would add to the value and any denominator, uncapped.
    The cap lowered the value of those `capped_above`, and raised that of those `capped_below`.
    `excess_squares` is the sum of the squares of what it took off the values.
    `with_baseline` counts, for each baseline, the units where it is not 0. `unconverted` have an
    event that the value or any denominator left out for its currency alone. `without_number` have
    one that either left out because it has no `number_of`. `below_zero` have an event whose amount
    is negative, and are counted only for a measure that has a histogram.
    """

    merged: int = 0
    unordered: int = 0
    capped_above: int = 0
    capped_below: int = 0
    denominators_capped: int = 0
    excess_squares: float = 0.0
    with_baseline: tuple[int, ...] = ()
    unordered_sums: tuple[float, ...] = ()
    unconverted: int = 0
    without_number: int = 0
    below_zero: int = 0


class Cell(Struct, frozen=True):
    """The units of one period and variant, and with an `attribute`, of one of its values.

    Only the commonest `SEGMENT_VALUES` have cells of their own, the first as text among equals.
    None stands for all others, and with `missing` for no value. `uncapped` has the means of the
    value and of any denominator, and `units_capped` counts the units where the cap changed either.
    `histogram` has the buckets that hold an event, in rising order.
    """

    period: int
    variant_id: str
    attribute: str | None
    value: str | None
    moments: Moments
    uncapped: tuple[float, ...]
    units_capped: int
    missing: bool = False
    diagnostics: CellDiagnostics = CellDiagnostics()
    histogram: tuple[Bucket, ...] = ()


class Sums(Struct, frozen=True):
    """For one measure: the cap on its value, and each cell that has units.

    If any unit has `merged_ids`, `unmerged_cells` are the cells without segments once more, with
    each such id as a unit of its own. Their baselines mean nothing. `currencies` are the first and
    the last in order of the `currency_of` each event that its sums count without converting it.
    `unconverted_currencies` are the same for the events that they left out for their currency.
    `first_exposed_at` is of all the units, whether or not their window has passed.
    """

    cap: float | None
    cells: list[Cell]
    unmerged_cells: list[Cell] = []
    currencies: tuple[str, ...] = ()
    first_exposed_at: datetime | None = None
    unconverted_currencies: tuple[str, ...] = ()


def measure_of(metric: Metric, library: Library) -> Measure:
    parts = parts_of(metric, library)
    covariates = (part for name in metric.covariates for part in parts_of(library[name], library))
    baselines = [figure_of(m, m.baseline_days) for m in (*parts, *covariates) if m.baseline_days]
    return Measure(
        (*(figure_of(part, None) for part in parts), *dict.fromkeys(baselines)),
        metric.kind == "ratio",
        _days(parts[0].window_days),
        has_histogram=metric.kind == "quantile",
    )


def parts_of(metric: Metric, library: Library) -> list[Metric]:
    return [library[name] for name in metric.parts] or [metric]


def figure_of(metric: Metric, baseline_days: float | None) -> Figure:
    assert metric.kind != "ratio"
    baseline = _days(baseline_days)
    return Figure(
        "count" if metric.kind == "quantile" else metric.kind,
        metric.event or "",
        tuple((key, _choices(value)) for key, value in metric.where.items()),
        metric.senders == "any",
        metric.cap,
        baseline,
        BASELINE_GAP if baseline else timedelta(),
        metric.value_property,
        metric.subtract,
        tuple((currency_code(code), factor) for code, factor in (metric.currency or {}).items()),
        timedelta(0 if baseline else metric.after_days or 0),
    )


def _choices(allowed: Scalar | list[Scalar]) -> tuple[str, ...]:
    values = allowed if isinstance(allowed, list) else [allowed]
    return tuple(dict.fromkeys(text for value in values for text in matching_texts(value)))


def _days(days: float | None) -> timedelta | None:
    return timedelta(days) if days else None
