"""Delete old events, once each experiment that is over has its final results stored."""

from contextlib import suppress
from datetime import UTC, datetime, time, timedelta

from msgspec import Struct, json
from msgspec.structs import replace

from application.analysis.change_tracker import ChangeTracker
from application.analysis.draw_charts import DrawCharts
from application.analysis.get_results import GetResults
from application.analysis.prepare_analysis import PrepareAnalysis
from application.analysis.report import Report
from application.erasure.guard import ErasureGuard
from application.experiments.manage import ManageExperiments
from domain.analysis.erased_segments import results_without, segment_values
from domain.errors import Conflict
from domain.experiments.experiment import Experiment
from domain.ports import Clock, ExpiringEvents, RetentionStore


class ExpireEventsPolicy(Struct, frozen=True):
    kept_for: timedelta


class ExpireEvents:
    """Delete old events once a day. If a final result cannot be stored, nothing is deleted."""

    def __init__(
        self,
        experiments: ManageExperiments,
        prepare: PrepareAnalysis,
        results: GetResults,
        charts: DrawCharts,
        report: Report,
        changes: ChangeTracker,
        erased: ErasureGuard,
        events: ExpiringEvents,
        store: RetentionStore,
        clock: Clock,
        policy: ExpireEventsPolicy,
    ) -> None:
        self._experiments = experiments
        self._prepare = prepare
        self._results = results
        self._charts = charts
        self._report = report
        self._changes = changes
        self._erased = erased
        self._events = events
        self._store = store
        self._clock = clock
        self._kept_for = policy.kept_for
        self._done_before: datetime | None = None

    async def __call__(self) -> None:
        before = datetime.combine((self._clock.now() - self._kept_for).date(), time(), UTC)
        if before == self._done_before:
            return
        for experiment in await self._experiments.all():
            with suppress(Conflict):  # Another tool has deleted one of its metrics.
                if await self._is_last_chance(experiment, before):
                    await self._keep_final(experiment)
        await self._store.note_expiry(before)
        await self._events.expire(before)
        self._changes.note_all_running()
        self._done_before = before

    async def _is_last_chance(self, experiment: Experiment, before: datetime) -> bool:
        """Whether its final results must be kept now. No sooner, since events may come late."""
        if not experiment.definition.analysis or await self._store.final(experiment.id):
            return False
        run = await self._prepare(experiment)
        if not (run.declared and run.declared.timeline.is_over):
            return False
        days = await self._report.daily_exposures(experiment)
        return run.needs_events_before(before, days[0].day if days else None)

    async def _keep_final(self, experiment: Experiment) -> None:
        results = (await self._results(experiment)).read()
        await self._charts(experiment, results)
        assert results.analysis
        document = json.encode(replace(results.analysis, kept_at=self._clock.now())).decode()
        async with self._erased.writing(segment_values(document)) as erased:
            document = results_without(document, erased, self._erased.unit_types)
            await self._store.keep_final(experiment.id, document)
        self._changes.note_experiments([experiment.id])
        fresh = await self._results.fresh(experiment)
        if fresh.save_error:
            raise fresh.save_error
