"""The Purchase History API."""

import asyncio
from collections.abc import AsyncIterator
from datetime import datetime

import httpx
import msgspec
from dishka import AnyOf, Provider, Scope, provide

from adapters.support.receipt_json import UNREADABLE, reader
from adapters.support.retry_after import retry_after
from adapters.support.settings import HttpHistorySettings
from adapters.support.urls import path_segment
from domain.ports import (
    BadData,
    History,
    HistoryPage,
    Misconfigured,
    Receipt,
    Unavailable,
    Unusable,
)
from domain.values import rfc3339


class _Page(msgspec.Struct):
    receipts: list[Receipt] | None
    next_cursor: str | None = None


_read_page = reader(_Page)


class HttpHistory:
    def __init__(self, client: httpx.AsyncClient, timeout: float) -> None:
        self._client = client
        self._timeout = timeout
        self._refusal: str | None = None

    async def check(self) -> None:
        """By its last answer, since a request of our own would count against its rate."""
        if self._refusal:
            raise Unusable(self._refusal)

    async def page(self, user_id: str, since: datetime, cursor: str | None) -> HistoryPage:
        query = {"since": rfc3339(since.replace(microsecond=0))}
        try:
            async with asyncio.timeout(self._timeout):
                reply = await self._client.get(
                    f"users/{path_segment(user_id)}/purchases",
                    params=query | {"cursor": cursor} if cursor else query,
                )
        except (httpx.HTTPError, TimeoutError) as error:
            raise Unavailable(
                f"the history API (SORTITION_HISTORY_URL) did not answer: {type(error).__name__}"
            ) from error

        status = reply.status_code
        answered = f"the history API answered {status}"
        if status in (408, 429) or status >= 500:
            raise Unavailable(answered, retry_after(reply))
        refused = status in (401, 403)
        self._refusal = f"{answered}; check SORTITION_HISTORY_TOKEN" if refused else None
        if status in (204, 404):
            return HistoryPage([])
        if status != 200:
            raise BadData(self._refusal or answered)
        try:
            page = _read_page(reply.content)
        except UNREADABLE as error:
            raise BadData(f"the history API's reply cannot be read: {error}") from None
        return HistoryPage(page.receipts or [], page.next_cursor)


class HistoryProvider(Provider):
    settings = HttpHistorySettings
    health_check = HttpHistory

    @provide(scope=Scope.APP, provides=AnyOf[HttpHistory, History])
    async def history(self, settings: HttpHistorySettings) -> AsyncIterator[HttpHistory]:
        if not settings.history_url:
            raise Misconfigured("the http history adapter needs SORTITION_HISTORY_URL")
        token = settings.history_token
        headers = {"Authorization": f"Bearer {token}"} if token else {}
        async with httpx.AsyncClient(
            base_url=settings.history_url, headers=headers, timeout=None
        ) as c:
            yield HttpHistory(c, settings.history_timeout_seconds)
