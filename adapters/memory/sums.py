"""The answer to a question, one unit at a time. This is the plainest statement of what it means."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from datetime import timedelta
from math import ceil, fsum

from domain.ports import (
    SEGMENT_VALUES,
    SMALLEST_SUM,
    Cap,
    Cell,
    Event,
    Figure,
    Measure,
    Member,
    Moments,
    Question,
    Sample,
    Sums,
    UnitRow,
    as_text,
)

Unit = tuple[Member, list[Event]]
Segments = list[tuple[str | None, str | None]]


def sums_of(question: Question, units: Sequence[Unit]) -> list[Sums]:
    segments: list[Segments] = [[(None, None)] for _ in units]
    for attribute in question.segments:
        values = [member.attributes.get(attribute) for member, _ in units]
        texts = [None if value is None else as_text(value) for value in values]
        counts = Counter(text for text in texts if text is not None)
        commonest = sorted(counts, key=lambda text: (-counts[text], text))[:SEGMENT_VALUES]
        for own, text in zip(segments, texts, strict=True):
            own.append((attribute, text if text in commonest else None))
    return [_sums(question, measure, units, segments) for measure in question.measures]


def rows_of(question: Question, units: Sequence[Unit]) -> list[UnitRow]:
    assert question.scope.until
    rows = []
    for m, events in units:
        numbers = [
            _number(figure, m, events, measure.window, question.scope.until - m.exposed_at)
            for measure in question.measures
            for figure in measure.figures
        ]
        rows.append(UnitRow(m.unit_id, m.variant_id, m.period, m.exposed_at, m.attributes, numbers))
    return rows


def _sums(
    question: Question, measure: Measure, units: Sequence[Unit], segments: list[Segments]
) -> Sums:
    rows = []
    cells = defaultdict(list)
    for (member, events), own in zip(units, segments, strict=True):
        assert question.scope.until
        elapsed = question.scope.until - member.exposed_at
        if elapsed >= (measure.window or timedelta()):
            row = [_number(f, member, events, measure.window, elapsed) for f in measure.figures]
            rows.append(row)
            for segment in own:
                cells[member.period, member.variant_id, *segment].append(row)
    caps = [_cap(figure.cap, [row[i] for row in rows]) for i, figure in enumerate(measure.figures)]
    return Sums(caps[0], [Cell(*key, *_cell(measure, own, caps)) for key, own in cells.items()])


def _number(
    figure: Figure,
    member: Member,
    events: list[Event],
    window: timedelta | None,
    elapsed: timedelta,
) -> float:
    def is_in_time(event: Event) -> bool:
        if figure.baseline:
            came_late = event.streamed_at is not None and event.streamed_at > member.exposed_at
            before = member.entered_at - event.occurred_at
            return timedelta() < before <= figure.baseline and not came_late
        after = event.occurred_at - member.exposed_at
        return timedelta() <= after <= elapsed and (window is None or after < window)

    values = [e.value for e in events if _is_of(figure, e) and is_in_time(e)]
    if figure.kind == "sum":
        return total if abs(total := fsum(values)) >= SMALLEST_SUM else 0.0
    return float(len(values) if figure.kind == "count" else bool(values))


def _is_of(figure: Figure, event: Event) -> bool:
    has = event.properties or {}
    return (
        event.name == figure.event
        and (figure.from_devices or not event.from_device)
        and all(key in has and as_text(has[key]) in choices for key, choices in figure.where)
    )


def _cap(cap: Cap | None, numbers: list[float]) -> float | None:
    if cap is None or cap.percentile is None:
        return cap.value if cap else None
    sizes = sorted(abs(number) for number in numbers if number)
    return sizes[ceil(cap.percentile * len(sizes)) - 1] if sizes else None


def _cell(
    measure: Measure, rows: list[list[float]], caps: list[float | None]
) -> tuple[Moments, tuple[float, ...], int]:
    raw, own = list(zip(*rows, strict=True)), 1 + measure.is_ratio
    columns = [
        [max(-cap, min(number, cap)) if cap else number for number in column]
        for column, cap in zip(raw, caps, strict=True)
    ]
    means = [fsum(column) / len(rows) for column in columns]
    distances = [[x - mean for x in column] for column, mean in zip(columns, means, strict=True)]
    products = [
        tuple(fsum(a * b for a, b in zip(these, those, strict=True)) for those in distances)
        for these in distances
    ]
    non_zero = [sum(map(bool, column)) for column in columns]
    cubes = fsum(distance**3 for distance in distances[0])
    moments = Moments(
        Sample(len(rows), non_zero[0], means[0], products[0][0], cubes),
        tuple(means[1:]),
        tuple(products[1:]),
        non_zero[1] if measure.is_ratio else 0,
    )
    capped = sum(any(row[i] != columns[i][n] for i in range(own)) for n, row in enumerate(rows))
    return moments, tuple(fsum(column) / len(rows) for column in raw[:own]), capped
