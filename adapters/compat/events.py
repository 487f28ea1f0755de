"""Stand-ins for the ports of the `events` slot."""

from collections.abc import AsyncIterator, Sequence
from datetime import datetime

from domain.ports import (
    AggregateQuery,
    Event,
    EventName,
    Sums,
    TrackedEvents,
    UnitRow,
    Unusable,
)

_NO_EVENTS = "the events slot has no adapter; set SORTITION_ADAPTER_EVENTS"


class NoTrackedEvents:
    async def add(self, events: Sequence[Event]) -> None:
        raise Unusable(_NO_EVENTS)

    async def names(self, limit: int) -> list[EventName]:
        raise Unusable(_NO_EVENTS)

    async def recent(self, unit_type: str, unit_id: str, limit: int) -> list[Event]:
        raise Unusable(_NO_EVENTS)

    async def sums(self, query: AggregateQuery) -> list[Sums]:
        raise Unusable(_NO_EVENTS)

    def units(self, query: AggregateQuery) -> AsyncIterator[list[UnitRow]]:
        raise Unusable(_NO_EVENTS)


class CatalogOfCountedNames:
    def __init__(self, events: TrackedEvents) -> None:
        self._events = events

    async def distinct_names(self, limit: int) -> list[str]:
        return [each.name for each in await self._events.names(limit)]

    async def ranked_names(self, wanted: Sequence[str], limit: int) -> list[EventName]:
        commonest = await self._events.names(limit)
        return sorted(commonest, key=lambda each: (each.name not in wanted, -each.count))


class NoActiveUnits:
    async def sums_of_active(self, query: AggregateQuery) -> list[Sums]:
        raise Unusable("the events slot's adapter has no ActiveUnits, so a plan needs mean or like")


class NoExpiry:
    async def expire(self, before: datetime) -> None:
        raise Unusable("the events slot's adapter has no ExpiringEvents, so it keeps every event")


class SumsAtEachTime:
    def __init__(self, events: TrackedEvents) -> None:
        self._events = events

    async def sums_over_time(
        self, query: AggregateQuery, times: Sequence[datetime]
    ) -> list[list[Sums]]:
        return [await self._events.sums(query.as_of(time)) for time in times]
