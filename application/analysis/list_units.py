"""An experiment's raw data: a row for each unit that counts, a page at a time."""

from collections.abc import AsyncIterator
from typing import Any

from application.analysis.prepare_analysis import PrepareAnalysis
from domain.analysis.implicit import row_of_conversions
from domain.analysis.unit_table import UnitTable, unit_table
from domain.ports import Cohorts, EventStore, Experiment, ExtendedMetrics, TrackedEvents

Rows = list[list[Any]]


class ListUnits:
    """List each unit that counts in an experiment, with its value of each metric."""

    def __init__(
        self,
        prepare: PrepareAnalysis,
        store: EventStore,
        events: TrackedEvents,
        extended: ExtendedMetrics,
        cohorts: Cohorts,
    ) -> None:
        self._prepare = prepare
        self._store = store
        self._events = events
        self._extended = extended
        self._cohorts = cohorts

    async def __call__(self, experiment: Experiment) -> tuple[list[str], AsyncIterator[Rows]]:
        """Give the names of the columns, and the pages of rows."""
        run = await self._prepare(experiment)
        conversions = [] if run.declared else (await self._store.totals(experiment.id)).conversions
        table = unit_table(run, [total.metric for total in conversions])
        await self._extended.check_query(table.query)
        return table.header, self._pages(table)

    async def _pages(self, table: UnitTable) -> AsyncIterator[Rows]:
        query = table.query
        if table.is_declared:
            async for rows in self._events.units(query):
                yield [table.cells(row) for row in rows]
        else:
            async for members in self._cohorts.members(query):
                yield [table.cells(row_of_conversions(member, query)) for member in members]
