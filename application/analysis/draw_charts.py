"""An experiment's charts: its units by day, and its effects as they stood on earlier days."""

import asyncio
from collections.abc import Sequence
from datetime import datetime
from hashlib import sha256

from msgspec import json

from application.analysis.prepare_analysis import PrepareAnalysis
from application.analysis.report import Report
from application.analysis.retention import Retention
from domain.analysis.analysis_run import AnalysisRun
from domain.analysis.charts import POINT_HOLDS_FOR, Charts, Lifts, Point, lifts_of, midnights
from domain.analysis.results import Results
from domain.json_values import canonical
from domain.ports import (
    ChartStore,
    ConversionsOverTime,
    Experiment,
    ExtendedMetrics,
    MetricStore,
    SumsOverTime,
)


class DrawCharts:
    """Compute the points that are missing or old, all in one pass, and store the charts."""

    def __init__(
        self,
        prepare: PrepareAnalysis,
        report: Report,
        retention: Retention,
        events: SumsOverTime,
        extended: ExtendedMetrics,
        conversions: ConversionsOverTime,
        metrics: MetricStore,
        store: ChartStore,
    ) -> None:
        self._prepare = prepare
        self._report = report
        self._retention = retention
        self._events = events
        self._extended = extended
        self._conversions = conversions
        self._metrics = metrics
        self._store = store

    async def stored(self, experiment: Experiment) -> Charts | None:
        document = await self._store.charts(experiment.id)
        return json.decode(document, type=Charts) if document else None

    async def __call__(
        self, experiment: Experiment, results: Results, changed_at: datetime | None = None
    ) -> None:
        """A point that was computed before `changed_at` counts as old, however recent it is."""
        run = await self._prepare(experiment)
        daily, basis = await self._report.daily_exposures(experiment), await self._basis(experiment)
        units_at = midnights(daily, as_of(experiment, results, run.now))

        old = await self.stored(experiment)
        points = [point for point in old.points if point.at in units_at] if old else []
        if old and await self._retention.lost_events_before(run, daily[0].day if daily else None):
            basis = old.basis  # Its points could not be computed again, so they all stay.
        elif old and old.basis == basis:
            oldest = max(filter(None, (run.now - POINT_HOLDS_FOR, changed_at)))
            points = [p for p in points if p.units == units_at[p.at] and p.computed_at >= oldest]
        else:
            points = []

        times = sorted(units_at.keys() - {point.at for point in points})
        lifts = await self._lifts(run, times) if times else []
        points += [
            Point(at, units_at[at], run.now, each) for at, each in zip(times, lifts, strict=True)
        ]
        charts = Charts(run.now, basis, daily, sorted(points, key=lambda point: point.at))
        await self._store.save_charts(experiment.id, json.encode(charts).decode())

    async def _lifts(self, run: AnalysisRun, times: Sequence[datetime]) -> list[Lifts]:
        """Chart the declared metrics, or else the implicit ones."""
        if run.declared:
            await self._extended.check_query(run.declared.query)
            sums = await self._events.sums_over_time(run.declared.query, times)
            effects = map(run.declared.effects_as_of, times, sums)
            return await asyncio.to_thread(list, map(lifts_of, effects))
        aggregates = await self._conversions.aggregates_over_time(run.scope, times)
        comparisons = map(run.implicit_comparisons, aggregates)
        return await asyncio.to_thread(list, map(lifts_of, comparisons))

    async def _basis(self, experiment: Experiment) -> str:
        """Hash all the definitions that the points depend on."""
        definition = experiment.definition
        metrics = await self._metrics.load() if definition.analysis else []
        edits = [metric.updated_at for metric in metrics if metric.revision > 1]
        lists = definition.analysis, definition.overrides, definition.excluded
        whole = lists, len(definition.variants), definition.start_at, max(edits, default=None)
        return sha256(canonical(whole)).hexdigest()[:16]


def as_of(experiment: Experiment, results: Results, now: datetime) -> datetime:
    return results.analysis.as_of if results.analysis else min(now, experiment.ended_at or now)
