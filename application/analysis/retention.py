"""What the expiry of old events means for an analysis."""

from datetime import date, datetime

from msgspec import json

from domain.analysis.analysis_run import AnalysisRun
from domain.analysis.findings import Findings
from domain.ports import RetentionStore


class Retention:
    """Tell whether an analysis has lost events, and find the findings that were kept before."""

    def __init__(self, store: RetentionStore) -> None:
        self._store = store

    async def lost_events_before(self, run: AnalysisRun, first_day: date | None) -> datetime | None:
        """Give the time before which events have expired, if the run may need any of those.

        `first_day` is the day of the experiment's first exposure.
        """
        before = await self._store.expired_before() if run.declared else None
        return before if before and run.needs_events_before(before, first_day) else None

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
