"""The `queue` slot: backfill requests, delivered at least once and in any order."""

from collections.abc import Sequence
from typing import Protocol

from msgspec import Struct


class Delivery(Struct, frozen=True):
    """`handle` stands for this delivery alone. `attempt` counts from 1."""

    handle: str
    body: str
    attempt: int


class Depth(Struct, frozen=True):
    waiting: int
    in_flight: int
    dead: int


class Queue(Protocol):
    async def send(self, bodies: Sequence[str]) -> None:
        """Return once all are durable. After an error, any of them may have been sent."""

    async def receive(self, limit: int, hide_seconds: int) -> list[Delivery]:
        """Up to `limit` messages, hidden from others for a while. May wait for some to come."""

    async def hide(self, delivery: Delivery, seconds: int) -> None:
        """Deliver it again this long from now, unless it is deleted."""

    async def delete(self, delivery: Delivery) -> None:
        """It is done with. A queue may still deliver it again, but seldom."""

    async def dead_letter(self, delivery: Delivery, reason: str) -> None:
        """Set it aside for an operator, and deliver it no more."""

    async def depth(self) -> Depth:
        """How many messages there are, for all consumers together. It may be approximate."""
