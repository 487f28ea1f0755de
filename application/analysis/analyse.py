"""The one path from an experiment to its results: query, sums, estimates, checks and decision."""

import asyncio
from contextlib import suppress
from datetime import datetime

from msgspec import Struct, json
from msgspec.structs import replace

from application.analysis.prepare_analysis import PrepareAnalysis
from application.analysis.report import Report
from application.analysis.retention import Retention
from application.measurement.event_names import EventNames
from domain.analysis.aggregates import Aggregates
from domain.analysis.analysis_run import AnalysisRun
from domain.analysis.checks.inputs import StoreFacts
from domain.analysis.declared import DeclaredAnalysis
from domain.analysis.findings import Decision, Findings
from domain.analysis.results import Results
from domain.analysis.sample_ratio import SampleRatio
from domain.errors import Unavailable
from domain.ports import (
    CompletionDecisions,
    EventCatalog,
    EventStore,
    Experiment,
    ExtendedMetrics,
    TrackedEvents,
)

MOST_EVENT_NAMES = 10_000


class Analysed(Struct, frozen=True):
    """`changes_at` is the next time at which the results may change although no data has."""

    results: Results
    computed_at: datetime
    changes_at: datetime | None = None


class Analyse:
    """Compute an experiment's results from what is stored now.

    The statistics run in a thread, since their first use imports scipy and many metrics take long.
    """

    def __init__(
        self,
        prepare: PrepareAnalysis,
        store: EventStore,
        events: TrackedEvents,
        extended: ExtendedMetrics,
        catalog: EventCatalog,
        report: Report,
        retention: Retention,
        completions: CompletionDecisions,
        counted_names: EventNames,
    ) -> None:
        self._prepare = prepare
        self._store = store
        self._events = events
        self._extended = extended
        self._catalog = catalog
        self._report = report
        self._retention = retention
        self._completions = completions
        self._counted_names = counted_names

    async def __call__(self, experiment: Experiment) -> Analysed:
        run = await self._prepare(experiment)
        aggregates = await self._store.aggregates(run.scope)
        split = await asyncio.to_thread(run.sample_ratio, aggregates)
        findings = changes_at = None
        if run.declared:
            findings, changes_at = await self._findings(run, run.declared, aggregates, split)
            at_completion = await self._decisions_at_completion(experiment, run.declared, findings)
            findings = replace(findings, at_completion=at_completion)
        results = await asyncio.to_thread(run.results, aggregates, split, findings)
        return Analysed(results, run.now, changes_at)

    async def _findings(
        self,
        run: AnalysisRun,
        declared: DeclaredAnalysis,
        aggregates: Aggregates,
        split: SampleRatio,
    ) -> tuple[Findings, datetime | None]:
        """Give the findings on the declared metrics, and when they may change by themselves."""
        kept = await self._retention.kept_findings(run)
        if kept:
            return kept, None
        if declared.timeline.is_final:  # A final look leaves out the units that came after it.
            split = await self._report.split(run.experiment, declared.query.scope)

        await self._extended.check_query(declared.query)
        sums = await self._events.sums(declared.query)

        # This is asked afterwards, since events may have expired while they were summed.
        first = sums[0].first_exposed_at
        lost_before = await self._retention.lost_events_before(run, first.date() if first else None)
        kept = await self._retention.kept_findings(run) if lost_before else None
        if kept:
            return kept, None
        needs_names = lost_before or declared.lacks_an_event(sums)
        names = await self._event_names() if needs_names else None
        is_unexplained = names and {*names} & {*declared.events_the_primary_lacks(sums)}
        facts = StoreFacts(
            first_exposed_at=first,
            converted_units=aggregates.converted_units(),
            event_names=names,
            attribute_names=aggregates.attribute_names,
            units_excluded=aggregates.units_excluded,
            expired_before=lost_before,
            last_seen=await self._last_seen(run.experiment) if is_unexplained else {},
        )
        findings = await asyncio.to_thread(declared.findings, sums, split, facts)
        return findings, declared.changes_by_itself_at(findings, facts)

    async def _decisions_at_completion(
        self, experiment: Experiment, declared: DeclaredAnalysis, findings: Findings
    ) -> list[Decision] | None:
        """The first analysis after the completion supplies them, if it still shows that moment."""
        if not experiment.lifetime.completed_at:
            return None
        document = await self._completions.decisions(experiment.id)
        if document is None and declared.is_as_at_completion():
            decisions = [replace(each, days_left=None) for each in findings.decisions]
            with suppress(Unavailable):
                await self._completions.keep_decisions(
                    experiment.id, json.encode(decisions).decode()
                )
            document = await self._completions.decisions(experiment.id)
        return json.decode(document, type=list[Decision]) if document else None

    async def _last_seen(self, experiment: Experiment) -> dict[str, datetime]:
        """Give each event's latest time. That reads all events, so only an import waits for it."""
        counted = self._counted_names
        names = await (counted() if experiment.ran_elsewhere else counted.at_hand())
        return {each.name: each.last_seen_at for each in names or ()}

    async def _event_names(self) -> list[str] | None:
        """List all the names that were ever tracked, or give None if there are too many."""
        names = await self._catalog.distinct_names(MOST_EVENT_NAMES)
        return names if len(names) < MOST_EVENT_NAMES else None
