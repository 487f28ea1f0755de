"""What the `store` slot adds so that experiments can declare an analysis. All are optional."""

from collections.abc import AsyncIterator, Callable, Sequence
from datetime import datetime
from typing import Literal, Protocol

from domain.analysis.question import Member, Question
from domain.analysis.results import StoredResults
from domain.experiments.experiment import Change, Experiment
from domain.measurement.events import Exposure
from domain.measurement.metric import MetricAuditEntry, MetricChange, StoredMetric

Job = Literal["analyses", "splits", "erasures"]
DecideWithMetrics = Callable[
    [Sequence[Experiment], Sequence[StoredMetric]], Sequence[Change | MetricChange]
]


class MetricStore(Protocol):
    async def load(self) -> list[StoredMetric]:
        """Every metric, in order of name."""

    async def edit(self, decide: DecideWithMetrics) -> Sequence[Change | MetricChange]:
        """As `ExperimentStore.edit`, and taking turns with it, for metrics and experiments both."""

    async def audit(self, name: str) -> list[MetricAuditEntry]:
        """The entries of every metric that has had this name, oldest first."""


class Cohorts(Protocol):
    def members(self, question: Question) -> AsyncIterator[list[Member]]:
        """A page at a time, the units that `EventStore.units` counts in the question's variants.

        Each has its conversions of the question's `conversion_names`, whatever their times.
        A user and the anonymous ids that `Identities` has linked to them are one unit. Its
        `baseline_ids` are the id that was exposed first, and those linked to it before it entered.
        """

    async def exposures_of(
        self, unit_id: str, experiment_ids: Sequence[str]
    ) -> dict[str, Exposure]:
        """By experiment, what is stored under this id, whether or not it counts."""


class ResultStore(Protocol):
    async def latest(self, experiment_id: str) -> StoredResults | None:
        """The one that was computed last."""

    async def latest_of(self, experiment_ids: Sequence[str]) -> list[StoredResults]:
        """The same, for those of these experiments that have any."""

    async def charts(self, experiment_id: str) -> str | None:
        """The JSON that was last given to `save_charts`."""

    async def save_charts(self, experiment_id: str, document: str) -> None:
        """Keep it beside the experiment's results."""

    async def save(self, results: StoredResults) -> None:
        """Keep it, unless one that was computed later is there."""

    async def hold_turn(
        self, holder: str, now: datetime, until: datetime, job: Job = "analyses"
    ) -> bool:
        """Hold the job's one turn until then, unless another holder has it past `now`."""

    async def note_try(self, experiment_id: str, at: datetime) -> None:
        """Note that a worker has begun to analyse it."""

    async def tries(self) -> dict[str, datetime]:
        """The last of each experiment that has had one."""

    async def note_split(self, experiment_id: str, at: datetime, is_proven_off: bool) -> None:
        """Note what a count of its units showed."""

    async def splits(self) -> dict[str, tuple[datetime, bool]]:
        """The last that was noted of each experiment."""

    async def keep_final(self, experiment_id: str, document: str) -> None:
        """Keep it for good. The first is never replaced."""

    async def final(self, experiment_id: str) -> str | None:
        """The JSON that was first given to `keep_final`."""

    async def note_expiry(self, before: datetime) -> None:
        """Note that earlier events may be gone, unless a later time is noted."""

    async def expired_before(self) -> datetime | None:
        """The latest such time."""


class CompletionDecisions(Protocol):
    async def keep_decisions(self, experiment_id: str, document: str) -> None:
        """Keep for good what was decided when it was completed. The first is never replaced."""

    async def decisions(self, experiment_id: str) -> str | None:
        """The JSON that was first given to `keep_decisions`."""


class InputChanges(Protocol):
    async def note_change(self, experiment_ids: Sequence[str], at: datetime) -> None:
        """Note that what these experiments count has changed, unless a later time is noted."""

    async def changes(self, experiment_ids: Sequence[str]) -> dict[str, datetime]:
        """The latest such time, for those of these experiments that have one."""
