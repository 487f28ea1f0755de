"""One piece of work that several callers wait for."""

import asyncio
from collections.abc import Coroutine
from typing import Any, Generic, TypeVar

T = TypeVar("T")


class SharedTask(Generic[T]):
    """Run a coroutine once for all who ask for its result, and cancel it if they all give up."""

    def __init__(self, work: Coroutine[Any, Any, T]) -> None:
        self.task = asyncio.create_task(work)
        self._waiters = 0

    @property
    def can_be_joined(self) -> bool:
        return not (self.task.done() or self.task.cancelling())

    async def result(self) -> T:
        self._waiters += 1
        try:
            return await asyncio.shield(self.task)
        finally:
            self._waiters -= 1
            if not self._waiters:
                self.task.cancel()
