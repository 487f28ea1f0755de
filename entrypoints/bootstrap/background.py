"""Work that goes on beside the requests, and outlives any outage."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from time import monotonic

from domain.errors import Unavailable

log = logging.getLogger(__name__)

_RETRY_SECONDS = 0.5
_IDLE_SECONDS = 0.2


async def repeat(
    name: str, step: Callable[[], Awaitable[object]], seconds: float, stop: asyncio.Event
) -> None:
    """Take a step and rest, until told to stop. An outage is logged as it begins and ends."""
    fault = None
    while not stop.is_set():
        try:
            await step()
        except Exception as error:
            if str(error) != fault:
                traceback = None if isinstance(error, Unavailable) else error
                log.error(
                    "%s failed, and will be retried",
                    name,
                    extra={"cause": str(error)},
                    exc_info=traceback,
                )
            fault = str(error)
        else:
            if fault is not None:
                log.info("%s has recovered", name)
            fault = None
        rest = seconds if fault is None else max(seconds, _RETRY_SECONDS)
        if rest:
            with suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), rest)


async def keep_taking(name: str, take: Callable[[], Awaitable[bool]], stop: asyncio.Event) -> None:
    """Take work for as long as there is any. `take` says whether there was.

    An adapter need not wait when it has nothing, or at all, so the waiting is done here.
    """

    async def step() -> None:
        idle_until = monotonic() + _IDLE_SECONDS
        await asyncio.sleep(0 if await take() else idle_until - monotonic())

    await repeat(name, step, 0, stop)
