"""The first step of every analysis, chart, download and plan."""

from msgspec.structs import replace

from application.analysis.report import Report
from application.measurement.manage_metrics import ManageMetrics
from domain.analysis.analysis_run import AnalysisRun
from domain.analysis.schedule import metrics_read_by
from domain.measurement.metric import last_redefined_at
from domain.ports import Clock, Distributions, Experiment, StoredMetric


class PrepareAnalysis:
    """Load an experiment's metrics and audit log, and make a run of its analysis as of now."""

    def __init__(
        self, metrics: ManageMetrics, report: Report, clock: Clock, distributions: Distributions
    ) -> None:
        self._metrics = metrics
        self._report = report
        self._clock = clock
        self._distributions = distributions

    async def __call__(self, experiment: Experiment) -> AnalysisRun:
        now = self._clock.now()
        metrics, audit = (
            await self._metrics_for(experiment),
            await self._report.audit_summary(experiment),
        )
        return AnalysisRun(experiment, metrics, audit, now, self._distributions)

    async def _metrics_for(self, experiment: Experiment) -> dict[str, StoredMetric]:
        """To an analysis, a new title or unit is no edit, so it does not move `updated_at`."""
        metrics = await self._metrics.all()
        library = {name: stored.definition for name, stored in metrics.items()}
        for name in metrics_read_by(experiment, library):
            stored = metrics[name]
            if stored.revision > 1:
                audit = await self._metrics.audit(name)
                metrics[name] = replace(stored, updated_at=last_redefined_at(stored, audit))
        return metrics
