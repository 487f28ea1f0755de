"""The lease by which one process at a time does a background job."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import timedelta
from uuid import uuid4

from domain.errors import Unavailable
from domain.ports import Clock, LeaseName, Leases

# The lease of a process that dies is free again after this long.
LEASE_TIME = timedelta(seconds=30)
REST_FACTOR = 3


class Lease:
    """Do a job under its lease, and keep the lease through a rest afterwards.

    So all processes together keep the database busy with it for a quarter of the time at most.
    """

    def __init__(self, store: Leases, clock: Clock) -> None:
        self._store = store
        self._clock = clock

    async def take(self, job: LeaseName, work: Callable[[], Awaitable[object]]) -> bool:
        """Work and then rest. Return False, with nothing done, if another holds the lease."""
        holder, began = str(uuid4()), self._clock.now()
        if not await self._store.hold_turn(holder, began, began + LEASE_TIME, job):
            return False
        heartbeat = asyncio.create_task(self._keep(job, holder))
        try:
            await work()
        finally:
            heartbeat.cancel()
            ended = self._clock.now()
            rest = REST_FACTOR * (ended - began)
            await self._store.hold_turn(holder, ended, ended + rest, job)
        await self._clock.sleep(rest.total_seconds() + 0.001)
        return True

    async def _keep(self, job: LeaseName, holder: str) -> None:
        while True:
            await asyncio.sleep(LEASE_TIME.total_seconds() / 3)
            with suppress(Unavailable):
                await self._store.hold_turn(holder, now := self._clock.now(), now + LEASE_TIME, job)
