"""Processes take turns at a job, and between them keep the database busy a quarter of the time."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import timedelta
from uuid import uuid4

from domain.errors import Unavailable
from domain.ports import Clock, LeaseName, Leases

# The turn of a process that dies is free again after this long.
TURN = timedelta(seconds=30)
REST_FACTOR = 3


class Lease:
    def __init__(self, store: Leases, clock: Clock) -> None:
        self._store = store
        self._clock = clock

    async def take(self, job: LeaseName, work: Callable[[], Awaitable[object]]) -> bool:
        """Work and then rest, unless another has the turn."""
        holder, began = str(uuid4()), self._clock.now()
        if not await self._store.hold_turn(holder, began, began + TURN, job):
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
            await asyncio.sleep(TURN.total_seconds() / 3)
            with suppress(Unavailable):
                await self._store.hold_turn(holder, now := self._clock.now(), now + TURN, job)
