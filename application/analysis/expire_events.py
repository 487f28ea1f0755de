"""Delete old events, once each experiment that is over has its final results stored."""

from contextlib import suppress
from datetime import UTC, datetime, time, timedelta

from msgspec import Struct
from msgspec.structs import replace

from application.analysis.analyse import Analyse
from application.analysis.draw_charts import DrawCharts
from application.experiments.manage import ManageExperiments
from domain.errors import Conflict
from domain.experiments.experiment import Experiment
from domain.ports import Clock, ExpiringEvents, RetentionStore

_DRAWING_SECONDS = 600


class ExpireEventsPolicy(Struct, frozen=True):
    kept_for: timedelta


class ExpireEvents:
    def __init__(
        self,
        experiments: ManageExperiments,
        analyse: Analyse,
        charts: DrawCharts,
        events: ExpiringEvents,
        store: RetentionStore,
        clock: Clock,
        policy: ExpireEventsPolicy,
    ) -> None:
        self._experiments = experiments
        self._analyse = analyse
        self._charts = charts
        self._events = events
        self._store = store
        self._clock = clock
        self._kept_for = policy.kept_for
        self._done_before: datetime | None = None

    async def __call__(self) -> None:
        """Once a day. If a final result cannot be stored, nothing is deleted."""
        before = datetime.combine((self._clock.now() - self._kept_for).date(), time(), UTC)
        if before == self._done_before:
            return
        for experiment in await self._experiments.all():
            with suppress(Conflict):  # Another tool has deleted one of its metrics.
                if await self._is_last_chance(experiment, before):
                    await self._keep_final(experiment)
        await self._store.note_expiry(before)
        await self._events.expire(before)
        self._done_before = before

    async def _is_last_chance(self, experiment: Experiment, before: datetime) -> bool:
        """No sooner, since events may come late."""
        analysis = experiment.definition.analysis
        return bool(
            analysis
            and not await self._store.final(experiment.id)
            and (await self._analyse.plan_run(experiment, analysis)).timeline.is_over
            and await self._analyse.has_lost_events(experiment, before)
        )

    async def _keep_final(self, experiment: Experiment) -> None:
        results = (await self._analyse.afresh(experiment)).read()
        await self._charts(experiment, results, _DRAWING_SECONDS)
        assert results.analysis
        kept = replace(results.analysis, kept_at=self._clock.now())
        await self._analyse.keep_final(experiment, kept)
        await self._analyse.save(await self._analyse.afresh(experiment))
