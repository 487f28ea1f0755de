"""What the expiry of old events means for an analysis."""

from datetime import datetime

from msgspec import json

from application.analysis.report import Report
from domain.analysis.analysis_run import AnalysisRun
from domain.analysis.findings import Findings
from domain.ports import RetentionStore


class Retention:
    """Tell whether an analysis has lost events, and find the findings that were kept before."""

    def __init__(self, store: RetentionStore, report: Report) -> None:
        self._store = store
        self._report = report

    async def lost_events_before(self, run: AnalysisRun) -> datetime | None:
        """Give the time before which events have expired, if the run may need any of those."""
        before = await self._store.expired_before() if run.declared else None
        return before if before and await self.needs_events_before(run, before) else None

    async def needs_events_before(self, run: AnalysisRun, before: datetime) -> bool:
        days = await self._report.daily_exposures(run.experiment)
        if not (run.declared and days):
            return False
        # A baseline runs back from the assignment, which may be long before any exposure.
        first_period = run.experiment.lifetime.periods[:1]
        earliest = min([days[0].day, *(period.since.date() for period in first_period)])
        return earliest <= (before + run.declared.query.longest_baseline).date()

    async def kept_findings(self, run: AnalysisRun) -> Findings | None:
        """Give the findings from before its events expired, unless it has since been extended."""
        if not (run.declared and run.declared.timeline.is_over):
            return None
        document = await self._store.final(run.experiment.id)
        if document is None:
            return None
        kept = json.decode(document, type=Findings)
        is_completed = run.experiment.definition.status == "completed"
        return kept if is_completed or kept.as_of == run.declared.timeline.as_of else None
