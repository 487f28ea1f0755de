"""Workers draw charts apart from their analyses, so that no guardrail waits for a chart."""

from application.analysis.draw_charts import DrawCharts
from application.analysis.failures import log_failure
from application.lease import REST_FACTOR
from domain.analysis.results import Results
from domain.ports import Clock, Experiment

CHECK_SECONDS = 1


class RefreshCharts:
    """Draw the charts of the experiments that this worker has analysed, one at a time."""

    def __init__(self, draw: DrawCharts, clock: Clock) -> None:
        self._draw = draw
        self._clock = clock
        self._waiting: dict[str, tuple[Experiment, Results]] = {}

    def queue(self, experiment: Experiment, results: Results) -> None:
        """An experiment that is waiting already keeps its place, with these newer results."""
        self._waiting[experiment.id] = experiment, results

    async def __call__(self) -> None:
        while self._waiting:
            experiment, results = self._waiting.pop(next(iter(self._waiting)))
            began = self._clock.now()
            try:
                await self._draw(experiment, results)
            except Exception as error:
                log_failure(experiment, error)
            await self._clock.sleep(REST_FACTOR * (self._clock.now() - began).total_seconds())
