"""What an operator does to enrollments: look, switch off, restore, retry, adopt, load."""

from collections.abc import Callable
from contextlib import suppress
from datetime import datetime
from functools import partial
from uuid import uuid4

from msgspec import Struct

from application.enrollment.enrollments import Enrollments, new_request_id
from application.enrollment.keys import ENROLLED_KEY, LOADED_KEY
from domain.enrollment import states as machine
from domain.enrollment.backfill import LoadRequest
from domain.enrollment.states import GATE_OPEN, STATES, Enrollment, State
from domain.errors import Conflict, Fault, Forbidden, NotFound, Unavailable
from domain.values import instant

Restart = Callable[[Enrollment, str, datetime], Enrollment]


class Overview(Struct, frozen=True):
    open: bool
    counts: dict[State, int]


class ManageEnrollments:
    """Let an operator read, revoke, restore, retry and adopt enrollments."""

    def __init__(self, enrollments: Enrollments) -> None:
        self._enrollments = enrollments
        self._store = enrollments.store
        self._clock = enrollments.clock

    async def get(self, user_id: str) -> Enrollment:
        return _found(user_id, await self._enrollments.get(user_id))

    async def overview(self) -> Overview:
        switch, counts = await self._store.switch(), await self._store.counts()
        return Overview(switch.open, {state: counts.get(state, 0) for state in STATES})

    async def failures(self, limit: int) -> list[Enrollment]:
        return await self._store.page("failed", "", limit)

    async def set_open(self, open: bool) -> None:
        await self._store.set_switch(open=open)

    async def revoke(self, user_id: str) -> Enrollment:
        """Shut the gate for one user, even one whom only a cache key shows as enrolled."""
        enrollments = self._enrollments
        if not await enrollments.get(user_id) and await self._may_have_key(user_id):
            await enrollments.revoke_unknown([user_id])
        step = partial(machine.revoked, now=self._clock.now())
        revoked = _found(user_id, await enrollments.advance(user_id, step))
        with suppress(Unavailable):  # The reconciler removes a key that survives.
            await enrollments.drop_keys([revoked])
        return revoked

    async def restore(self, user_id: str) -> Enrollment:
        """Enroll a revoked user again, with a new backfill."""
        return await self._restart(user_id, "revoked", machine.restored)

    async def retry(self, user_id: str) -> Enrollment:
        """Request a failed backfill again."""
        return await self._restart(user_id, "failed", machine.retried)

    async def revoke_all(self) -> int:
        """Close enrollment and revoke every user. Return how many were revoked."""
        await self._store.set_switch(open=False, sweeping=True)
        changed = 0
        # A worker may move a user to another state meanwhile, so repeat until none is left.
        while await self._store.oldest_request(GATE_OPEN):
            for state in GATE_OPEN:
                changed += await self._revoke_all_in(state)
        with suppress(Unavailable):  # The reconciler finishes a sweep that fails.
            changed += await self._enrollments.sweep()
        return changed

    async def restore_all(self) -> int:
        await self._store.set_switch(sweeping=False)
        return await self._restart_all("revoked", machine.restored)

    async def retry_all(self) -> int:
        return await self._restart_all("failed", machine.retried)

    async def adopt(self) -> int:
        """Give rows to the users whom an earlier system left only in the cache."""
        cache = self._enrollments.cache
        if (await self._store.switch()).sweeping:
            await self._enrollments.sweep()
        adopted = 0
        async for user_ids in self._enrollments.keyed_users():
            now = self._clock.now()
            times = await cache.get([ENROLLED_KEY + user_id for user_id in user_ids])
            loads = await cache.get([LOADED_KEY + user_id for user_id in user_ids])
            adopted += await self._enrollments.add(
                [
                    machine.adopted(
                        user, new_request_id(), _enrolled_at(time, now), load is not None, now
                    )
                    for user, time, load in zip(user_ids, times, loads, strict=True)
                ]
            )
        return adopted

    async def load(self, user_id: str, lookback_days: int, force: bool) -> str:
        """Queue a backfill, whether or not the user is enrolled, and return its request's id."""
        request = LoadRequest(user_id, f"load-{uuid4()}", "manual", lookback_days, force)
        await self._enrollments.request([request])
        if user_id in self._enrollments.erased:
            raise Forbidden("this user was erased")
        return request.request_id

    async def _revoke_all_in(self, state: State) -> int:
        changed = 0
        async for page in self._enrollments.pages(state):
            step = partial(machine.revoked, now=self._clock.now())
            revoked = await self._enrollments.advance_all(page, step)
            changed += len(revoked)
            with suppress(Unavailable):  # The reconciler removes the keys that survive.
                await self._enrollments.drop_keys(revoked)
        return changed

    async def _may_have_key(self, user_id: str) -> bool:
        try:
            return await self._enrollments.cache.get([ENROLLED_KEY + user_id]) != [None]
        except Unavailable:
            return True

    async def _restart(self, user_id: str, state: State, restart: Restart) -> Enrollment:
        request_id, now = new_request_id(), self._clock.now()
        after = await self._enrollments.advance(user_id, lambda e: restart(e, request_id, now))
        after = _found(user_id, after)
        if after.request_id != request_id:
            raise Conflict(
                [
                    Fault(
                        "state",
                        f"the user's enrollment is {after.state}, and this action needs it to be "
                        f"{state}",
                    )
                ]
            )
        with suppress(Unavailable):  # The reconciler sends the request otherwise.
            await self._enrollments.dispatch([after])
        return after

    async def _restart_all(self, state: State, restart: Restart) -> int:
        """Restart everyone in a state, and leave their many requests to the reconciler."""
        changed = 0
        async for page in self._enrollments.pages(state):
            restarted = await self._enrollments.advance_all(
                page, lambda e: restart(e, new_request_id(), self._clock.now())
            )
            changed += len(restarted)
        return changed


def _found(user_id: str, enrollment: Enrollment | None) -> Enrollment:
    if enrollment is None:
        raise NotFound(f"user {user_id!r} has no enrollment")
    return enrollment


def _enrolled_at(written: str | None, now: datetime) -> datetime:
    try:
        return min(instant(written), now)
    except ValueError:
        return now
