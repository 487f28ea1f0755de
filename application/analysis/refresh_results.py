"""Workers take turns to analyse the running experiments, and guardrails pause those that harm."""

import logging
from contextlib import suppress
from datetime import datetime, timedelta

from msgspec import Struct

from application import instruments
from application.analysis.analyse import Analyse
from application.analysis.draw_charts import DrawCharts
from application.analysis.late_changes import LateChanges
from application.analysis.report import Report
from application.experiments.definitions import Definitions
from application.lease import Lease
from domain.analysis.findings import Findings
from domain.analysis.schedule import harm_in, most_overdue
from domain.errors import Stale, Unavailable
from domain.experiments.experiment import Experiment
from domain.ports import AnalysisAttempts, Clock, Leases, Telemetry

log = logging.getLogger(__name__)

DRAWING_SECONDS = 1


class RefreshResultsPolicy(Struct, frozen=True):
    interval: timedelta


class RefreshResults:
    def __init__(
        self,
        definitions: Definitions,
        analyse: Analyse,
        report: Report,
        charts: DrawCharts,
        changes: LateChanges,
        store: AnalysisAttempts,
        leases: Leases,
        clock: Clock,
        telemetry: Telemetry,
        policy: RefreshResultsPolicy,
    ) -> None:
        self._definitions = definitions
        self._analyse = analyse
        self._report = report
        self._charts = charts
        self._changes = changes
        self._store = store
        self._clock = clock
        self._lease = Lease(leases, clock)
        self._telemetry = telemetry
        self._interval = policy.interval
        telemetry.count(instruments.ANALYSES, ("failed",), 0)

    async def __call__(self) -> None:
        """Analyse whatever is due, for as long as no other worker has the turn."""
        while await self._next() and await self._lease.take("analyses", self._analyse_next):
            pass

    async def _analyse_next(self) -> None:
        # Another worker may have done it just before we got the turn.
        if experiment := await self._next():
            await self._store.note_try(experiment.id, self._clock.now())
            await self.refresh(experiment)

    async def _next(self) -> Experiment | None:
        await self._definitions.refresh()
        experiments = [compiled.experiment for compiled in self._definitions.by_name.values()]
        if not experiments:
            return None
        tries = await self._store.tries()
        completed = [each.id for each in experiments if each.definition.status == "completed"]
        changes = await self._changes.changed_at(completed)
        return most_overdue(experiments, tries, changes, self._clock.now(), self._interval)

    async def refresh(self, experiment: Experiment) -> None:
        """One experiment that cannot be analysed holds up no other."""
        try:
            fresh = await self._analyse.afresh(experiment)
            if findings := (results := fresh.read()).analysis:
                await self._guard(experiment, findings, fresh.computed_at)
            await self._analyse.save(fresh)
            await self._charts(experiment, results, DRAWING_SECONDS)
        except Exception as error:
            self._telemetry.count(instruments.ANALYSES, ("failed",))
            log.error(
                "an analysis failed",
                extra={"experiment_id": experiment.id, "cause": str(error)},
                exc_info=None if isinstance(error, Unavailable) else error,
            )
        else:
            self._telemetry.count(instruments.ANALYSES, ("stored",))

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
