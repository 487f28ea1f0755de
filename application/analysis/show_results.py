"""Results for a page, which must come soon: those that are stored, and newer ones if quick."""

import asyncio
import logging
from collections.abc import Sequence
from datetime import datetime, timedelta

from msgspec import Struct
from msgspec.structs import replace

from application.analysis.change_tracker import ChangeTracker
from application.analysis.draw_charts import DrawCharts
from application.analysis.get_results import GetResults
from domain.analysis.charts import Charts
from domain.analysis.results import Results
from domain.errors import SortitionError, Unavailable
from domain.experiments.experiment import Experiment
from domain.ports import LatestResults

log = logging.getLogger(__name__)

PAGE_WAITS_SECONDS = 2
REFRESH_WAITS_SECONDS = 10


class Shown(Struct, frozen=True):
    """`is_outdated`: a definition has changed since, or what a completed experiment counts.
    `problem` says why there are no newer ones."""

    results: Results | None
    computed_at: datetime | None
    charts: Charts | None
    is_outdated: bool
    is_updating: bool = False
    problem: str | None = None


class ShowResults:
    """Give a page its results and charts, and renew them in the background if they are outdated."""

    def __init__(
        self, results: GetResults, charts: DrawCharts, changes: ChangeTracker, store: LatestResults
    ) -> None:
        self._results = results
        self._changes = changes
        self._charts = charts
        self._store = store
        self._updates: dict[str, asyncio.Task[str | None]] = {}

    async def __call__(self, experiment: Experiment) -> Shown:
        update, shown = self._updates.get(experiment.id), await self._stored(experiment)
        charts, computed_at = shown.charts, shown.computed_at
        is_drawn = (
            charts and computed_at and charts.is_complete and charts.computed_at >= computed_at
        )
        if update is None and (shown.is_outdated or not is_drawn):
            update = self._begin(experiment, afresh=False)
            await asyncio.wait([update], timeout=PAGE_WAITS_SECONDS)
            shown = await self._stored(experiment)
        if update is None:
            return shown
        problem = update.result() if update.done() else None
        return replace(shown, is_updating=not update.done(), problem=problem)

    async def refresh(self, experiment: Experiment) -> None:
        """It goes on by itself if it takes long. Those who ask meanwhile share it."""
        update = self._updates.get(experiment.id) or self._begin(experiment, afresh=True)
        await asyncio.wait([update], timeout=REFRESH_WAITS_SECONDS)
        if update.done() and (problem := update.result()):
            raise Unavailable(f"the results could not be refreshed: {problem}")

    async def latest_of(self, experiments: Sequence[Experiment]) -> dict[str, Results]:
        found = await self._store.latest_of([experiment.id for experiment in experiments])
        return {stored.experiment_id: stored.read() for stored in found}

    async def _stored(self, experiment: Experiment) -> Shown:
        if (stored := await self._store.latest(experiment.id)) is None:
            return Shown(None, None, None, is_outdated=True)
        is_current = await self._results.is_current(stored, experiment)
        charts = await self._charts.stored(experiment)
        return Shown(stored.read(), stored.computed_at, charts, not is_current)

    def _begin(self, experiment: Experiment, *, afresh: bool) -> asyncio.Task[str | None]:
        self._updates[experiment.id] = task = asyncio.create_task(self._update(experiment, afresh))
        task.add_done_callback(lambda _: self._updates.pop(experiment.id))
        return task

    async def _update(self, experiment: Experiment, afresh: bool) -> str | None:
        try:
            stored = await self._results(experiment, timedelta() if afresh else timedelta.max)
            changes = await self._changes.changed_at([experiment]) if afresh else {}
            await self._charts(experiment, stored.read(), changes.get(experiment.id))
        except SortitionError as error:
            return str(error)
        except Exception:
            log.exception("an analysis failed", extra={"experiment_id": experiment.id})
            return "an unexpected error occurred; see the service's log"
        return None
