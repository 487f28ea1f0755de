"""Read a user's whole history, within the API's rate and through its bad moments."""

import random
from collections.abc import AsyncIterator
from datetime import datetime, timedelta

from msgspec import Struct

from domain.enrollment.purchases import HistoryPage, Receipt, checked_receipt
from domain.errors import BadData, Unavailable
from domain.ports import Clock, History, RateLimiter

# Requests are a little further apart than the rate asks, so jitter cannot squeeze in one more.
MARGIN = 1.05
LONGEST_WAIT_SECONDS = 300


class ReadHistoryPolicy(Struct, frozen=True):
    requests_per_second: float
    attempts: int
    backoff_seconds: float


class ReadHistory:
    """Yield a user's receipts in pages, within the history API's rate and with retries."""

    def __init__(
        self,
        history: History,
        limiter: RateLimiter,
        clock: Clock,
        policy: ReadHistoryPolicy,
    ) -> None:
        self._history = history
        self._limiter = limiter
        self._clock = clock
        self._gap = MARGIN / policy.requests_per_second
        self._policy = policy
        self._next_free_time = clock.now()

    async def __call__(self, user_id: str, since: datetime) -> AsyncIterator[list[Receipt]]:
        cursor = None
        seen = set()
        while True:
            page = await self._page(user_id, since, cursor)
            yield [checked_receipt(receipt) for receipt in page.receipts]
            cursor = page.next_cursor
            if not cursor:
                return
            if cursor in seen:
                raise BadData("the history API repeated a cursor")
            seen.add(cursor)

    async def _page(self, user_id: str, since: datetime, cursor: str | None) -> HistoryPage:
        attempt = 0
        while True:
            attempt += 1
            await self._keep_to_rate()
            try:
                return await self._history.page(user_id, since, cursor)
            except Unavailable as error:
                asked = error.retry_after or 0
                if attempt == self._policy.attempts or asked > LONGEST_WAIT_SECONDS:
                    raise
                backoff = self._policy.backoff_seconds * 2 ** (attempt - 1) * random.uniform(0.5, 1)
                await self._clock.sleep(asked + backoff)

    async def _keep_to_rate(self) -> None:
        try:
            wait = await self._limiter.reserve("rate:history", self._gap)
        except Unavailable:
            # With no cache to share, each worker can only keep to the rate by itself.
            now = self._clock.now()
            send_at = max(now, self._next_free_time)
            self._next_free_time = send_at + timedelta(seconds=self._gap)
            wait = (send_at - now).total_seconds()
        await self._clock.sleep(wait)
