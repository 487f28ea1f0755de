"""The answer to a query, one unit at a time. This is the plainest statement of what it means."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from math import ceil, fsum
from typing import NamedTuple

from msgspec.structs import replace

from domain.ports import (
    SEGMENT_VALUES,
    SMALLEST_SUM,
    AggregateQuery,
    Cap,
    Cell,
    CellDiagnostics,
    Event,
    Figure,
    Measure,
    Member,
    Moments,
    Sample,
    Sums,
    UnitRow,
    as_text,
    bucket_of,
    currency_of,
    histogram_of,
    may_follow,
)


class MemberEvents(NamedTuple):
    """This holds a member with its events. `history` has those that its baselines may read."""

    member: Member
    events: list[Event]
    history: list[Event]


class _Segment(NamedTuple):
    """This names a segment. With no attribute it stands for all the units."""

    attribute: str | None = None
    value: str | None = None
    missing: bool = False


class _Row(NamedTuple):
    """This holds a unit's figures for a measure, and its outcomes in events that `may_follow`.

    `unconverted` are the events that its outcomes left out for their currency."""

    unit: MemberEvents
    numbers: list[float]
    unordered: list[float]
    unconverted: list[Event]
    buckets: list[int]
    lacks_number: bool
    is_below_zero: bool


def sums_of(query: AggregateQuery, units: Sequence[MemberEvents]) -> list[Sums]:
    segments, until = _segments(query, units), query.counts_until
    has_merges = any(unit.member.merged_ids for unit in units)
    unmerged = [each for unit in units for each in _unmerged(unit)] if has_merges else []
    first_exposed_at = min((unit.member.exposed_at for unit in units), default=None)
    answers = []
    for measure in query.measures:
        rows = _rows(measure, units, until)
        caps = [
            _cap(f.cap, [row.numbers[i] for row in rows]) for i, f in enumerate(measure.figures)
        ]
        answers.append(
            Sums(
                caps[0],
                _cells(measure, rows, caps, segments),
                _cells(measure, _rows(measure, unmerged, until), caps, {}),
                _currencies(_added_as_they_are(measure, rows, until)),
                first_exposed_at,
                _currencies(event for row in rows for event in row.unconverted),
            )
        )
    return answers


def rows_of(query: AggregateQuery, units: Sequence[MemberEvents]) -> list[UnitRow]:
    rows = []
    for unit in units:
        numbers = [
            _number(figure, unit, measure.window, query.counts_until)
            for measure in query.measures
            for figure in measure.figures
        ]
        buckets = [_buckets(m, unit, query.counts_until) for m in query.of_histograms.measures]
        m = unit.member
        keys = m.unit_id, m.variant_id, m.period, m.exposed_at
        rows.append(UnitRow(*keys, m.attributes, numbers, buckets or ()))
    return rows


def _segments(query: AggregateQuery, units: Sequence[MemberEvents]) -> dict[str, list[_Segment]]:
    """The segments that each unit is in, by its id."""
    segments = defaultdict(list)
    for attribute in query.segments:
        values = [unit.member.attributes.get(attribute) for unit in units]
        texts = [None if value is None else as_text(value) for value in values]
        counts = Counter(text for text in texts if text is not None)
        commonest = sorted(counts, key=lambda text: (-counts[text], text))[:SEGMENT_VALUES]
        for unit, text in zip(units, texts, strict=True):
            segment = _Segment(attribute, text if text in commonest else None, text is None)
            segments[unit.member.unit_id].append(segment)
    return segments


def _unmerged(unit: MemberEvents) -> Iterator[MemberEvents]:
    """The unit without its merged ids, and then each of those as a unit."""
    member = replace(unit.member, merged_ids=())
    events_of: dict[str, list[Event]] = {each.unit_id: [] for each in unit.member.merged_ids}
    rest: list[Event] = []
    for event in unit.events:
        events_of.get(event.unit_id, rest).append(event)
    yield MemberEvents(member, rest, [] if events_of else unit.history)
    for each in unit.member.merged_ids:
        alone = replace(
            member, variant_id=each.variant_id, period=each.period, exposed_at=each.exposed_at
        )
        yield MemberEvents(alone, events_of[each.unit_id], [])


def _rows(measure: Measure, units: Sequence[MemberEvents], until: datetime) -> list[_Row]:
    """A row for each unit whose window has passed."""
    return [
        _Row(
            unit,
            [_number(figure, unit, measure.window, until) for figure in measure.figures],
            [_unordered(figure, unit) for figure in measure.outcomes],
            _unconverted(measure, unit, until),
            _buckets(measure, unit, until) if measure.has_histogram else [],
            _lacks_number(measure, unit, until),
            measure.has_histogram and _is_below_zero(measure, unit, until),
        )
        for unit in units
        if until - unit.member.exposed_at >= measure.wait
    ]


def _number(figure: Figure, unit: MemberEvents, window: timedelta | None, until: datetime) -> float:
    return _total(figure, _counted(figure, unit, window, until))


def _buckets(measure: Measure, unit: MemberEvents, until: datetime) -> list[int]:
    [figure] = measure.figures
    events = _counted(figure, unit, measure.window, until)
    return sorted((bucket_of(figure.amount_of(event)) for event in events), reverse=True)


def _unconverted(measure: Measure, unit: MemberEvents, until: datetime) -> list[Event]:
    return [
        event
        for figure in measure.outcomes
        if figure.currency
        for event in _counted(replace(figure, currency=()), unit, measure.window, until)
        if not figure.factor_of(event)
    ]


def _lacks_number(measure: Measure, unit: MemberEvents, until: datetime) -> bool:
    return any(
        figure.number_of(event) is None
        for figure in measure.outcomes
        if figure.value_property
        for event in _counted(
            replace(figure, value_property=None, currency=()), unit, measure.window, until
        )
    )


def _is_below_zero(measure: Measure, unit: MemberEvents, until: datetime) -> bool:
    [figure] = measure.figures
    events = _counted(figure, unit, measure.window, until)
    return any(figure.amount_of(event) < 0 for event in events)


def _total(figure: Figure, events: list[Event]) -> float:
    if figure.kind == "sum":
        total = fsum([figure.amount_of(event) for event in events])
        return total if abs(total) >= SMALLEST_SUM else 0.0
    return float(len(events) if figure.kind == "count" else bool(events))


def _unordered(figure: Figure, unit: MemberEvents) -> float:
    exposed_at = unit.member.exposed_at
    return _total(
        figure, [e for e in unit.events if may_follow(e, exposed_at) and _is_of(figure, e)]
    )


def _counted(
    figure: Figure, unit: MemberEvents, window: timedelta | None, until: datetime
) -> list[Event]:
    entered_at, exposed_at = unit.member.entered_at, unit.member.exposed_at

    def is_in_time(event: Event) -> bool:
        if figure.baseline:
            came_late = event.streamed_at is not None and event.streamed_at > exposed_at
            before = entered_at - event.occurred_at
            return figure.baseline_gap < before <= figure.baseline and not came_late
        is_in_window = window is None or event.occurred_at - exposed_at < window
        is_late_enough = event.occurred_at - exposed_at >= figure.after
        return is_late_enough and event.occurred_at <= until and is_in_window

    events = unit.history if figure.baseline else unit.events
    return [event for event in events if _is_of(figure, event) and is_in_time(event)]


def _is_of(figure: Figure, event: Event) -> bool:
    has = event.properties or {}
    return (
        event.name in figure.events
        and (figure.from_devices or not event.from_device)
        and all(key in has and as_text(has[key]) in choices for key, choices in figure.where)
        and figure.number_of(event) is not None
        and figure.factor_of(event) is not None
    )


def _added_as_they_are(measure: Measure, rows: list[_Row], until: datetime) -> Iterator[Event]:
    for figure in measure.outcomes:
        if figure.kind == "sum" and not figure.currency:
            for row in rows:
                yield from _counted(figure, row.unit, measure.window, until)


def _currencies(events: Iterable[Event]) -> tuple[str, ...]:
    seen = set(filter(None, map(currency_of, events)))
    return tuple(sorted({min(seen), max(seen)})) if seen else ()


def _cap(cap: Cap | None, numbers: list[float]) -> float | None:
    if cap is None or cap.percentile is None:
        return cap.value if cap else None
    sizes = sorted(abs(number) for number in numbers if number)
    rank = min(ceil(cap.percentile * len(sizes)), len(sizes) - 1)
    return sizes[max(rank, 1) - 1] if sizes else None


def _cells(
    measure: Measure,
    rows: list[_Row],
    caps: list[float | None],
    segments: dict[str, list[_Segment]],
) -> list[Cell]:
    groups = defaultdict(list)
    for row in rows:
        member = row.unit.member
        for segment in (_Segment(), *segments.get(member.unit_id, ())):
            groups[member.period, member.variant_id, segment].append(row)
    return [_cell(measure, own, caps, *key) for key, own in groups.items()]


def _cell(
    measure: Measure,
    rows: list[_Row],
    caps: list[float | None],
    period: int,
    variant_id: str,
    segment: _Segment,
) -> Cell:
    raw, own = list(zip(*(row.numbers for row in rows), strict=True)), len(measure.outcomes)
    columns = [
        [max(-cap, min(number, cap)) if cap else number for number in column]
        for column, cap in zip(raw, caps, strict=True)
    ]
    excess = [[a - b for a, b in zip(raw[i], columns[i], strict=True)] for i in range(own)]
    unordered = list(zip(*(row.unordered for row in rows), strict=True))
    diagnostics = CellDiagnostics(
        merged=sum(bool(row.unit.member.merged_ids) for row in rows),
        unordered=sum(any(row.unordered) for row in rows),
        capped_above=sum(each > 0 for each in excess[0]),
        capped_below=sum(each < 0 for each in excess[0]),
        denominators_capped=sum(map(bool, excess[1])) if measure.is_ratio else 0,
        excess_squares=fsum(each * each for each in excess[0]),
        with_baseline=tuple(sum(map(bool, column)) for column in raw[own:]),
        unordered_sums=tuple(
            _added(figure, raw[i], unordered[i]) for i, figure in enumerate(measure.outcomes)
        ),
        unconverted=sum(bool(row.unconverted) for row in rows),
        without_number=sum(row.lacks_number for row in rows),
        below_zero=sum(row.is_below_zero for row in rows),
    )
    return Cell(
        period,
        variant_id,
        segment.attribute,
        segment.value,
        _moments(columns, measure.is_ratio),
        tuple(fsum(column) / len(rows) for column in raw[:own]),
        sum(map(any, zip(*excess, strict=True))),
        segment.missing,
        diagnostics,
        histogram_of(row.buckets for row in rows),
    )


def _added(figure: Figure, numbers: Sequence[float], more: Sequence[float]) -> float:
    """How much the units' figures would grow. A rate's cannot pass 1."""
    pairs = zip(numbers, more, strict=True)
    return fsum(extra for number, extra in pairs if not (figure.kind == "rate" and number))


def _moments(columns: list[list[float]], is_ratio: bool) -> Moments:
    units = len(columns[0])
    means = [fsum(column) / units for column in columns]
    distances = [[x - mean for x in column] for column, mean in zip(columns, means, strict=True)]
    products = [
        tuple(fsum(a * b for a, b in zip(these, those, strict=True)) for those in distances)
        for these in distances
    ]
    non_zero = [sum(map(bool, column)) for column in columns]
    cubes = fsum(distance**3 for distance in distances[0])
    negative = sum(value < 0 for value in columns[0])
    return Moments(
        Sample(units, non_zero[0], means[0], products[0][0], cubes, negative),
        tuple(means[1:]),
        tuple(products[1:]),
        non_zero[1] if is_ratio else 0,
    )
