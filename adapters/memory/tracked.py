"""Tracked events in this process."""

import asyncio
from collections import Counter, defaultdict
from collections.abc import AsyncIterator, Iterator, Sequence
from datetime import datetime
from itertools import chain, product

from adapters.memory.sums import MemberEvents, rows_of, sums_of
from domain.ports import (
    AggregateQuery,
    Cohorts,
    Erasure,
    Event,
    EventName,
    Member,
    Sums,
    UnitRow,
    events_of_person,
    winning_copy,
)


class MemoryTrackedEvents:
    """This stores and sums tracked events in this process."""

    def __init__(self, cohorts: Cohorts) -> None:
        self._cohorts = cohorts
        self.by_unit: defaultdict[tuple[str, str], dict[tuple[str, str], Event]] = defaultdict(dict)

    async def add(self, events: Sequence[Event]) -> None:
        for event in events:
            stored, key = self.by_unit[event.unit_type, event.unit_id], (event.name, event.id)
            stored[key] = winning_copy(stored.get(key, event), event)

    async def names(self, limit: int) -> list[EventName]:
        commonest = sorted(self._all_names(), key=lambda each: (-each.count, each.name))[:limit]
        return sorted(commonest, key=lambda each: each.name)

    async def ranked_names(self, wanted: Sequence[str], limit: int) -> list[EventName]:
        of_backends = Counter(event.name for event in self._all_events() if not event.from_device)

        def rank(each: EventName) -> tuple[bool, int, int, str]:
            return each.name not in wanted, -of_backends[each.name], -each.count, each.name

        return sorted(self._all_names(), key=rank)[:limit]

    async def distinct_names(self, limit: int) -> list[str]:
        return sorted({name for stored in self.by_unit.values() for name, _ in stored})[:limit]

    async def recent(self, unit_type: str, unit_id: str, limit: int) -> list[Event]:
        events = self.by_unit.get((unit_type, unit_id), {}).values()
        return sorted(events, key=lambda event: event.occurred_at, reverse=True)[:limit]

    async def check_query(self, query: AggregateQuery) -> None:
        """This adapter reads every field."""

    async def sums(self, query: AggregateQuery) -> list[Sums]:
        units = [unit async for page in self._pages(query) for unit in page]
        return await asyncio.to_thread(sums_of, query, units)

    async def sums_over_time(
        self, query: AggregateQuery, times: Sequence[datetime]
    ) -> list[list[Sums]]:
        return [await self.sums(query.as_of(time)) for time in times]

    async def sums_of_active(self, query: AggregateQuery) -> list[Sums]:
        since, until, units = query.scope.since, query.counts_until, []
        assert since
        for (unit_type, unit_id), stored in self.by_unit.items():
            times = [e.occurred_at for e in stored.values() if since <= e.occurred_at <= until]
            if times and unit_type == query.unit_type:
                first = min(times)
                member = Member(unit_id, query.variant_ids[0], 0, first, first, {}, [], [])
                units.append(self.unit_of(member, unit_type))
        return await asyncio.to_thread(sums_of, query, units)

    async def units(self, query: AggregateQuery) -> AsyncIterator[list[UnitRow]]:
        async for page in self._pages(query):
            yield await asyncio.to_thread(rows_of, query, page)

    async def erase(self, erasure: Erasure) -> None:
        for key in product(erasure.unit_types, erasure.unit_ids):
            self.by_unit.pop(key, None)

    async def expire(self, before: datetime) -> None:
        for stored in self.by_unit.values():
            for key in [key for key, event in stored.items() if event.occurred_at < before]:
                del stored[key]

    def _all_events(self) -> Iterator[Event]:
        return chain.from_iterable(stored.values() for stored in self.by_unit.values())

    def _all_names(self) -> list[EventName]:
        times = defaultdict(list)
        for event in self._all_events():
            times[event.name].append(event.occurred_at)
        return [EventName(name, len(seen), max(seen)) for name, seen in times.items()]

    async def _pages(self, query: AggregateQuery) -> AsyncIterator[list[MemberEvents]]:
        async for page in self._cohorts.members(query):
            yield [self.unit_of(member, query.unit_type) for member in page]

    def unit_of(self, member: Member, unit_type: str) -> MemberEvents:
        """The member with its events."""
        events = self._events_of(member, unit_type, (member.unit_id, *member.anonymous_ids))
        if member.baseline_ids is None:
            return MemberEvents(member, events, events)
        return MemberEvents(member, events, self._events_of(member, unit_type, member.baseline_ids))

    def _events_of(self, member: Member, unit_type: str, unit_ids: Sequence[str]) -> list[Event]:
        """The events and conversions under these of its ids. Each keeps the id that it has."""
        stored = {id_: self.by_unit.get((unit_type, id_), {}).values() for id_ in sorted(unit_ids)}
        own = stored.pop(member.unit_id, ())
        events = events_of_person(own, chain(*stored.values()))
        for from_device, sent in ((False, member.from_backends), (True, member.from_devices)):
            events += [
                Event(unit_type, unit_id, c.metric, "", c.value, c.occurred_at, None, from_device)
                for c in sent
                if (unit_id := c.sent_as or c.unit_id) in unit_ids
            ]
        return events
