"""The client for asyncio. Its methods are those of `Sortition`, awaitable."""

import asyncio
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future
from typing import Any, Self, TypeVar, overload

from sortition_client.cache import Answer, detached
from sortition_client.client import Sortition, log_drop
from sortition_client.contexts import Context
from sortition_client.outbox import Dropped

T = TypeVar("T")


class AsyncSortition:
    """Make one for the whole process. It belongs to no event loop, and blocks none."""

    def __init__(
        self,
        url: str,
        token: str | None = None,
        *,
        live: bool = False,
        timeout: float = 2,
        max_age: float = 0,
        max_answers: int = 10_000,
        max_queue: int = 10_000,
        max_queue_bytes: int | None = None,
        flush_interval: float = 1,
        attributes: Collection[str] | None = None,
        on_drop: Callable[[Dropped], object] = log_drop,
    ) -> None:
        self._client = Sortition(
            url,
            token,
            live=live,
            timeout=timeout,
            max_age=max_age,
            max_answers=max_answers,
            max_queue=max_queue,
            max_queue_bytes=max_queue_bytes,
            flush_interval=flush_interval,
            attributes=attributes,
            on_drop=on_drop,
        )

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_error: object) -> None:
        await self.close()

    @overload
    async def variant(
        self, experiment: str, unit_id: object, *, context: Context | None = ...
    ) -> str | None: ...
    @overload
    async def variant(
        self, experiment: str, unit_id: object, default: T, context: Context | None = ...
    ) -> str | T: ...
    async def variant(
        self, experiment: str, unit_id: object, default: Any = None, context: Context | None = None
    ) -> Any:
        answer = await self._answer(experiment, unit_id, context)
        await self._record(self._client.expose, experiment, unit_id, answer, context)
        return answer.variant or default

    async def value(
        self, experiment: str, unit_id: object, default: T, context: Context | None = None
    ) -> T:
        answer = await self._answer(experiment, unit_id, context)
        return await self._record(
            self._client._use_value, experiment, unit_id, answer, default, context
        )

    async def peek(
        self, experiment: str, unit_id: object, context: Context | None = None
    ) -> Answer:
        return detached(await self._answer(experiment, unit_id, context))

    async def prefetch(self, unit_id: object, context: Context | None = None) -> bool:
        return await self._wait(self._client._start_prefetch(unit_id, context)) or False

    async def identify(self, anonymous_id: str, unit_id: object) -> bool:
        return await self._wait(self._client._start_identify(anonymous_id, unit_id)) or False

    async def expose(
        self, experiment: str, unit_id: object, answer: Answer, context: Context | None = None
    ) -> None:
        await self._record(self._client.expose, experiment, unit_id, answer, context)

    async def track(
        self,
        name: str,
        unit_id: object,
        value: float | None = None,
        *,
        id: object = None,
        properties: Mapping[str, Any] | None = None,
        unit_type: str = "user",
    ) -> None:
        await self._record(
            self._client.track,
            name,
            unit_id,
            value,
            id=id,
            properties=properties,
            unit_type=unit_type,
        )

    async def flush(self, timeout: float | None = None) -> bool:
        return await asyncio.to_thread(self._client.flush, timeout)

    async def close(self, timeout: float | None = None) -> None:
        await asyncio.to_thread(self._client.close, timeout)

    async def _record(self, add: Callable[..., T], *arguments: object, **options: object) -> T:
        """Queue something. After SIGTERM that waits for its delivery, and so needs a thread."""
        if self._client._may_wait_for_delivery():
            return await asyncio.to_thread(add, *arguments, **options)
        return add(*arguments, **options)

    async def _answer(self, experiment: str, unit_id: object, context: Context | None) -> Answer:
        found = self._client._start_read(experiment, unit_id, context)
        if isinstance(found, Answer):
            return found
        return await self._wait(found) or self._client._answers.last(experiment, str(unit_id))

    async def _wait(self, request: Future[T] | None) -> T | None:
        if request is None:
            return None
        # `wait` tells a request that `close` has cancelled from the cancellation of our caller.
        await asyncio.wait([asyncio.wrap_future(request)], timeout=self._client._timeout)
        try:
            return request.result(0)
        except Exception as error:
            self._client._give_up(request, error)
            return None
