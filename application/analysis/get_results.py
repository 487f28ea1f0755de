"""An experiment's results for whoever asks: a reader, a page or a worker."""

import asyncio
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial

from msgspec import Struct
from msgspec.structs import replace

from application.analysis.analyse import Analyse
from application.analysis.change_tracker import ChangeTracker
from application.erasure.guard import ErasureGuard
from application.shared_task import SharedTask
from domain.analysis.erased_segments import results_without, segment_values
from domain.analysis.results import StoredResults
from domain.errors import Unavailable
from domain.ports import Clock, Experiment, LatestResults

# An analysis waits this long for others who are about to ask, such as the panels of one dashboard.
GATHER_SECONDS = 0.05


class Fresh(Struct, frozen=True):
    """`changes_at` is as in `Analysed`. `save_error` says why the results could not be stored."""

    results: StoredResults
    changes_at: datetime | None
    save_error: Unavailable | None


class _Computation(Struct):
    """`began_at` is None until it has begun to read."""

    revision: int
    began_at: datetime | None = None


class GetResults:
    """Analyse an experiment now, and store its results.

    Only with a `max_age` may stored results, such as a worker's, be served in their place.
    This process analyses an experiment once at a time, and all who ask meanwhile share that.
    """

    def __init__(
        self,
        analyse: Analyse,
        store: LatestResults,
        changes: ChangeTracker,
        erased: ErasureGuard,
        clock: Clock,
    ) -> None:
        self._analyse = analyse
        self._store = store
        self._changes = changes
        self._erased = erased
        self._clock = clock
        self._under_way: dict[str, tuple[_Computation, SharedTask[Fresh]]] = {}

    async def __call__(
        self, experiment: Experiment, max_age: timedelta = timedelta()
    ) -> StoredResults:
        stored = await self._store.latest(experiment.id) if max_age else None
        is_young = stored and self._clock.now() - stored.computed_at <= max_age
        if stored and is_young and await self.is_current(stored, experiment):
            return stored
        return (await self.fresh(experiment)).results

    async def is_current(self, stored: StoredResults, experiment: Experiment) -> bool:
        """Whether they are of today's definitions, and for a completed experiment, of its data.

        New events do not outdate a running experiment's results. Only `max_age` bounds that."""
        if experiment.definition.status == "completed":
            changed_at = await self._changed_at(experiment)
        else:
            changed_at = await self._changes.metrics_edited_at([experiment])
        is_unchanged = changed_at.get(experiment.id, stored.computed_at) <= stored.computed_at
        return stored.revision == experiment.revision and is_unchanged

    async def fresh(self, experiment: Experiment) -> Fresh:
        """Join the analysis that is under way, or else the next if that one would miss a change."""
        while True:
            latest = self._under_way.get(experiment.id)
            will_do = latest and await self._will_be_current(latest[0], experiment)
            if latest and will_do and latest[1].can_be_joined:
                return await latest[1].result()
            # If someone else has queued one meanwhile, the next round considers that.
            if self._under_way.get(experiment.id) is latest:
                return await self._queue(experiment).result()

    async def _will_be_current(self, computation: _Computation, experiment: Experiment) -> bool:
        if computation.revision != experiment.revision:
            return False
        began_at = computation.began_at
        if began_at is None:
            return True
        changed_at = await self._changed_at(experiment)
        return changed_at.get(experiment.id, began_at) <= began_at

    async def _changed_at(self, experiment: Experiment) -> dict[str, datetime]:
        if experiment.definition.status == "completed":
            # A reader that gives up must not take with it the logins that are being looked up.
            await asyncio.shield(self._changes.resolve_links())
        return await self._changes.changed_at([experiment])

    def _queue(self, experiment: Experiment) -> SharedTask[Fresh]:
        earlier = self._under_way.get(experiment.id)
        computation = _Computation(experiment.revision)
        shared = SharedTask(self._compute(experiment, computation, earlier and earlier[1].task))
        self._under_way[experiment.id] = computation, shared
        shared.task.add_done_callback(partial(self._forget, experiment.id))
        return shared

    def _forget(self, experiment_id: str, task: asyncio.Task[Fresh]) -> None:
        latest = self._under_way.get(experiment_id)
        if latest and latest[1].task is task:
            del self._under_way[experiment_id]

    async def _compute(
        self, experiment: Experiment, computation: _Computation, after: asyncio.Task[Fresh] | None
    ) -> Fresh:
        await (asyncio.wait([after]) if after else asyncio.sleep(GATHER_SECONDS))
        # What this process has written so far is then noted as a change before the analysis.
        with suppress(Unavailable):
            await self._changes.save()
        computation.began_at = self._clock.now()
        analysed = await self._analyse(experiment)
        results = StoredResults.of(analysed.results, experiment.revision, analysed.computed_at)

        save_error = None
        # Other units may still have an erased id as the value of an attribute.
        async with self._erased.writing(segment_values(results.document)) as erased:
            document = results_without(results.document, erased, self._erased.unit_types)
            results = replace(results, document=document)
            try:
                await self._store.save(results)
            except Unavailable as error:  # Results can be read while the store takes no writes.
                save_error = error
        return Fresh(results, analysed.changes_at, save_error)
