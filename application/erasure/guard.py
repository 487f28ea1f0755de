"""Keep this process's writes clear of erased ids.

Every write first checks the tombstones, as they were read a moment ago. An erasure writes its
tombstones, waits for `SETTLE`, and only then deletes. So a write that ends within `SETTLE` of that
reading has either seen the tombstone, or is there to be deleted. One that takes longer checks
again, and deletes what it wrote.
"""

import asyncio
import logging
from collections.abc import Collection
from datetime import datetime, timedelta

from application.erasure.purge import ErasurePolicy, Purge
from domain.errors import Unavailable
from domain.ports import Clock, ErasableStore
from domain.tombstones import tombstone_of

log = logging.getLogger(__name__)

SETTLE = timedelta(seconds=1)
POLL_SECONDS = 0.25
_FRESH = SETTLE / 2


class ErasureGuard:
    """Know the tombstones of erased ids, and keep this process's writes clear of those ids."""

    def __init__(
        self, store: ErasableStore, purge: Purge, clock: Clock, policy: ErasurePolicy
    ) -> None:
        self.unit_types = policy.unit_types
        self._store = store
        self._purge = purge
        self._clock = clock
        self._tombstones: set[bytes] = set()
        self._position = 0
        self._read_at: datetime | None = None
        self._reading: asyncio.Task[datetime] | None = None
        self._written_late: set[str] = set()
        self._cleaning: asyncio.Task[None] | None = None

    def __contains__(self, unit_id: str) -> bool:
        return bool(self._tombstones) and tombstone_of(unit_id) in self._tombstones

    def count(self) -> int:
        """Return how many ids are known to be erased."""
        return len(self._tombstones)

    def writing(self, unit_ids: Collection[str]) -> "Writing":
        """Guard a write under these ids. The `async with` gives the erased ones, to leave out."""
        return Writing(self, unit_ids)

    async def refresh(self) -> datetime:
        """Read the new tombstones, and return a time as of which all are known."""
        began = self._clock.now()
        while True:
            tombstones, position = await self._store.marks(self._position)
            if not tombstones:
                self._read_at = max(began, self._read_at or began)
                return began
            self._tombstones.update(tombstones)
            self._position = max(position, self._position)

    async def refresh_if_stale(self) -> datetime:
        """Refresh unless that was done a moment ago, and return the time of that reading."""
        if self._read_at and timedelta() <= self._clock.now() - self._read_at < _FRESH:
            return self._read_at
        if self._reading is None or self._reading.done():
            self._read_at, self._reading = None, asyncio.create_task(self.refresh())
        return await asyncio.shield(self._reading)

    def among(self, unit_ids: Collection[str]) -> set[str]:
        """Return those of these ids that are known to be erased."""
        return {unit_id for unit_id in unit_ids if unit_id in self} if self._tombstones else set()

    def wrote(self, unit_ids: Collection[str], left_out: set[str], read_at: datetime) -> None:
        """Check a write's ids again in the background, if it took longer than `SETTLE`."""
        if self._clock.now() - read_at >= SETTLE:
            self._written_late.update(each for each in unit_ids if each not in left_out)
            if self._cleaning is None or self._cleaning.done():
                self._cleaning = asyncio.create_task(self._clean_up())

    async def finish(self) -> None:
        """Wait briefly for the check of slow writes, before the process ends."""
        if self._cleaning:
            await asyncio.wait([self._cleaning], timeout=2)

    async def _clean_up(self) -> None:
        while self._written_late:
            written, self._written_late = self._written_late, set()
            try:
                await self.refresh()
                erased = self.among(written)
                if erased:
                    await self._purge(tuple(erased))
            except Unavailable as error:
                log.debug(
                    "slow writes could not be checked against the erasure tombstones; retrying",
                    extra={"cause": str(error)},
                )
                self._written_late |= written
                await asyncio.sleep(SETTLE.total_seconds())


class Writing:
    """Check the tombstones before one write, and again after it if it was slow."""

    def __init__(self, erased: ErasureGuard, unit_ids: Collection[str]) -> None:
        self._erased = erased
        self._unit_ids = unit_ids

    async def __aenter__(self) -> set[str]:
        self._read_at = await self._erased.refresh_if_stale()
        self._left_out = self._erased.among(self._unit_ids)
        return self._left_out

    async def __aexit__(self, *_error: object) -> None:
        """A write that failed may have been committed all the same."""
        self._erased.wrote(self._unit_ids, self._left_out, self._read_at)
