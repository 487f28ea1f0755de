"""Workers analyse the experiments that have changed, pause those that harm, and move roll-outs."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta

from msgspec import UNSET, Struct

from application import instruments
from application.analysis.advance_rollout import AdvanceRollout
from application.analysis.change_tracker import ChangeTracker
from application.analysis.failures import log_failure
from application.analysis.get_results import GetResults
from application.analysis.refresh_charts import RefreshCharts
from application.analysis.report import Report
from application.experiments.definitions import Definitions
from application.lease import Lease
from domain.analysis.findings import Findings
from domain.analysis.rollout import move_of
from domain.analysis.schedule import harm_in, is_running, most_overdue
from domain.errors import Stale, Unavailable, Unusable
from domain.experiments.experiment import Experiment
from domain.ports import AnalysisAttempts, Clock, InputChanges, Leases, Telemetry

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
        advance: AdvanceRollout,
        charts: RefreshCharts,
        changes: ChangeTracker,
        attempts: AnalysisAttempts,
        schedule: InputChanges,
        leases: Leases,
        clock: Clock,
        telemetry: Telemetry,
        policy: RefreshResultsPolicy,
    ) -> None:
        self._definitions = definitions
        self._results = results
        self._report = report
        self._advance = advance
        self._charts = charts
        self._changes = changes
        self._attempts = attempts
        self._schedule = schedule
        self._lease = Lease(leases, clock)
        self._clock = clock
        self._telemetry = telemetry
        self._interval = policy.interval
        telemetry.count(instruments.ANALYSES, ("failed",), 0)

    async def __call__(self) -> None:
        """Analyse whatever is due, for as long as no other worker holds the lease."""
        while await self._next() and await self._lease.take("analyses", self._analyse_next):
            pass

    async def refresh(self, experiment: Experiment) -> datetime | None:
        """Analyse one experiment, and then pause it or move it on. A failure holds up no other.

        Return the time when it is due again even if nothing changes.
        """
        try:
            fresh = await self._results.fresh(experiment)
            results = fresh.results.read()
            if results.analysis:
                await self._pause_if_harmful(
                    experiment, results.analysis, fresh.results.computed_at
                )
            if fresh.save_error:
                raise fresh.save_error
            move = None
            if results.analysis and results.rollout is not UNSET:
                move = move_of(experiment.definition, results.rollout, results.analysis)
            if move:
                await self._advance(experiment, move, fresh.results.computed_at)
        except Exception as error:
            self._telemetry.count(instruments.ANALYSES, ("failed",))
            log_failure(experiment, error)
            now = self._clock.now()
            is_outage = isinstance(error, Unavailable) and not isinstance(error, Unusable)
            return now if is_outage or is_running(experiment, now) else None
        self._telemetry.count(instruments.ANALYSES, ("stored",))
        self._charts.queue(experiment, results)
        # A move that could not be made is tried again, on a new analysis.
        return self._clock.now() if move else fresh.changes_at

    async def _analyse_next(self) -> None:
        # Another worker may have done it just before we got the lease.
        experiment = await self._next()
        if experiment is None:
            return
        # It stays due until this is done, so that another worker takes over if this one dies.
        await self._schedule.set_due_time(experiment.id, self._clock.now())
        await self._attempts.note_try(experiment.id, self._clock.now())
        due_at = await self.refresh(experiment)
        await self._definitions.refresh()
        current = self._definitions.get(experiment.id)
        # One that was edited meanwhile stays due.
        if current and current.experiment.revision == experiment.revision:
            await self._schedule.set_due_time(experiment.id, due_at)

    async def _next(self) -> Experiment | None:
        await self._definitions.refresh()
        experiments = [compiled.experiment for compiled in self._definitions.by_name.values()]
        if not experiments:
            return None
        tries, changes = await self._attempts.tries(), await self._changes.changed_at(experiments)
        due_times, now = await self._schedule.due_times(), self._clock.now()
        changes |= {id_: now for id_, due_at in due_times.items() if due_at <= now}
        return most_overdue(experiments, tries, changes, now, self._interval)

    async def _pause_if_harmful(
        self, experiment: Experiment, findings: Findings, now: datetime
    ) -> None:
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
