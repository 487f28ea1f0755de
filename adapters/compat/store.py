"""Stand-ins for the optional ports of the `store` slot."""

import logging
from collections.abc import AsyncIterator, Sequence
from datetime import datetime

from msgspec.structs import replace

from adapters.memory.results import MemoryResults
from domain.analysis.schedule import is_running
from domain.ports import (
    AddedConversions,
    AggregateQuery,
    Aggregates,
    AssignmentStore,
    Change,
    Clock,
    Conversion,
    DecideWithMetrics,
    EventStore,
    Experiment,
    ExperimentStore,
    Exposure,
    ExposureScope,
    Member,
    MetricAuditEntry,
    MetricChange,
    StoredMetric,
    Unusable,
)

log = logging.getLogger(__name__)


class ConversionsOfAnEarlierStore:
    def __init__(self, events: EventStore) -> None:
        self._events = events
        log.warning(
            "the store adapter does not implement ConversionStore, so devices share their "
            "idempotency keys and metric names with backends, and key conflicts are not counted"
        )

    async def add(
        self, experiment_id: str, conversions: Sequence[Conversion], by_device: bool
    ) -> AddedConversions:
        return AddedConversions(await self._events.add_conversions(experiment_id, conversions), 0)


class UnorderedKeys:
    def keeps_key_order(self) -> bool:
        return False


class NoMetrics:
    def __init__(self, experiments: ExperimentStore) -> None:
        self._experiments = experiments

    async def load(self) -> list[StoredMetric]:
        return []

    async def edit(self, decide: DecideWithMetrics) -> Sequence[Change | MetricChange]:
        def only_experiments(stored: Sequence[Experiment]) -> list[Change]:
            changes = decide(stored, [])
            if any(isinstance(change, MetricChange) for change in changes):
                raise Unusable(
                    "the store slot's adapter does not implement MetricStore, so metrics cannot "
                    "be stored"
                )
            return [change for change in changes if isinstance(change, Change)]

        return await self._experiments.edit(only_experiments)

    async def audit(self, name: str) -> list[MetricAuditEntry]:
        return []


class NoCohorts:
    def members(self, query: AggregateQuery) -> AsyncIterator[list[Member]]:
        raise Unusable(
            "the store slot's adapter does not implement Cohorts, so experiments cannot be analysed"
        )

    async def exposures_of(
        self, unit_id: str, experiment_ids: Sequence[str]
    ) -> dict[str, Exposure]:
        raise Unusable(
            "the store slot's adapter does not implement Cohorts, so exposures cannot be looked up"
        )


class NoIdentities:
    def __init__(self, assignments: AssignmentStore) -> None:
        self.claim = assignments.claim

    async def link(
        self, anonymous_id: str, unit_id: str, at: datetime, experiment_ids: Sequence[str]
    ) -> str:
        raise Unusable(
            "the store slot's adapter does not implement Identities, so anonymous ids cannot be "
            "linked to users"
        )

    async def owners(self, anonymous_ids: Sequence[str]) -> dict[str, str]:
        return {}

    async def linked_to(self, unit_id: str) -> list[str]:
        return []

    async def unlink(self, unit_ids: Sequence[str]) -> None:
        """There are no links."""


class ConversionsAtEachTime:
    def __init__(self, events: EventStore) -> None:
        self._events = events

    async def aggregates_over_time(
        self, scope: ExposureScope, times: Sequence[datetime]
    ) -> list[Aggregates]:
        return [await self._events.aggregates(replace(scope, until=time)) for time in times]


class UnsharedChanges(MemoryResults):
    """Keep changes in this process. It cannot see another's, so all that runs counts as changed."""

    def __init__(self, experiments: ExperimentStore, clock: Clock) -> None:
        super().__init__()
        self._experiments = experiments
        self._clock = clock

    async def changes(self, experiment_ids: Sequence[str]) -> dict[str, datetime]:
        now, wanted = self._clock.now(), set(experiment_ids)
        running = [e.id for e in await self._experiments.load() if is_running(e, now)]
        return await super().changes(experiment_ids) | dict.fromkeys(wanted & {*running}, now)
