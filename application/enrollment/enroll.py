"""Enroll a user on first contact. Whoever is told so is enrolled, and gets a backfill."""

import asyncio
import logging
from collections.abc import Iterator
from contextlib import AsyncExitStack, contextmanager, suppress
from functools import partial
from typing import Literal

from msgspec import Struct

from application import instruments
from application.enrollment.enrollments import Enrollments, new_request_id
from application.enrollment.keys import ENROLLED_KEY
from domain.enrollment import states as machine
from domain.enrollment.states import Enrollment
from domain.errors import Forbidden, Unavailable
from domain.ports import Telemetry
from domain.values import rfc3339

log = logging.getLogger(__name__)

Outcome = Literal["enrolled", "existing"]
_ERASED = "this user was erased"


class EnrollmentFailed(Unavailable):
    """A step of enrolling failed. `status` names the step in the instrument."""

    def __init__(self, status: str, step: str) -> None:
        super().__init__(f"enrollment failed: could not {step}; try again")
        self.status = status


class EnrollPolicy(Struct, frozen=True):
    send_timeout_seconds: float


class Enroll:
    """Enroll a user on first contact, and request the backfill of their purchases."""

    def __init__(
        self, enrollments: Enrollments, telemetry: Telemetry, policy: EnrollPolicy
    ) -> None:
        self._enrollments = enrollments
        self._telemetry = telemetry
        self._send_timeout = policy.send_timeout_seconds

    async def __call__(self, user_id: str) -> Outcome:
        try:
            [key] = await self._enrollments.cache.get([ENROLLED_KEY + user_id])
        except Unavailable:
            key = None
        try:
            if user_id in self._enrollments.erased:
                raise Forbidden(_ERASED)
            outcome = "existing" if key is not None else await self._find_or_claim(user_id)
        except Forbidden:
            self._telemetry.count(instruments.ENROLL_CALLS, ("refused",))
            raise
        except EnrollmentFailed as error:
            self._telemetry.count(instruments.ENROLL_CALLS, (error.status,))
            details = {"user_id": user_id, "status": error.status, "cause": str(error.__cause__)}
            log.error("enrollment failed", extra=details)
            raise
        self._telemetry.count(instruments.ENROLL_CALLS, (outcome,))
        return outcome

    async def _find_or_claim(self, user_id: str) -> Outcome:
        """Confirm the stored enrollment, or else store a new one and request its backfill."""
        enrollments = self._enrollments
        async with AsyncExitStack() as stack:
            with _failing_as("error_check", "look the user up"):
                erased = await stack.enter_async_context(enrollments.erased.writing([user_id]))
            if erased:
                raise Forbidden(_ERASED)

            while True:  # Again if another request's claim came first.
                with _failing_as("error_check", "look the user up"):
                    known = await enrollments.advance(user_id, machine.promised)
                if known:
                    await self._confirm(known)
                    return "existing"

                claim = machine.claimed(user_id, new_request_id(), enrollments.clock.now())
                with _failing_as("error_set", "store the enrollment"):
                    stored = await enrollments.store.claim(claim)
                if stored is None:
                    raise Forbidden("enrollment is closed")
                if stored.request_id == claim.request_id:
                    await self._request_backfill(claim)
                    return "enrolled"

    async def _request_backfill(self, claim: Enrollment) -> None:
        """Queue the claim's backfill, and roll the claim back if that fails."""
        enrollments = self._enrollments
        try:
            async with asyncio.timeout(self._send_timeout):
                await enrollments.send([claim])
        except (Unavailable, TimeoutError) as error:
            kept = await self._roll_back(claim)
            if not kept:
                raise EnrollmentFailed("error_sqs", "request the backfill") from error
            await self._confirm(kept)
            return

        # The request is out, so the user is enrolled even if the store cannot note it now.
        with suppress(Unavailable):
            step = partial(machine.queued, request_id=claim.request_id, now=enrollments.clock.now())
            queued = await enrollments.advance(claim.user_id, step, last_seen=claim)
            if queued:
                await self._confirm(queued)

    async def _roll_back(self, claim: Enrollment) -> Enrollment | None:
        """Remove a claim, or return it if it has to stay because another request relies on it."""
        with _failing_as("error_rollback_failed", "request the backfill"):
            if await self._enrollments.store.remove(claim):
                return None
            stored = await self._enrollments.get(claim.user_id)
        return stored if stored and stored.request_id == claim.request_id else None

    async def _confirm(self, enrollment: Enrollment) -> None:
        """Refuse a revoked user, and cache any other as enrolled."""
        if enrollment.state == "revoked":
            raise Forbidden("this user's enrollment was revoked")
        with suppress(Unavailable):
            enrolled_at = rfc3339(enrollment.enrolled_at)
            await self._enrollments.cache.keep(ENROLLED_KEY + enrollment.user_id, enrolled_at)


@contextmanager
def _failing_as(status: str, step: str) -> Iterator[None]:
    try:
        yield
    except Unavailable as error:
        raise EnrollmentFailed(status, step) from error
