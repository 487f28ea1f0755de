"""For a plug-in that has only the ports of the first release."""

import logging
from collections.abc import AsyncIterator, Sequence
from datetime import datetime

from msgspec.structs import replace

from domain.ports import (
    AddedConversions,
    AssignmentStore,
    Change,
    Conversion,
    DecideWithMetrics,
    Erasure,
    Event,
    EventName,
    EventStore,
    Experiment,
    ExperimentStore,
    Exposure,
    Member,
    MetricAuditEntry,
    MetricChange,
    PendingErasure,
    Question,
    ResultStore,
    StoredMetric,
    Sums,
    TrackedEvents,
    UnitRow,
    Unusable,
    results_without,
)

log = logging.getLogger(__name__)

_NO_EVENTS = "the events slot has no adapter; set SORTITION_ADAPTER_EVENTS"


class ConversionsOfAnEarlierStore:
    def __init__(self, events: EventStore) -> None:
        self._events = events
        log.warning(
            "the store adapter has no ConversionStore, so devices share their keys and metric "
            "names with backends, and key conflicts are not counted"
        )

    async def add(
        self, experiment_id: str, conversions: Sequence[Conversion], by_device: bool
    ) -> AddedConversions:
        return AddedConversions(await self._events.add_conversions(experiment_id, conversions), 0)


class NoTrackedEvents:
    async def add(self, events: Sequence[Event]) -> None:
        raise Unusable(_NO_EVENTS)

    async def names(self, limit: int) -> list[EventName]:
        raise Unusable(_NO_EVENTS)

    async def recent(self, unit_type: str, unit_id: str, limit: int) -> list[Event]:
        raise Unusable(_NO_EVENTS)

    async def sums(self, question: Question) -> list[Sums]:
        raise Unusable(_NO_EVENTS)

    def units(self, question: Question) -> AsyncIterator[list[UnitRow]]:
        raise Unusable(_NO_EVENTS)


class CatalogOfCountedNames:
    def __init__(self, events: TrackedEvents) -> None:
        self._events = events

    async def distinct_names(self, limit: int) -> list[str]:
        return [each.name for each in await self._events.names(limit)]

    async def ranked_names(self, wanted: Sequence[str], limit: int) -> list[EventName]:
        commonest = await self._events.names(limit)
        return sorted(commonest, key=lambda each: (each.name not in wanted, -each.count))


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
                    "the store slot's adapter has no MetricStore, so it keeps no metrics"
                )
            return [change for change in changes if isinstance(change, Change)]

        return await self._experiments.edit(only_experiments)

    async def audit(self, name: str) -> list[MetricAuditEntry]:
        return []


class NoCohorts:
    def members(self, question: Question) -> AsyncIterator[list[Member]]:
        raise Unusable("the store slot's adapter has no Cohorts, so it cannot be analysed")

    async def exposures_of(
        self, unit_id: str, experiment_ids: Sequence[str]
    ) -> dict[str, Exposure]:
        raise Unusable("the store slot's adapter has no Cohorts, so it cannot find an exposure")


class NoIdentities:
    def __init__(self, assignments: AssignmentStore) -> None:
        self.claim = assignments.claim

    async def link(
        self, anonymous_id: str, unit_id: str, at: datetime, experiment_ids: Sequence[str]
    ) -> str:
        raise Unusable("the store slot's adapter has no Identities, so it links no ids")

    async def owners(self, anonymous_ids: Sequence[str]) -> dict[str, str]:
        return {}

    async def linked_to(self, unit_id: str) -> list[str]:
        return []

    async def unlink(self, unit_ids: Sequence[str]) -> None:
        """There are no links."""


class NoErasure:
    """Stands for the port of erasure of any slot."""

    def __init__(self, slot: str) -> None:
        self._refusal = (
            f"the {slot} slot's adapter has no Erasable{slot.title()}, so it cannot erase"
        )

    async def mark(self, marks: Sequence[bytes]) -> None:
        raise Unusable(self._refusal)

    async def marks(self, after: int) -> tuple[list[bytes], int]:
        return [], after

    async def erase(self, erasure: Erasure, keys: Sequence[str] = ()) -> None:
        raise Unusable(self._refusal)


class ErasureOfLatestResults:
    """Erases what a `ResultStore` lets anyone replace."""

    def __init__(self, results: ResultStore) -> None:
        self._results = results

    async def erase(self, erasure: Erasure) -> None:
        log.warning(
            "the store adapter has no ErasableAnalysis, so an erased id stays in any final "
            "results and audit entries of metrics that it keeps"
        )
        for stored in await self._results.latest_of(erasure.experiment_ids):
            document = results_without(stored.document, erasure.unit_ids, erasure.unit_types)
            if document != stored.document:
                await self._results.save(replace(stored, document=document))


class NoPendingErasures:
    """Keeps none, so an erasure that was cut off is finished only by calling it again."""

    async def add(self, erasure: PendingErasure) -> PendingErasure:
        return erasure

    async def all(self) -> list[PendingErasure]:
        return []

    async def remove(self, user_id: str) -> None:
        """None was kept."""


class NoActiveUnits:
    async def sums_of_active(self, question: Question) -> list[Sums]:
        raise Unusable("the events slot's adapter has no ActiveUnits, so a plan needs mean or like")


class NoExpiry:
    async def expire(self, before: datetime) -> None:
        raise Unusable("the events slot's adapter has no ExpiringEvents, so it keeps every event")


class NothingToErase:
    async def erase(self, erasure: Erasure) -> None:
        """The slot has no adapter, and so holds nothing."""
