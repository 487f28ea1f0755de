"""The columns of an experiment's raw data, which has a row for each unit."""

from collections.abc import Sequence
from math import fsum

from msgspec.structs import replace

from domain.analysis.query import (
    AggregateQuery,
    Figure,
    Measure,
    Member,
    UnitRow,
    figure_of,
    measure_of,
    parts_of,
)
from domain.experiments.analysis import Analysis
from domain.measurement.library import Library
from domain.measurement.tracked import RECEIPT


def declared_columns(analysis: Analysis, library: Library) -> dict[str, Measure]:
    """Each measure has a value and a baseline. A ratio gives its parts, and covariates are there
    too, so that every figure can be worked out again."""
    named = [library[name] for name, _, _ in analysis.metrics()]
    named += [library[name] for metric in named for name in metric.covariates]
    columns = {}
    for part in (part for metric in named for part in parts_of(metric, library)):
        figures = [figure_of(part, None)]
        figures += [figure_of(part, part.baseline_days)] if part.baseline_days else []
        uncapped = tuple(replace(figure, cap=None) for figure in figures)
        columns[part.name] = Measure(uncapped, window=measure_of(part, library).window)
    return columns


def undeclared_columns(names: Sequence[str]) -> dict[str, Measure]:
    return {name: Measure((Figure("sum", name),)) for name in sorted(names) if name != RECEIPT}


def row_of_conversions(member: Member, query: AggregateQuery) -> UnitRow:
    """As results count them where no analysis is declared."""
    values: dict[str, list[float]] = {m.figures[0].event: [] for m in query.measures}
    until = query.scope.until
    for each in (*member.from_backends, *member.from_devices):
        is_early = member.dated and each.occurred_at < member.exposed_at
        if not is_early and not (until and each.occurred_at > until):
            values[each.metric].append(each.value)
    totals = [fsum(each) for each in values.values()]
    return UnitRow(member.unit_id, member.variant_id, member.period, member.exposed_at, {}, totals)


def values_and_baselines(row: UnitRow, query: AggregateQuery) -> list[float | None]:
    """A value is None while the unit's window has not passed. With no baseline days, that is 0."""
    cells: list[float | None] = []
    numbers, until = iter(row.numbers), query.counts_until
    for measure in query.measures:
        value, baseline = next(numbers), next(numbers) if len(measure.figures) > 1 else 0.0
        is_waiting = measure.window and until - row.exposed_at < measure.window
        cells += None if is_waiting else value, baseline
    return cells
