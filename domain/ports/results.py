"""What the `store` slot keeps of analyses. Each port is optional."""

from collections.abc import Sequence
from datetime import datetime
from typing import Literal, Protocol

from domain.analysis.results import StoredResults

LeaseName = Literal["analyses", "splits", "erasures"]


class LatestResults(Protocol):
    """Keep the results that were last computed for each experiment."""

    async def latest(self, experiment_id: str) -> StoredResults | None:
        """Return the results that were computed last."""

    async def latest_of(self, experiment_ids: Sequence[str]) -> list[StoredResults]:
        """Return the same for each of these experiments that has any."""

    async def save(self, results: StoredResults) -> None:
        """Keep them, unless results that were computed later are there."""


class ChartStore(Protocol):
    """Keep the points of each experiment's charts."""

    async def charts(self, experiment_id: str) -> str | None:
        """Return the JSON that was last given to `save_charts`."""

    async def save_charts(self, experiment_id: str, document: str) -> None:
        """Keep it beside the experiment's results."""


class Leases(Protocol):
    """Let one process at a time do a background job."""

    async def hold_turn(
        self, holder: str, now: datetime, until: datetime, job: LeaseName = "analyses"
    ) -> bool:
        """Take or extend the job's lease until then, unless another holds it past `now`."""


class AnalysisAttempts(Protocol):
    """Keep the time when a worker last began to analyse each experiment."""

    async def note_try(self, experiment_id: str, at: datetime) -> None:
        """Note that a worker has begun to analyse it."""

    async def tries(self) -> dict[str, datetime]:
        """Return the last such time of each experiment that has one."""


class SampleRatioStore(Protocol):
    """Keep the last check of each experiment for a sample ratio mismatch."""

    async def note_split(self, experiment_id: str, at: datetime, is_proven_off: bool) -> None:
        """Note when its units were counted, and whether that proved a mismatch."""

    async def splits(self) -> dict[str, tuple[datetime, bool]]:
        """Return what was last noted of each experiment."""


class RetentionStore(Protocol):
    """Keep how far events have expired, and the final results that must outlive them."""

    async def keep_final(self, experiment_id: str, document: str) -> None:
        """Keep the final results permanently. The first are never replaced."""

    async def final(self, experiment_id: str) -> str | None:
        """Return the JSON that was first given to `keep_final`."""

    async def note_expiry(self, before: datetime) -> None:
        """Note that earlier events may be gone, unless a later time is noted."""

    async def expired_before(self) -> datetime | None:
        """Return the latest such time."""


class ResultStore(
    LatestResults, ChartStore, Leases, AnalysisAttempts, SampleRatioStore, RetentionStore, Protocol
):
    """Provide the six ports above as one, as plug-ins for the second release do."""


class CompletionDecisions(Protocol):
    """Keep the decisions that each experiment had when it was completed."""

    async def keep_decisions(self, experiment_id: str, document: str) -> None:
        """Keep them permanently. The first are never replaced."""

    async def decisions(self, experiment_id: str) -> str | None:
        """Return the JSON that was first given to `keep_decisions`."""


class InputChanges(Protocol):
    """Keep when each experiment's data last changed, and when it is due for analysis anyway."""

    async def note_change(self, experiment_ids: Sequence[str], at: datetime) -> None:
        """Note that what these experiments count has changed, unless a later time is noted."""

    async def changes(self, experiment_ids: Sequence[str]) -> dict[str, datetime]:
        """Return the latest such time, for those of these experiments that have one."""

    async def set_due_time(self, experiment_id: str, at: datetime | None) -> None:
        """Replace the time when it must be analysed even with no change. None means never."""

    async def due_times(self) -> dict[str, datetime]:
        """Return that time for each experiment that has one."""
