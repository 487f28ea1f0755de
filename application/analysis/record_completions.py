"""Analyse an experiment as it is completed, so that its decisions are kept as they then were."""

import asyncio
from collections.abc import Sequence

from application.analysis.failures import log_failure
from application.analysis.get_results import GetResults
from domain.experiments.experiment import Change, Experiment

EDIT_WAITS_SECONDS = 5


class RecordCompletions:
    """Analyse the experiments that an edit has completed. It goes on by itself if it takes long.

    The edit is committed already, so a failure is only logged. The next analysis makes up for it.
    """

    def __init__(self, results: GetResults) -> None:
        self._results = results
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
                await self._results(experiment)
            except Exception as error:
                log_failure(experiment, error)
