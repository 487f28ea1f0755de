"""The steps on stored enrollments that enrolling, backfilling and reconciling share."""

from collections.abc import AsyncIterator, Callable, Sequence
from datetime import datetime
from typing import Protocol
from uuid import uuid4

from application.enrollment.keys import ENROLLED_KEY
from application.erasure.guard import ErasureGuard
from domain.enrollment import states as machine
from domain.enrollment.backfill import LoadRequest, request_for
from domain.enrollment.states import Enrollment, State
from domain.identifiers import unit_id
from domain.ports import Clock, EnrollmentStore, KeyCache

PAGE = 1000

Step = Callable[[Enrollment], Enrollment]


def new_request_id() -> str:
    return f"enroll-{uuid4()}"


class LoadRequests(Protocol):
    """Put backfill requests into the queue, in its wire format."""

    async def send(self, requests: Sequence[LoadRequest]) -> None:
        """Send the requests, and return once all are queued. After an error, any may be."""


class Enrollments:
    """Move stored enrollments through their states, and request their backfills."""

    def __init__(
        self,
        store: EnrollmentStore,
        cache: KeyCache,
        requests: LoadRequests,
        erased: ErasureGuard,
        clock: Clock,
    ) -> None:
        self.store = store
        self.cache = cache
        self._requests = requests
        self.erased = erased
        self.clock = clock

    async def get(self, user_id: str) -> Enrollment | None:
        return next(iter(await self.store.find([user_id])), None)

    async def advance(
        self, user_id: str, step: Step, last_seen: Enrollment | None = None
    ) -> Enrollment | None:
        """Take a step from whatever is stored, again if someone else got there first."""
        before = last_seen or await self.get(user_id)
        while before:
            after = step(before)
            if after == before or await self.store.swap([(before, after)]):
                return after
            before = await self.get(user_id)
        return None

    async def advance_all(self, enrollments: Sequence[Enrollment], step: Step) -> list[Enrollment]:
        """Take a step for those that nobody has changed since they were read."""
        return await self.store.swap([(enrollment, step(enrollment)) for enrollment in enrollments])

    async def pages(
        self, state: State, changed_before: datetime | None = None, size: int = PAGE
    ) -> AsyncIterator[list[Enrollment]]:
        after = ""
        while page := await self.store.page(state, after, size, changed_before):
            yield page
            after = page[-1].user_id

    async def send(self, enrollments: Sequence[Enrollment]) -> None:
        """Request the backfill of each enrollment."""
        await self.request([request_for(enrollment) for enrollment in enrollments])

    async def request(self, requests: Sequence[LoadRequest]) -> None:
        """Queue backfill requests, without those of erased users."""
        async with self.erased.writing([each.user_id for each in requests]) as erased:
            await self._requests.send([each for each in requests if each.user_id not in erased])

    async def add(self, enrollments: Sequence[Enrollment]) -> int:
        """Store new enrollments, without those of erased users, and return how many."""
        async with self.erased.writing([each.user_id for each in enrollments]) as erased:
            return await self.store.add([e for e in enrollments if e.user_id not in erased])

    async def dispatch(self, enrollments: Sequence[Enrollment]) -> None:
        """Send the requests of claims that can no longer be rolled back."""
        await self.send(enrollments)
        now = self.clock.now()
        await self.advance_all(enrollments, lambda e: machine.queued(e, e.request_id, now))

    async def drop_keys(self, enrollments: Sequence[Enrollment]) -> None:
        await self.cache.delete([ENROLLED_KEY + e.user_id for e in enrollments])

    async def keyed_users(self) -> AsyncIterator[list[str]]:
        """Yield in pages the users whom the cache shows as enrolled."""
        async for keys in self.cache.scan(ENROLLED_KEY):
            user_ids = {key.removeprefix(ENROLLED_KEY) for key in keys}
            yield [user_id for user_id in user_ids if _is_user_id(user_id)]

    async def revoke_unknown(self, user_ids: Sequence[str]) -> int:
        """Give a revoked row to each who has none, so that their key no longer counts."""
        now = self.clock.now()
        claims = (machine.claimed(user_id, new_request_id(), now) for user_id in user_ids)
        return await self.add([machine.revoked(claim, now) for claim in claims])

    async def sweep(self) -> int:
        """Finish revoking everyone: reach the users whom only a key shows as enrolled."""
        revoked = 0
        async for user_ids in self.keyed_users():
            revoked += await self.revoke_unknown(user_ids)
            await self.drop_keys(
                [e for e in await self.store.find(user_ids) if e.state == "revoked"]
            )
        await self.store.set_switch(sweeping=False)
        return revoked


def _is_user_id(value: str) -> bool:
    try:
        return bool(unit_id(value))
    except ValueError:
        return False
