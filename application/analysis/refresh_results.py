"""Workers analyse the experiments that have changed, and guardrails pause those that harm."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta

from msgspec import Struct

from application import instruments
from application.analysis.change_tracker import ChangeTracker
from application.analysis.failures import log_failure
from application.analysis.get_results import GetResults
from application.analysis.refresh_charts import RefreshCharts
from application.analysis.report import Report
from application.experiments.definitions import Definitions
from application.lease import Lease
from domain.analysis.findings import Findings
from domain.analysis.schedule import harm_in, is_running, most_overdue
from domain.errors import Stale, Unavailable
from domain.experiments.experiment import Experiment
from domain.ports import AnalysisAttempts, Clock, Leases, Telemetry

log = logging.getLogger(__name__)


class RefreshResultsPolicy(Struct, frozen=True):
    interval: timedelta


class RefreshResults:
    """Analyse each experiment that has changed, at most once in an interval, and store the results.

    One worker at a time does so, under a lease.
    """

    def __init__(
        self,
        definitions: Definitions,
        results: GetResults,
        report: Report,
        charts: RefreshCharts,
        changes: ChangeTracker,
        attempts: AnalysisAttempts,
        leases: Leases,
        clock: Clock,
        telemetry: Telemetry,
        policy: RefreshResultsPolicy,
    ) -> None:
        self._definitions = definitions
        self._results = results
        self._report = report
        self._charts = charts
        self._changes = changes
        self._attempts = attempts
        self._lease = Lease(leases, clock)
        self._clock = clock
        self._telemetry = telemetry
        self._interval = policy.interval
        self._started_at = clock.now()
        # When each experiment that this worker has analysed is due again, even with no new data.
        self._due_at: dict[str, datetime | None] = {}
        telemetry.count(instruments.ANALYSES, ("failed",), 0)

    async def __call__(self) -> None:
        """Analyse whatever is due, for as long as no other worker holds the lease."""
        while await self._next() and await self._lease.take("analyses", self._analyse_next):
            pass

    async def refresh(self, experiment: Experiment) -> None:
        """Analyse one experiment and apply its guardrails. A failure holds up no other."""
        try:
            fresh = await self._results.fresh(experiment)
            results = fresh.results.read()
            if results.analysis:
                await self._guard(experiment, results.analysis, fresh.results.computed_at)
            if fresh.save_error:
                raise fresh.save_error
        except Exception as error:
            self._telemetry.count(instruments.ANALYSES, ("failed",))
            log_failure(experiment, error)
            may_pass = isinstance(error, Unavailable) or is_running(experiment, self._clock.now())
            self._due_at[experiment.id] = self._clock.now() if may_pass else None
        else:
            self._telemetry.count(instruments.ANALYSES, ("stored",))
            self._due_at[experiment.id] = fresh.changes_at and max(
                fresh.changes_at, self._clock.now()
            )
            self._charts.queue(experiment, results)

    async def _analyse_next(self) -> None:
        # Another worker may have done it just before we got the lease.
        experiment = await self._next()
        if experiment:
            await self._attempts.note_try(experiment.id, self._clock.now())
            await self.refresh(experiment)

    async def _next(self) -> Experiment | None:
        await self._definitions.refresh()
        experiments = [compiled.experiment for compiled in self._definitions.by_name.values()]
        if not experiments:
            return None
        tries, changes = await self._attempts.tries(), await self._changes.changed_at(experiments)
        now = self._clock.now()
        for each in experiments:
            # What the worker before this one knew of due times is lost, so all that run are due.
            at_start = self._started_at if is_running(each, tries.get(each.id, now)) else None
            due_at = self._due_at.get(each.id, at_start)
            if due_at and due_at <= now:
                changes[each.id] = max(due_at, changes.get(each.id, due_at))
        return most_overdue(experiments, tries, changes, now, self._interval)

    async def _guard(self, experiment: Experiment, findings: Findings, now: datetime) -> None:
        if harm := harm_in(findings, experiment, await self._report.audit_summary(experiment), now):
            actor, why = harm
            # If someone has edited it meanwhile, the next analysis judges what they made.
            with suppress(Stale):
                await self._definitions.edit(
                    actor,
                    lambda e: e.patch(experiment.id, {"status": "paused"}, [experiment.revision]),
                    why,
                )
                log.warning(
                    "a guardrail paused an experiment",
                    extra={"experiment_id": experiment.id, "cause": why},
                )
