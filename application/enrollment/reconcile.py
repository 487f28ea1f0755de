"""Finish what a crash or an outage left half done, so that nobody stays stuck."""

import logging
from datetime import timedelta
from functools import partial

from msgspec import Struct

from application.enrollment.enrollments import Enrollments
from domain.enrollment import states as machine
from domain.enrollment.states import State

log = logging.getLogger(__name__)


class ReconcilePolicy(Struct, frozen=True):
    """How long an enrollment may be in each state before its request is sent again."""

    pending: timedelta
    queued: timedelta


class Reconcile:
    """Finish the enrollments and revocations that a crash or an outage left half done."""

    def __init__(self, enrollments: Enrollments, policy: ReconcilePolicy) -> None:
        self._enrollments = enrollments
        self._patience: dict[State, timedelta] = {
            "pending": policy.pending,
            "queued": policy.queued,
        }

    async def requests(self) -> None:
        """Request the backfills of claims left pending, and of those the queue may have lost."""
        enrollments = self._enrollments
        for state, patience in self._patience.items():
            async for page in enrollments.pages(state, enrollments.clock.now() - patience, 100):
                now = enrollments.clock.now()
                if state == "pending":
                    ours = await enrollments.advance_all(page, partial(machine.taken_over, now=now))
                    await enrollments.dispatch(ours)
                else:
                    # Sent before it is noted, or a failed send would cost another day.
                    await enrollments.send(page)
                    await enrollments.advance_all(page, partial(machine.taken_over, now=now))
                log.info(
                    "overdue backfills were requested again",
                    extra={"state": state, "users": len(page)},
                )

    async def keys(self) -> None:
        """Remove the keys of revoked users, however they survived."""
        enrollments = self._enrollments
        if (await enrollments.store.switch()).sweeping:
            await enrollments.sweep()
        async for page in enrollments.pages("revoked"):
            await enrollments.drop_keys(page)
