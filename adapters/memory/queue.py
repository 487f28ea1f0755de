"""A queue in this process."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import count

from adapters.support.load_requests import user_of
from domain.ports import Clock, Delivery, Depth, Erasure


@dataclass
class _Message:
    """This holds a queued message and the state of its delivery."""

    body: str
    visible_at: datetime
    attempts: int = 0


class MemoryQueue:
    """This stores queued messages and dead letters in this process."""

    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._ids = count()
        self._messages: dict[int, _Message] = {}
        self.dead: list[tuple[str, str]] = []

    async def send(self, bodies: Sequence[str]) -> None:
        for body in bodies:
            self._messages[next(self._ids)] = _Message(body, self._clock.now())

    async def receive(self, limit: int, hide_seconds: int) -> list[Delivery]:
        now = self._clock.now()
        deliveries: list[Delivery] = []
        for id_, message in self._messages.items():
            if len(deliveries) == limit:
                break
            if message.visible_at <= now:
                message.attempts += 1
                message.visible_at = now + timedelta(seconds=hide_seconds)
                deliveries.append(Delivery(str(id_), message.body, message.attempts))
        return deliveries

    async def hide(self, delivery: Delivery, seconds: int) -> None:
        message = self._messages.get(int(delivery.handle))
        if message and message.attempts == delivery.attempt:
            message.visible_at = self._clock.now() + timedelta(seconds=seconds)

    async def delete(self, delivery: Delivery) -> None:
        self._messages.pop(int(delivery.handle), None)

    async def dead_letter(self, delivery: Delivery, reason: str) -> None:
        if self._messages.pop(int(delivery.handle), None):
            self.dead.append((delivery.body, reason))

    async def depth(self) -> Depth:
        now = self._clock.now()
        waiting = sum(message.visible_at <= now for message in self._messages.values())
        return Depth(waiting, len(self._messages) - waiting, len(self.dead))

    async def erase(self, erasure: Erasure) -> None:
        gone = erasure.unit_ids
        self._messages = {n: m for n, m in self._messages.items() if user_of(m.body) not in gone}
        self.dead = [(body, why) for body, why in self.dead if user_of(body) not in gone]
