"""An experiment's results with its declared analysis, and the checks on it."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from datetime import UTC, datetime, time, timedelta

from msgspec import json
from msgspec.structs import replace

from application.analysis.late_changes import LateChanges
from application.analysis.report import Report
from application.erasure.guard import ErasureGuard
from application.measurement.manage_metrics import ManageMetrics
from domain.analysis.aggregates import Aggregates
from domain.analysis.analysis_run import AnalysisRun
from domain.analysis.checks.inputs import StoreFacts
from domain.analysis.erased_segments import results_without, segment_values
from domain.analysis.findings import Decision, Findings
from domain.analysis.results import Results, StoredResults
from domain.analysis.sample_ratio import SampleRatio
from domain.errors import Conflict, Fault, Unavailable, Unusable
from domain.experiments.analysis import Analysis
from domain.experiments.experiment import Experiment
from domain.ports import (
    Clock,
    CompletionDecisions,
    Distributions,
    EventCatalog,
    LatestResults,
    RetentionStore,
    Sums,
    TrackedEvents,
)

MOST_EVENT_NAMES = 10_000


class Analyse:
    def __init__(
        self,
        metrics: ManageMetrics,
        report: Report,
        events: TrackedEvents,
        catalog: EventCatalog,
        store: LatestResults,
        retention: RetentionStore,
        completions: CompletionDecisions,
        changes: LateChanges,
        erased: ErasureGuard,
        clock: Clock,
        distributions: Distributions,
    ) -> None:
        self._metrics = metrics
        self._report = report
        self._events = events
        self._catalog = catalog
        self._store = store
        self._retention = retention
        self._completions = completions
        self._changes = changes
        self._erased = erased
        self._clock = clock
        self._distributions = distributions

    async def results(self, experiment: Experiment, max_age: timedelta) -> StoredResults:
        stored = await self._store.latest(experiment.id) if max_age else None
        is_young = stored and self._clock.now() - stored.computed_at <= max_age
        if stored and is_young and await self.is_current(stored, experiment):
            return stored
        fresh = await self.afresh(experiment)
        with suppress(Unavailable):  # Results can be read while the store takes no writes.
            await self.save(fresh)
        return fresh

    async def afresh(self, experiment: Experiment) -> StoredResults:
        began, analysis = self._clock.now(), experiment.definition.analysis
        run = await self.plan_run(experiment, analysis) if analysis else None
        aggregates = await self._report.aggregates(experiment)
        results = await self._report.results(experiment, aggregates)
        if run:
            findings = await self._findings(experiment, run, aggregates, results.srm)
            at_completion = await self._at_completion(experiment, run, findings)
            results = replace(results, analysis=replace(findings, at_completion=at_completion))
        fresh = StoredResults.of(results, experiment.revision, began)
        # Other units may still have an erased id as the value of an attribute.
        async with self._without_erased_ids(fresh.document) as document:
            return replace(fresh, document=document)

    async def save(self, results: StoredResults) -> None:
        """Store them as the latest, without the id of anyone who has been erased meanwhile."""
        async with self._without_erased_ids(results.document) as document:
            await self._store.save(replace(results, document=document))

    async def keep_final(self, experiment: Experiment, findings: Findings) -> None:
        """Store them for good, without the id of anyone who has been erased meanwhile."""
        async with self._without_erased_ids(json.encode(findings).decode()) as document:
            await self._retention.keep_final(experiment.id, document)

    @asynccontextmanager
    async def _without_erased_ids(self, document: str) -> AsyncIterator[str]:
        async with self._erased.writing(segment_values(document)) as erased:
            yield results_without(document, erased, self._erased.unit_types)

    async def as_they_were(self, experiment: Experiment, now: Results, at: datetime) -> Results:
        """The figures by what had happened until then, without segments."""
        if not (analysis := experiment.definition.analysis):
            aggregates = await self._report.aggregates(experiment, at)
            return await self._report.results(experiment, aggregates)
        run = await self.plan_run(experiment, replace(analysis, segments=()), at)
        answers = await self._events.sums(run.query)
        findings = await asyncio.to_thread(run.findings, answers, now.srm, StoreFacts())
        return replace(now, analysis=findings)

    async def is_current(self, stored: StoredResults, experiment: Experiment) -> bool:
        """Whether they are of today's definitions, and for a completed experiment, of its data."""
        if stored.revision != experiment.revision:
            return False
        if experiment.definition.status == "completed":
            changes = await self._changes.changed_at([experiment.id])
            if any(changed_at > stored.computed_at for changed_at in changes.values()):
                return False
        metrics = (await self._metrics.all()).values() if experiment.definition.analysis else ()
        return all(metric.updated_at <= stored.computed_at for metric in metrics)

    async def has_lost_events(self, experiment: Experiment, before: datetime | None = None) -> bool:
        """Whether any that its analysis reads may have expired, or would have by such a limit."""
        analysis = experiment.definition.analysis
        if not (analysis and (before := before or await self._retention.expired_before())):
            return False
        if not (days := await self._report.daily_exposures(experiment)):
            return False
        # A baseline runs back from the assignment, which may be long before any exposure.
        earliest = min([days[0].day, *(p.since.date() for p in experiment.lifetime.periods[:1])])
        baseline = (await self.plan_run(experiment, analysis)).query.longest_baseline
        return earliest <= (before + baseline).date()

    async def _findings(
        self, experiment: Experiment, run: AnalysisRun, aggregates: Aggregates, split: SampleRatio
    ) -> Findings:
        if kept := await self._kept(experiment, run):
            return kept
        if run.timeline.is_final:
            split = await self._report.split(experiment, run.query.scope)
        answers = await self._events.sums(run.query)
        is_followed_up = run.timeline.as_of > run.timeline.exposures_until
        if is_followed_up and any(split.observed) and not answers[0].first_exposed_at:
            raise Unusable(
                "the events slot's adapter is of an earlier release, and counts no events after "
                "the end; set follow_up_days to 0"
            )
        # Asked afterwards, since events may have expired while they were summed.
        has_lost_events = await self.has_lost_events(experiment)
        if has_lost_events and (kept := await self._kept(experiment, run)):
            return kept
        needs_names = has_lost_events or run.lacks_an_event(answers)
        facts = StoreFacts(
            first_exposed_at=await self._first_exposed_at(experiment, answers[0], split),
            converted_units=aggregates.converted_units(),
            event_names=await self._event_names() if needs_names else None,
            attribute_names=aggregates.attribute_names,
            units_excluded=aggregates.units_excluded,
            expired_before=await self._retention.expired_before() if has_lost_events else None,
        )
        return await asyncio.to_thread(run.findings, answers, split, facts)

    async def _at_completion(
        self, experiment: Experiment, run: AnalysisRun, findings: Findings
    ) -> list[Decision] | None:
        """The first analysis after the completion supplies them, if it still shows that moment."""
        if not experiment.lifetime.completed_at:
            return None
        document = await self._completions.decisions(experiment.id)
        if document is None and run.is_as_at_completion():
            decisions = [replace(each, days_left=None) for each in findings.decisions]
            with suppress(Unavailable):
                await self._completions.keep_decisions(
                    experiment.id, json.encode(decisions).decode()
                )
            document = await self._completions.decisions(experiment.id)
        return json.decode(document, type=list[Decision]) if document else None

    async def _first_exposed_at(
        self, experiment: Experiment, sums: Sums, split: SampleRatio
    ) -> datetime | None:
        """An adapter of an earlier release does not say, and then only the day is known."""
        if sums.first_exposed_at or not any(split.observed):
            return sums.first_exposed_at
        days = await self._report.daily_exposures(experiment)
        return datetime.combine(days[0].day, time(), UTC) if days else None

    async def _event_names(self) -> list[str] | None:
        """All the names that were ever tracked, or None if there are too many to list."""
        names = await self._catalog.distinct_names(MOST_EVENT_NAMES)
        return names if len(names) < MOST_EVENT_NAMES else None

    async def _kept(self, experiment: Experiment, run: AnalysisRun) -> Findings | None:
        """The findings from before its events expired, unless it has been made to run on since."""
        timeline = run.timeline
        if not (timeline.is_over and (document := await self._retention.final(experiment.id))):
            return None
        kept = json.decode(document, type=Findings)
        is_completed = experiment.definition.status == "completed"
        return kept if is_completed or kept.as_of == timeline.as_of else None

    async def plan_run(
        self, experiment: Experiment, analysis: Analysis, at: datetime | None = None
    ) -> AnalysisRun:
        metrics, audit = await self._metrics.all(), await self._report.audit_summary(experiment)
        if gone := [(name, field) for name, _, field in analysis.metrics() if name not in metrics]:
            raise Conflict(Fault(field, f"there is no metric {name!r}") for name, field in gone)
        return AnalysisRun(
            experiment, analysis, metrics, audit, at or self._clock.now(), self._distributions
        )
