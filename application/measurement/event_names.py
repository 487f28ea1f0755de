"""The names of the events that have been seen. Counting them reads every event."""

import asyncio
from contextlib import suppress
from time import monotonic

from domain.errors import Unavailable
from domain.ports import EventName, MetricStore, RankedEventNames

NAMES_LISTED = 1000
PAGE_WAITS_SECONDS = 2
# A slow count serves pages for so many times as long as it took.
REUSE_FACTOR = 50
QUICK_SECONDS = 0.25


class EventNames:
    """List the names of the events that have been seen."""

    def __init__(self, store: RankedEventNames, metrics: MetricStore) -> None:
        self._store = store
        self._metrics = metrics
        self._latest: list[EventName] | None = None
        self._good_until = 0.0
        self._counting: asyncio.Task[None] | None = None

    async def __call__(self) -> list[EventName]:
        """Count the names. Those that metrics or backends use come first, as devices invent any."""
        events = {e for metric in await self._metrics.load() for e in metric.definition.events}
        return await self._store.ranked_names(sorted(events), NAMES_LISTED)

    async def at_hand(self) -> list[EventName] | None:
        """Return the names for a page, which cannot wait long, or None if they are not known."""
        if monotonic() >= self._good_until and (not self._counting or self._counting.done()):
            self._counting = asyncio.create_task(self._count())
        if self._counting:
            await asyncio.wait([self._counting], timeout=PAGE_WAITS_SECONDS)
        return self._latest

    async def _count(self) -> None:
        began = monotonic()
        with suppress(Unavailable):
            self._latest = await self()
        took = monotonic() - began
        if took > QUICK_SECONDS:
            self._good_until = began + REUSE_FACTOR * took
