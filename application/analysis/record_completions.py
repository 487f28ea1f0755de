"""Analyse an experiment as it is completed, so that its decisions are kept as they then were."""

import asyncio
import logging
from collections.abc import Sequence
from datetime import timedelta

from application.analysis.analyse import Analyse
from domain.errors import SortitionError
from domain.experiments.experiment import Change, Experiment

log = logging.getLogger(__name__)

EDIT_WAITS_SECONDS = 5


class RecordCompletions:
    """Analyse the experiments that an edit has completed. It goes on by itself if it takes long.

    The edit is committed already, so a failure is only logged. The next analysis makes up for it.
    """

    def __init__(self, analyse: Analyse) -> None:
        self._analyse = analyse
        self._running: set[asyncio.Task[None]] = set()

    async def __call__(self, changes: Sequence[Change]) -> None:
        completed = [
            change.experiment
            for change in changes
            if change.experiment
            and change.experiment.definition.analysis
            and change.experiment.lifetime.completed_at == change.entry.at
        ]
        if completed:
            self._running.add(task := asyncio.create_task(self._analyse_each(completed)))
            task.add_done_callback(self._running.discard)
            await asyncio.wait([task], timeout=EDIT_WAITS_SECONDS)

    async def _analyse_each(self, experiments: list[Experiment]) -> None:
        for experiment in experiments:
            try:
                await self._analyse.results(experiment, max_age=timedelta())
            except Exception as error:
                log.error(
                    "an analysis failed",
                    extra={"experiment_id": experiment.id, "cause": str(error)},
                    exc_info=None if isinstance(error, SortitionError) else error,
                )
