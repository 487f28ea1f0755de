"""Handle one backfill request: history into the graph, then the state, the keys and the message."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Iterator
from contextlib import contextmanager, suppress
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
from domain.enrollment.backfill import LoadRequest, gate_opened_at, is_covered, is_settled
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
    """Load one user's purchase history into the graph, and make their enrollment ready."""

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
        """Do what the request needs, and then delete its delivery or have it come again."""
        try:
            with self._kept_hidden(delivery):
                result = await self._backfill(request)
        except Exception as error:
            outcome = await self._retry_or_give_up(delivery, request, error)
        else:
            if isinstance(result, timedelta):
                await self._queue.hide(delivery, ceil(result.total_seconds()))
                outcome = "held"
            else:
                await self._queue.delete(delivery)
                outcome = result
        self._telemetry.count(instruments.BACKFILLS, (outcome,))

    async def refuse(self, delivery: Delivery, cause: str) -> None:
        """Dead-letter a delivery that holds no request."""
        log.error("a backfill request was dead-lettered", extra={"cause": cause})
        await self._queue.dead_letter(delivery, cause)
        self._telemetry.count(instruments.BACKFILLS, ("dead_lettered",))

    async def _backfill(self, request: LoadRequest) -> Outcome | timedelta:
        """Return the outcome, or how long to hold the request until the history has caught up."""
        user_id, lag = request.user_id, self.policy.history_lag
        handled, loaded_at = await self._read_keys(request)
        enrollment = await self._through_outages(partial(self._enrollments.get, user_id))

        if handled or is_settled(request, enrollment) or await self._is_erased(user_id):
            return "skipped"
        opened, began = gate_opened_at(enrollment), self._clock.now()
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
                await self._write_keys(request, began if request.is_full and not covered else None)
        return "skipped" if covered else "loaded"

    async def _read_keys(self, request: LoadRequest) -> tuple[bool, datetime | None]:
        """Return whether the request was handled, and when the user's last full load began."""
        handled = loaded_at = None
        with suppress(Unavailable, ValueError):
            keys = [HANDLED_KEY + request.request_id, LOADED_KEY + request.user_id]
            handled, written = await self._cache.get(keys)
            loaded_at = instant(written)
        return handled is not None, loaded_at

    async def _write_keys(self, request: LoadRequest, loaded_at: datetime | None) -> None:
        if loaded_at:
            await self._cache.put(LOADED_KEY + request.user_id, rfc3339(loaded_at), LOADED_TTL)
        await self._cache.put(HANDLED_KEY + request.request_id, "1", HANDLED_TTL)

    async def _load(self, user_id: str, since: datetime) -> None:
        async for receipts in self._read_history(user_id, since):
            if await self._is_erased(user_id):
                return
            purchases = [Purchase(user_id, receipt) for receipt in receipts if receipt.items]
            if purchases:
                await self._through_outages(partial(self._write, purchases, streamed=False))
                self._telemetry.count(instruments.GRAPH_WRITES, ("backfill",), len(purchases))

    async def _retry_or_give_up(
        self, delivery: Delivery, request: LoadRequest, error: Exception
    ) -> Outcome:
        if await self._is_erased(request.user_id):
            await self._queue.delete(delivery)
            return "skipped"
        expected = isinstance(error, SortitionError)
        cause = (
            str(error)[:500]
            if expected
            else f"an unexpected {type(error).__name__} occurred; see the worker's log"
        )
        # Holding a request for the history's lag uses up one delivery without failing.
        final = delivery.attempt >= self.policy.deliveries + bool(self.policy.history_lag)
        log.error(
            "a backfill failed permanently"
            if final
            else "a backfill failed and will be tried again",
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
        await self._through_outages(self._erased.refresh_if_stale)
        return user_id in self._erased

    async def _advance(self, user_id: str, step: Step) -> None:
        await self._through_outages(partial(self._enrollments.advance, user_id, step))

    async def _through_outages(self, call: Callable[[], Awaitable[T]]) -> T:
        """Repeat a call until the store or graph answers, so an outage uses up no deliveries."""
        wait = 0.25
        while True:
            try:
                return await call()
            except Unavailable as error:
                log.warning(
                    "a backfill is waiting for a dependency that is unavailable",
                    extra={"cause": str(error)},
                )
                wait = min(wait * 2, 5)
                await self._clock.sleep(wait)

    @contextmanager
    def _kept_hidden(self, delivery: Delivery) -> Iterator[None]:
        """Keep the delivery from other workers for as long as the block runs."""

        async def extend() -> None:
            while True:
                await asyncio.sleep(self.policy.hide_seconds / 3)
                with suppress(Unavailable):
                    await self._queue.hide(delivery, self.policy.hide_seconds)

        heartbeat = asyncio.create_task(extend())
        try:
            yield
        finally:
            heartbeat.cancel()
