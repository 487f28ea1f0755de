"""Keep an experiment's charts up to date, for a bounded time at once."""

from datetime import datetime, timedelta
from hashlib import sha256
from time import monotonic

from msgspec import json

from application.analysis.analyse import Analyse
from application.analysis.report import Report
from domain.analysis.charts import POINT_HOLDS_FOR, Charts, Point, lifts_of, midnights
from domain.analysis.results import Results
from domain.experiments.experiment import Experiment
from domain.json_values import canonical
from domain.ports import ChartStore, Clock, MetricStore


class DrawCharts:
    def __init__(
        self,
        analyse: Analyse,
        report: Report,
        metrics: MetricStore,
        store: ChartStore,
        clock: Clock,
    ) -> None:
        self._analyse = analyse
        self._report = report
        self._metrics = metrics
        self._store = store
        self._clock = clock

    async def stored(self, experiment: Experiment) -> Charts | None:
        document = await self._store.charts(experiment.id)
        return json.decode(document, type=Charts) if document else None

    async def __call__(
        self,
        experiment: Experiment,
        results: Results,
        seconds: float,
        points_hold_for: timedelta = POINT_HOLDS_FOR,
    ) -> None:
        """Each point is an analysis of its own. What `seconds` leave undone waits for next time."""
        deadline, now = monotonic() + seconds, self._clock.now()
        daily, basis = await self._report.daily_exposures(experiment), await self._basis(experiment)
        wanted = midnights(daily, as_of(experiment, results, now))
        old, has_lost = (
            await self.stored(experiment),
            await self._analyse.has_lost_events(experiment),
        )
        if has_lost:  # What is drawn could not be worked out again.
            basis, points_hold_for = old.basis if old else basis, timedelta(days=36_500)
        points = (
            {p.at: p for p in old.points if p.at in wanted} if old and old.basis == basis else {}
        )

        def age(at: datetime) -> timedelta:
            holds = at in points and (has_lost or points[at].units == wanted[at])
            return now - points[at].computed_at if holds else timedelta.max

        for at in sorted((at for at in wanted if age(at) > points_hold_for), key=age)[::-1]:
            then = await self._analyse.as_they_were(experiment, results, at)
            points[at] = Point(at, wanted[at], now, lifts_of(then))
            if monotonic() > deadline:
                break
        charts = Charts(
            now, basis, daily, [points[at] for at in sorted(points)], len(points) == len(wanted)
        )
        await self._store.save_charts(experiment.id, json.encode(charts).decode())

    async def _basis(self, experiment: Experiment) -> str:
        definition = experiment.definition
        metrics = await self._metrics.load() if definition.analysis else []
        edits = [metric.updated_at for metric in metrics if metric.revision > 1]
        lists = definition.analysis, definition.overrides, definition.excluded
        whole = lists, len(definition.variants), definition.start_at, max(edits, default=None)
        return sha256(canonical(whole)).hexdigest()[:16]


def as_of(experiment: Experiment, results: Results, now: datetime) -> datetime:
    return results.analysis.as_of if results.analysis else min(now, experiment.ended_at or now)
