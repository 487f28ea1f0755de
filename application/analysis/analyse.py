"""An experiment's results with its declared analysis, and plans for new experiments."""

import asyncio
from contextlib import suppress
from datetime import datetime, timedelta

from msgspec import json
from msgspec.structs import replace

from application.analysis.report import Report
from application.experiments.definitions import Definitions
from application.measurement.manage_metrics import ManageMetrics
from domain.analysis import planning
from domain.analysis.findings import Findings
from domain.analysis.moments import merged
from domain.analysis.question import measure_of
from domain.analysis.results import Results, StoredResults
from domain.analysis.study import Study
from domain.errors import Conflict, Fault, Invalid, NotFound, Unavailable
from domain.experiments.analysis import Analysis
from domain.experiments.experiment import Experiment
from domain.ports import Clock, ResultStore, TrackedEvents


class Analyse:
    def __init__(
        self,
        definitions: Definitions,
        metrics: ManageMetrics,
        report: Report,
        events: TrackedEvents,
        store: ResultStore,
        clock: Clock,
    ) -> None:
        self._definitions = definitions
        self._metrics = metrics
        self._report = report
        self._events = events
        self._store = store
        self._clock = clock

    async def results(self, experiment: Experiment, max_age: timedelta) -> StoredResults:
        stored = await self._store.latest(experiment.id) if max_age else None
        is_young = stored and self._clock.now() - stored.computed_at <= max_age
        if stored and is_young and await self.is_current(stored, experiment):
            return stored
        fresh = await self.afresh(experiment)
        with suppress(Unavailable):  # Results can be read while the store takes no writes.
            await self._store.save(fresh)
        return fresh

    async def afresh(self, experiment: Experiment) -> StoredResults:
        began, results = self._clock.now(), await self._report.results(experiment)
        if analysis := experiment.definition.analysis:
            findings = await self._findings(
                experiment, await self.study(experiment, analysis), results
            )
            results = replace(results, analysis=findings)
        return StoredResults.of(results, experiment.revision, began)

    async def as_they_were(self, experiment: Experiment, now: Results, at: datetime) -> Results:
        """The results by what had happened until then, without segments."""
        if not (analysis := experiment.definition.analysis):
            return await self._report.results(experiment, at)
        study = await self.study(experiment, replace(analysis, segments=()), at)
        answers = await self._events.sums(study.question)
        return replace(now, analysis=await asyncio.to_thread(study.findings, answers, now.srm))

    async def is_current(self, stored: StoredResults, experiment: Experiment) -> bool:
        """Whether they are of today's definitions."""
        if stored.revision != experiment.revision:
            return False
        metrics = (await self._metrics.all()).values() if experiment.definition.analysis else ()
        return all(metric.updated_at <= stored.computed_at for metric in metrics)

    async def plan(self, document: object, primary: str = "") -> planning.Planned:
        """Beside a `mean`, the metric `primary` supplies the window."""
        request = planning.read_plan_request(document)
        if request.mean is None:
            return planning.plan(
                request, await self._spread(request.metric or "", request.like or "")
            )
        spread = planning.spread_given(request.mean, request.standard_deviation)
        library = await self._metrics.library()
        if primary in library:
            spread = replace(spread, window=measure_of(library[primary], library).window)
        return planning.plan(request, spread)

    async def has_lost_events(self, experiment: Experiment, before: datetime | None = None) -> bool:
        """Whether any that its analysis reads may have expired, or would have by such a limit."""
        analysis = experiment.definition.analysis
        if not (analysis and (before := before or await self._store.expired_before())):
            return False
        if not (days := await self._report.daily_exposures(experiment)):
            return False
        # A baseline runs back from the assignment, which may be long before any exposure.
        earliest = min([days[0].day, *(p.since.date() for p in experiment.lifetime.periods[:1])])
        baseline = (await self.study(experiment, analysis)).question.longest_baseline
        return earliest <= (before + baseline).date()

    async def _findings(self, experiment: Experiment, study: Study, results: Results) -> Findings:
        if kept := await self._kept(experiment, study):
            return kept
        split = results.srm
        if study.is_final:
            split = await self._report.split(experiment, study.question.scope)
        answers = await self._events.sums(study.question)
        findings = await asyncio.to_thread(study.findings, answers, split)
        # Asked last, since events may have expired while they were summed.
        if await self.has_lost_events(experiment):
            return await self._kept(experiment, study) or replace(findings, events_expired=True)
        return findings

    async def _kept(self, experiment: Experiment, study: Study) -> Findings | None:
        """Unless the experiment has been given another end since."""
        if study.is_over and (document := await self._store.final(experiment.id)):
            kept = json.decode(document, type=Findings)
            return kept if kept.as_of == study.as_of or not study.has_end else None
        return None

    async def _spread(self, metric: str, like: str) -> planning.Spread:
        field = "metric"
        try:
            await self._metrics.get(metric)
            field = "like"
            experiment = (await self._definitions.current(like)).experiment
        except NotFound as error:
            raise Invalid([Fault(field, str(error))]) from None
        question = (await self.study(experiment, Analysis(metric))).question
        control = tuple(variant.id for variant in experiment.definition.variants[:1])
        [measure], [sums] = question.measures, await self._events.sums(question)
        units = merged(cell.moments for cell in sums.cells if cell.variant_id in control)
        return planning.spread_of(units, measure.is_ratio, measure.window)

    async def study(
        self, experiment: Experiment, analysis: Analysis, at: datetime | None = None
    ) -> Study:
        metrics, past = await self._metrics.all(), await self._report.past(experiment)
        if gone := [(name, field) for name, _, field in analysis.metrics() if name not in metrics]:
            raise Conflict(Fault(field, f"there is no metric {name!r}") for name, field in gone)
        return Study(experiment, analysis, metrics, past, at or self._clock.now())
