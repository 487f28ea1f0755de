"""Share one round trip among all the callers that are waiting for one."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from itertools import compress
from typing import Generic, TypeVar

from domain.errors import Unavailable

# A request with more items than this is worth a commit of its own, and would slow the others.
SMALL_REQUEST = 100

Item = TypeVar("Item")
Answer = TypeVar("Answer")


class Batcher(Generic[Item, Answer]):
    """There is no timer: a lone caller goes at once, and those who come meanwhile go together.

    `run` returns one answer for each item, and must be safe to repeat.
    """

    def __init__(self, run: Callable[[list[Item]], Awaitable[Sequence[Answer]]]) -> None:
        self._run = run
        self._items: list[Item] = []
        self._futures: list[asyncio.Future[Answer]] = []
        self._task: asyncio.Task[None] | None = None

    def submit(self, item: Item) -> asyncio.Future[Answer]:
        """The work runs in a task of its own, so a caller that is cancelled fails no other.
        Its item is left out, unless it has gone already."""
        if self._task is None:
            self._task = asyncio.create_task(self._drain())
        future: asyncio.Future[Answer] = asyncio.Future(loop=self._task.get_loop())
        self._items.append(item)
        self._futures.append(future)
        return future

    async def _drain(self) -> None:
        try:
            while self._items:
                items, futures = self._items, self._futures
                self._items, self._futures = [], []
                wanted = [not future.cancelled() for future in futures]
                if items := list(compress(items, wanted)):
                    await self._answer(items, list(compress(futures, wanted)))
        finally:
            self._task = None

    async def _answer(self, items: list[Item], futures: list[asyncio.Future[Answer]]) -> None:
        try:
            for future, answer in zip(futures, await self._run(items), strict=True):
                if not future.done():
                    future.set_result(answer)
        except Exception as error:
            if len(items) > 1 and not isinstance(error, Unavailable):
                # One item may be to blame. Alone, each fails or succeeds by its own merit.
                for item, future in zip(items, futures, strict=True):
                    await self._answer([item], [future])
                return
            for future in futures:
                if not future.done():
                    future.set_exception(error)
