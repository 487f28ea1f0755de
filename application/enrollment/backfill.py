"""Handle one backfill request: history into the graph, then the state, the keys and the message."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from datetime import datetime, timedelta
from functools import partial
from math import ceil
from typing import Literal, TypeVar

from msgspec import Struct

from application import instruments
from application.enrollment.enrollments import Enrollments, Step
from application.enrollment.keys import HANDLED_KEY, HANDLED_TTL, LOADED_KEY, LOADED_TTL
from application.enrollment.read_history import ReadHistory
from application.enrollment.write_purchases import WritePurchases
from domain.enrollment import states as machine
from domain.enrollment.backfill import LoadRequest, is_covered, is_settled
from domain.enrollment.purchases import Purchase
from domain.errors import SortitionError, Unavailable
from domain.ports import Delivery, Queue, Telemetry
from domain.values import instant, rfc3339

log = logging.getLogger(__name__)

T = TypeVar("T")
Outcome = Literal["loaded", "skipped", "held", "retried", "dead_lettered"]


class BackfillPolicy(Struct, frozen=True):
    deliveries: int
    hide_seconds: int
    backoff_seconds: float
    history_lag: timedelta


class Backfill:
    def __init__(
        self,
        enrollments: Enrollments,
        queue: Queue,
        read_history: ReadHistory,
        write: WritePurchases,
        telemetry: Telemetry,
        policy: BackfillPolicy,
    ) -> None:
        self._enrollments = enrollments
        self._queue = queue
        self._cache = enrollments.cache
        self._clock = enrollments.clock
        self._erased = enrollments.erased
        self._read_history = read_history
        self._write = write
        self._telemetry = telemetry
        self.policy = policy

    async def __call__(self, delivery: Delivery, request: LoadRequest) -> None:
        self._telemetry.count(instruments.BACKFILLS, (await self._handle(delivery, request),))

    async def refuse(self, delivery: Delivery, cause: str) -> None:
        """For a delivery that holds no request."""
        log.error("a backfill request was dead-lettered", extra={"cause": cause})
        await self._queue.dead_letter(delivery, cause)
        self._telemetry.count(instruments.BACKFILLS, ("dead_lettered",))

    async def _handle(self, delivery: Delivery, request: LoadRequest) -> Outcome:
        heartbeat = asyncio.create_task(self._keep_hidden(delivery))
        try:
            try:
                outcome = await self._backfill(request)
            finally:
                heartbeat.cancel()
        except Exception as error:
            return await self._failed(delivery, request, error)
        if isinstance(outcome, timedelta):
            await self._queue.hide(delivery, ceil(outcome.total_seconds()))
            return "held"
        await self._queue.delete(delivery)
        return outcome

    async def _backfill(self, request: LoadRequest) -> Outcome | timedelta:
        """A time says how long to hold the request until the history has caught up."""
        user_id, lag = request.user_id, self.policy.history_lag
        handled, loaded_at = await self._keys(request)
        enrollment = await self._patiently(partial(self._enrollments.get, user_id))
        if handled or is_settled(request, enrollment) or await self._is_erased(user_id):
            return "skipped"
        opened = enrollment.enrolled_at if enrollment and enrollment.state != "revoked" else None
        began = self._clock.now()
        if lag and opened and began < opened + lag:
            return opened + lag - began

        covered = is_covered(request, loaded_at, enrollment, lag)
        if not covered:
            await self._load(user_id, began - timedelta(days=request.lookback_days))
        if opened and (covered or request.is_full):
            await self._advance(user_id, lambda e: machine.ready(e, opened, self._clock.now()))
        with suppress(Unavailable):
            async with self._erased.writing([user_id]) as erased:
                if erased:
                    return "skipped"
                if request.is_full and not covered:
                    await self._cache.put(LOADED_KEY + user_id, rfc3339(began), LOADED_TTL)
                await self._cache.put(HANDLED_KEY + request.request_id, "1", HANDLED_TTL)
        return "skipped" if covered else "loaded"

    async def _keys(self, request: LoadRequest) -> tuple[bool, datetime | None]:
        handled = loaded_at = None
        with suppress(Unavailable, ValueError):
            keys = [HANDLED_KEY + request.request_id, LOADED_KEY + request.user_id]
            handled, written = await self._cache.get(keys)
            loaded_at = instant(written)
        return handled is not None, loaded_at

    async def _load(self, user_id: str, since: datetime) -> None:
        async for receipts in self._read_history(user_id, since):
            if await self._is_erased(user_id):
                return
            if purchases := [Purchase(user_id, receipt) for receipt in receipts if receipt.items]:
                await self._patiently(partial(self._write, purchases, streamed=False))
                self._telemetry.count(instruments.GRAPH_WRITES, ("backfill",), len(purchases))

    async def _failed(self, delivery: Delivery, request: LoadRequest, error: Exception) -> Outcome:
        if await self._is_erased(request.user_id):
            await self._queue.delete(delivery)
            return "skipped"
        expected = isinstance(error, SortitionError)
        cause = str(error)[:500] if expected else f"unexpected {type(error).__name__}; see the log"
        # Holding a request for the history's lag uses up one delivery without failing.
        final = delivery.attempt >= self.policy.deliveries + bool(self.policy.history_lag)
        log.error(
            "a backfill failed for good" if final else "a backfill failed and will be tried again",
            extra={"user_id": request.user_id, "attempt": delivery.attempt, "cause": cause},
            exc_info=None if expected else error,
        )
        await self._advance(
            request.user_id,
            lambda e: machine.setback(e, request.request_id, cause, final, self._clock.now()),
        )
        if final:
            await self._queue.dead_letter(delivery, cause)
            return "dead_lettered"
        asked = error.retry_after or 0 if isinstance(error, Unavailable) else 0
        backoff = self.policy.backoff_seconds * 2 ** (delivery.attempt - 1)
        await self._queue.hide(delivery, ceil(min(max(asked, backoff), 3600)))
        return "retried"

    async def _is_erased(self, user_id: str) -> bool:
        await self._patiently(self._erased.recent_reading)
        return user_id in self._erased

    async def _advance(self, user_id: str, step: Step) -> None:
        await self._patiently(partial(self._enrollments.advance, user_id, step))

    async def _patiently(self, call: Callable[[], Awaitable[T]]) -> T:
        """Wait out an outage of our own store or graph: it is no fault of the message, and must
        not use up its deliveries."""
        wait = 0.25
        while True:
            try:
                return await call()
            except Unavailable as error:
                log.warning("a backfill is waiting", extra={"cause": str(error)})
                await self._clock.sleep(wait := min(wait * 2, 5))

    async def _keep_hidden(self, delivery: Delivery) -> None:
        while True:
            await asyncio.sleep(self.policy.hide_seconds / 3)
            with suppress(Unavailable):
                await self._queue.hide(delivery, self.policy.hide_seconds)
