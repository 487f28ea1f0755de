"""The backfill worker: several users at once, and no more messages than it can start on."""

import asyncio
import logging

from adapters.support.load_requests import read_message
from application.enrollment.backfill import Backfill
from domain.errors import BadData, Unavailable
from domain.ports import Delivery, Queue
from entrypoints.bootstrap.background import keep_taking

log = logging.getLogger(__name__)


async def settle(backfill: Backfill, delivery: Delivery) -> None:
    try:
        request = read_message(delivery.body)
    except BadData as error:
        await backfill.refuse(delivery, str(error))
    else:
        await backfill(delivery, request)


class BackfillWorker:
    def __init__(self, queue: Queue, backfill: Backfill, concurrency: int) -> None:
        self._queue = queue
        self._backfill = backfill
        self._concurrency = concurrency
        self._in_flight: set[asyncio.Task[None]] = set()

    async def run(self, stop: asyncio.Event) -> None:
        receiving = asyncio.create_task(keep_taking("the backfill worker", self._receive, stop))
        try:
            await stop.wait()
            # A quick receive may end by itself, and so leave no message hidden. A long poll is cut.
            await asyncio.wait([receiving], timeout=0.5)
            receiving.cancel()
            if self._in_flight:
                await asyncio.wait(self._in_flight)
        finally:
            for task in (receiving, *self._in_flight):
                task.cancel()

    async def _receive(self) -> bool:
        room = self._concurrency - len(self._in_flight)
        if room == 0:
            await asyncio.wait(self._in_flight, return_when=asyncio.FIRST_COMPLETED)
            return True
        deliveries = await self._queue.receive(room, self._backfill.policy.hide_seconds)
        for delivery in deliveries:
            task = asyncio.create_task(self._handle(delivery))
            self._in_flight.add(task)
            task.add_done_callback(self._in_flight.discard)
        return bool(deliveries)

    async def _handle(self, delivery: Delivery) -> None:
        try:
            await settle(self._backfill, delivery)
        except Exception as error:
            log.error(
                "a backfill request could not be completed or released, and the queue will "
                "deliver it again",
                extra={"cause": str(error)},
                exc_info=None if isinstance(error, Unavailable) else error,
            )
