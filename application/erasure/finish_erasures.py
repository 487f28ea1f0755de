"""Workers finish the erasures that failed, or whose process was killed."""

import asyncio
from collections.abc import Sequence
from datetime import timedelta
from functools import partial

from application.erasure.erase import Erase
from application.lease import Lease
from domain.ports import Clock, Leases, PendingErasure, PendingErasures

CHECK_SECONDS = 5
# A younger erasure is left to the request that began it. If both work on one, no harm is done.
LEFT_TO_THE_REQUEST = timedelta(seconds=5)
# Each erasure waits a second for the writes that are under way.
AT_ONCE = 8


class FinishErasures:
    """Finish the pending erasures, oldest first, unless another worker holds the lease.

    One that fails holds up no other. It stays pending, and its error is raised at the end.
    """

    def __init__(
        self, pending: PendingErasures, erase: Erase, leases: Leases, clock: Clock
    ) -> None:
        self._pending = pending
        self._erase = erase
        self._lease = Lease(leases, clock)
        self._clock = clock

    async def __call__(self) -> None:
        begun_by = self._clock.now() - LEFT_TO_THE_REQUEST
        due = [each for each in await self._pending.all() if each.begun_at <= begun_by]
        failures: list[BaseException] = []

        async def finish(erasures: Sequence[PendingErasure]) -> None:
            ends = await asyncio.gather(*map(self._erase.finish, erasures), return_exceptions=True)
            failures.extend(end for end in ends if isinstance(end, BaseException))

        for start in range(0, len(due), AT_ONCE):
            batch = due[start : start + AT_ONCE]
            if not await self._lease.take("erasures", partial(finish, batch)):
                break
        if failures:
            raise failures[0]
