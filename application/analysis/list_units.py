"""An experiment's raw data: a row for each unit that counts, a page at a time."""

from collections.abc import AsyncIterator
from typing import Any

from msgspec.structs import replace

from application.analysis.analyse import Analyse
from application.analysis.report import Report
from domain.analysis import unit_table
from domain.analysis.aggregates import scope_of
from domain.analysis.sample_ratio import open_variants
from domain.experiments.analysis import Analysis
from domain.ports import AggregateQuery, Cohorts, Experiment, TrackedEvents, UnitRow

Rows = list[list[Any]]

_FIRST_COLUMNS = ("unit_id", "variant", "exposed_at", "period")


class ListUnits:
    def __init__(
        self,
        analyse: Analyse,
        report: Report,
        events: TrackedEvents,
        cohorts: Cohorts,
    ) -> None:
        self._analyse = analyse
        self._report = report
        self._events = events
        self._cohorts = cohorts

    async def __call__(self, experiment: Experiment) -> tuple[list[str], AsyncIterator[Rows]]:
        """The names of the columns, and the rows."""
        if analysis := experiment.definition.analysis:
            return await self._declared(experiment, analysis)
        totals = (await self._report.ingestion(experiment.id)).conversion_counts
        columns = unit_table.undeclared_columns([total.metric for total in totals])
        query = AggregateQuery(
            scope_of(experiment, await self._report.audit_summary(experiment)),
            tuple(open_variants(experiment)),
            experiment.definition.unit_type,
            tuple(columns.values()),
        )

        async def pages() -> AsyncIterator[Rows]:
            async for members in self._cohorts.members(query):
                rows = [unit_table.row_of_conversions(member, query) for member in members]
                yield [[*_first_cells(row, names), *row.numbers] for row in rows]

        names = _variant_names(experiment)
        return [*_FIRST_COLUMNS, *columns], pages()

    async def _declared(
        self, experiment: Experiment, analysis: Analysis
    ) -> tuple[list[str], AsyncIterator[Rows]]:
        run = await self._analyse.plan_run(experiment, analysis)
        columns = unit_table.declared_columns(analysis, run.library)
        query = replace(run.query, measures=tuple(columns.values()))
        names = _variant_names(experiment)

        async def pages() -> AsyncIterator[Rows]:
            async for rows in self._events.units(query):
                yield [
                    [
                        *_first_cells(row, names),
                        *map(row.attributes.get, analysis.segments),
                        *unit_table.values_and_baselines(row, query),
                    ]
                    for row in rows
                ]

        of_metrics = (column for name in columns for column in (name, f"{name}_baseline"))
        return [*_FIRST_COLUMNS, *analysis.segments, *of_metrics], pages()


def _variant_names(experiment: Experiment) -> dict[str, str]:
    return {variant.id: variant.name for variant in experiment.definition.variants}


def _first_cells(row: UnitRow, names: dict[str, str]) -> tuple[object, ...]:
    return row.unit_id, names[row.variant_id], row.exposed_at, row.period
