"""An experiment's raw data, as a table with a row for each unit."""

from collections.abc import Sequence
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from domain.analysis.analysis_run import AnalysisRun
from domain.analysis.histogram import value_at
from domain.analysis.implicit import implicit_measure
from domain.analysis.query import AggregateQuery, Measure, UnitRow, figure_of, measure_of, parts_of
from domain.analysis.sample_ratio import open_variants
from domain.experiments.analysis import Analysis
from domain.measurement.library import Library
from domain.measurement.tracked import RECEIPT

_FIRST_COLUMNS = ("unit_id", "variant", "exposed_at", "period")


class UnitTable(Struct, frozen=True):
    """Lay out the answer to `query`, which has a measure for each of the `metrics`.

    A declared metric has a column for its baseline too, and an implicit one has not. A quantile
    has the number of the unit's events, and their values as the upper edges of their buckets."""

    query: AggregateQuery
    metrics: list[str]
    variant_names: dict[str, str]
    is_declared: bool

    @property
    def header(self) -> list[str]:
        suffixes = ("", "_baseline") if self.is_declared else ("",)
        columns = (
            metric + suffix
            for metric, measure in zip(self.metrics, self.query.measures, strict=True)
            for suffix in (("_events", "_values") if measure.has_histogram else suffixes)
        )
        return [*_FIRST_COLUMNS, *self.query.segments, *columns]

    def cells(self, row: UnitRow) -> list[Any]:
        """A value is None while the unit's window has not passed. A missing baseline is 0."""
        cells = [row.unit_id, self.variant_names[row.variant_id], row.exposed_at, row.period]
        cells += map(row.attributes.get, self.query.segments)
        numbers, buckets = iter(row.numbers), iter(row.buckets)
        for measure in self.query.measures:
            value, wait = next(numbers), measure.wait
            is_waiting = wait and self.query.counts_until - row.exposed_at < wait
            cells.append(None if is_waiting else value)
            if measure.has_histogram:
                values = " ".join(f"{value_at(index):.6g}" for index in next(buckets))
                cells.append(None if is_waiting else values)
            elif self.is_declared:
                cells.append(next(numbers) if len(measure.figures) > 1 else 0.0)
        return cells


def unit_table(run: AnalysisRun, conversion_names: Sequence[str]) -> UnitTable:
    """Choose the columns: the declared metrics, or else the implicit sums of these conversions."""
    definition = run.experiment.definition
    if run.declared and definition.analysis:
        columns = _declared_columns(definition.analysis, run.declared.library)
        query = run.declared.query
    else:
        columns = {n: implicit_measure(n) for n in sorted(conversion_names) if n != RECEIPT}
        query = AggregateQuery(
            run.scope, (*open_variants(run.experiment),), definition.unit_type, ()
        )
    return UnitTable(
        replace(query, measures=tuple(columns.values())),
        list(columns),
        {variant.id: variant.name for variant in definition.variants},
        is_declared=run.declared is not None,
    )


def _declared_columns(analysis: Analysis, library: Library) -> dict[str, Measure]:
    """Each measure has a value and a baseline. A ratio gives its parts, and covariates are there
    too, so that every figure can be computed again."""
    named = [library[name] for name, _, _ in analysis.metrics()]
    named += [library[name] for metric in named for name in metric.covariates]
    columns = {}
    for part in (part for metric in named for part in parts_of(metric, library)):
        figures = [figure_of(part, None)]
        figures += [figure_of(part, part.baseline_days)] if part.baseline_days else []
        uncapped = tuple(replace(figure, cap=None) for figure in figures)
        columns[part.name] = replace(measure_of(part, library), figures=uncapped)
    return columns
