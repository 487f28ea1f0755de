"""Delete old events, once each experiment that is over has its final results stored."""

from contextlib import suppress
from datetime import datetime, timedelta

from msgspec import Struct

from application.analysis.analyse import Analyse
from application.analysis.draw_charts import DrawCharts
from application.experiments.manage import ManageExperiments
from domain.errors import Conflict
from domain.experiments.experiment import Experiment
from domain.ports import Clock, ExpiringEvents, ResultStore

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
        store: ResultStore,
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

    async def __call__(self) -> None:
        """Whole days at a time. If a final result cannot be stored, nothing is deleted."""
        before = (self._clock.now() - self._kept_for).replace(
            hour=0, minute=0, second=0, microsecond=0
        )
        if (noted := await self._store.expired_before()) is None or noted < before:
            for experiment in await self._experiments.all():
                with suppress(Conflict):  # Another tool has deleted one of its metrics.
                    await self._keep_last_word(experiment, before)
            await self._store.note_expiry(before)
        await self._events.expire(before)

    async def _keep_last_word(self, experiment: Experiment, before: datetime) -> None:
        if (
            not (analysis := experiment.definition.analysis)
            or experiment.definition.status == "draft"
        ):
            return
        study = await self._analyse.study(experiment, analysis)
        if not study.is_over:
            return
        is_kept = await self._analyse.last_word(experiment, study)
        # Events may have come late, so it is computed once more on the last day that it can be.
        if not is_kept or (
            not await self._analyse.has_lost_events(experiment)
            and await self._analyse.has_lost_events(experiment, before)
        ):
            await self._store.save(fresh := await self._analyse.afresh(experiment))
            await self._charts(experiment, fresh.read(), _DRAWING_SECONDS)
