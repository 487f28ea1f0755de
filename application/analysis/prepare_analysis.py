"""The first step of every analysis, chart, download and plan."""

from application.analysis.report import Report
from application.measurement.manage_metrics import ManageMetrics
from domain.analysis.analysis_run import AnalysisRun
from domain.ports import Clock, Distributions, Experiment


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
        metrics, audit = await self._metrics.all(), await self._report.audit_summary(experiment)
        return AnalysisRun(experiment, metrics, audit, now, self._distributions)
