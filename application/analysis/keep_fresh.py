"""Workers take turns to analyse the running experiments, and guardrails pause those that harm."""

import asyncio
import logging
from contextlib import suppress
from datetime import datetime, timedelta
from uuid import uuid4

from msgspec import Struct

from application import instruments
from application.analysis.analyse import Analyse
from application.analysis.draw_charts import DrawCharts
from application.analysis.report import Report
from application.experiments.definitions import Definitions
from domain.analysis.findings import Findings
from domain.analysis.schedule import harm_in, most_overdue
from domain.errors import Stale, Unavailable
from domain.experiments.experiment import Experiment
from domain.ports import Clock, ResultStore, Telemetry

log = logging.getLogger(__name__)

# The turn of a worker that dies is free again after this long.
TURN = timedelta(seconds=30)
# Resting three times as long as the work took keeps the database busy for a quarter of the time.
REST_FACTOR = 3
DRAWING_SECONDS = 1


class KeepFreshPolicy(Struct, frozen=True):
    interval: timedelta


class KeepFresh:
    def __init__(
        self,
        definitions: Definitions,
        analyse: Analyse,
        report: Report,
        charts: DrawCharts,
        store: ResultStore,
        clock: Clock,
        telemetry: Telemetry,
        policy: KeepFreshPolicy,
    ) -> None:
        self._definitions = definitions
        self._analyse = analyse
        self._report = report
        self._charts = charts
        self._store = store
        self._clock = clock
        self._telemetry = telemetry
        self._interval = policy.interval
        telemetry.count(instruments.ANALYSES, ("failed",), 0)

    async def __call__(self) -> None:
        """Analyse whatever is due, for as long as no other worker has the turn."""
        while await self._next():
            holder, began = str(uuid4()), self._clock.now()
            if not await self._store.hold_turn(holder, began, began + TURN):
                return
            heartbeat = asyncio.create_task(self._keep_turn(holder))
            try:
                # Another worker may have done it just before we got the turn.
                if experiment := await self._next():
                    await self._store.note_try(experiment.id, began)
                    await self.refresh(experiment)
            finally:
                heartbeat.cancel()
                ended = self._clock.now()
                rest = REST_FACTOR * (ended - began)
                await self._store.hold_turn(holder, ended, ended + rest)
            await self._clock.sleep(rest.total_seconds() + 0.001)

    async def _next(self) -> Experiment | None:
        await self._definitions.refresh()
        experiments = [compiled.experiment for compiled in self._definitions.by_name.values()]
        if not experiments:
            return None
        tries = await self._store.tries()
        return most_overdue(experiments, tries, self._clock.now(), self._interval)

    async def refresh(self, experiment: Experiment) -> None:
        """One experiment that cannot be analysed holds up no other."""
        try:
            fresh = await self._analyse.afresh(experiment)
            if findings := (results := fresh.read()).analysis:
                await self._guard(experiment, findings, fresh.computed_at)
            await self._store.save(fresh)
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
        if harm := harm_in(findings, experiment, await self._report.past(experiment), now):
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

    async def _keep_turn(self, holder: str) -> None:
        while True:
            await asyncio.sleep(TURN.total_seconds() / 3)
            with suppress(Unavailable):
                await self._store.hold_turn(holder, now := self._clock.now(), now + TURN)
