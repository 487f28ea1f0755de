"""Stand-ins for the ports of the `events` slot."""

from collections.abc import AsyncIterator, Sequence
from datetime import UTC, datetime, time
from typing import Any

from msgspec.structs import replace

from domain.ports import (
    AggregateQuery,
    Cell,
    Event,
    EventName,
    EventStore,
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
        raise Unusable(
            "the events slot's adapter does not implement ActiveUnits, so a plan cannot measure a "
            "metric in recent events; give mean or like"
        )


class NoExtendedMetrics:
    async def check_query(self, query: AggregateQuery) -> None:
        if any(measure.is_extended for measure in query.measures):
            raise Unusable(
                "the events slot's adapter does not implement ExtendedMetrics, so it cannot "
                "compute a quantile, or a metric with value_property, subtract, currency or "
                "after_days"
            )


class NoExpiry:
    async def expire(self, before: datetime) -> None:
        raise Unusable(
            "the events slot's adapter does not implement ExpiringEvents, so old events are never "
            "deleted"
        )


class SumsAtEachTime:
    def __init__(self, events: TrackedEvents) -> None:
        self._events = events

    async def sums_over_time(
        self, query: AggregateQuery, times: Sequence[datetime]
    ) -> list[list[Sums]]:
        return [await self._events.sums(query.as_of(at)) for at in times]


class EventsOfAnEarlierRelease:
    """Fill in what a plug-in of the second release leaves out of its sums."""

    def __init__(self, events: TrackedEvents, store: EventStore) -> None:
        self._events = events
        self._store = store

    def __getattr__(self, name: str) -> Any:
        return getattr(self._events, name)

    async def check_query(self, query: AggregateQuery) -> None:
        """A built-in provider that a plug-in builds on offers this object as `ExtendedMetrics`."""
        await getattr(self._events, "check_query", NoExtendedMetrics().check_query)(query)

    async def sums(self, query: AggregateQuery) -> list[Sums]:
        sums = await self._events.sums(query)
        if sums[0].first_exposed_at:
            return sums
        days = await self._store.daily_exposures(query.scope)
        first_day = min((d.day for d in days if d.variant_id in query.variant_ids), default=None)
        if first_day is None:
            return sums
        if query.counts_until != query.scope.until:
            raise Unusable(
                "the events slot's adapter was written for an earlier release, and cannot count "
                "events after an experiment's end; set follow_up_days to 0"
            )
        first = datetime.combine(first_day, time(), UTC)
        return [
            replace(each, cells=[*map(_with_diagnostics, each.cells)], first_exposed_at=first)
            for each in sums
        ]


def _with_diagnostics(cell: Cell) -> Cell:
    """It says only how many units it capped, and most caps lower a value."""
    return replace(cell, diagnostics=replace(cell.diagnostics, capped_above=cell.units_capped))
