"""What the `store` slot adds so that experiments can declare an analysis. All are optional."""

from collections.abc import AsyncIterator, Callable, Sequence
from datetime import datetime
from typing import Protocol

from domain.analysis.aggregates import Aggregates, ExposureScope
from domain.analysis.query import AggregateQuery, Member
from domain.experiments.experiment import Change, Experiment
from domain.measurement.events import Exposure
from domain.measurement.metric import MetricAuditEntry, MetricChange, StoredMetric

DecideWithMetrics = Callable[
    [Sequence[Experiment], Sequence[StoredMetric]], Sequence[Change | MetricChange]
]


class MetricStore(Protocol):
    """Keep the definitions of metrics, and their audit log."""

    async def load(self) -> list[StoredMetric]:
        """Return every metric, in order of name."""

    async def edit(self, decide: DecideWithMetrics) -> Sequence[Change | MetricChange]:
        """Edit metrics and experiments both, under the lock of `ExperimentStore.edit`."""

    async def audit(self, name: str) -> list[MetricAuditEntry]:
        """Return the audit entries of every metric that has had this name, oldest first."""


class Cohorts(Protocol):
    """List the units that count in an experiment, for an events adapter that cannot read them."""

    def members(self, question: AggregateQuery) -> AsyncIterator[list[Member]]:
        """Yield in pages the units that `EventStore.units` counts in the query's variants.

        Each has its conversions of the query's `conversion_names`, whatever their times. A user and
        the anonymous ids that `Identities` has linked to them are one unit. Its `baseline_ids` are
        the id that was exposed first, and those linked to it before it entered.
        """

    async def exposures_of(
        self, unit_id: str, experiment_ids: Sequence[str]
    ) -> dict[str, Exposure]:
        """Return by experiment the exposure stored under this id, whether or not it counts."""


class ConversionsOverTime(Protocol):
    """Sum an experiment's own conversions as they stood at many times, in one pass over them.

    It is optional. Without it, each point of a chart costs a whole analysis."""

    async def aggregates_over_time(
        self, scope: ExposureScope, times: Sequence[datetime]
    ) -> list[Aggregates]:
        """Give for each of these rising times what `EventStore.aggregates` gives until that time.

        Only the `units`, the `converters` and the `metrics` are needed, and of the units not
        `in_several_variants`."""
