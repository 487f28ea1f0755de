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
    """Carry backfill requests to the workers, at least once and in any order."""

    async def send(self, bodies: Sequence[str]) -> None:
        """Send the messages, and return once all are durable.

        After an error, any of them may have been sent.
        """

    async def receive(self, limit: int, hide_seconds: int) -> list[Delivery]:
        """Return up to `limit` messages, and hide them from others for a while.

        It may wait for some to come.
        """

    async def hide(self, delivery: Delivery, seconds: int) -> None:
        """Deliver the message again this long from now, unless it is deleted."""

    async def delete(self, delivery: Delivery) -> None:
        """Acknowledge the message. A queue may still deliver it again, but seldom."""

    async def dead_letter(self, delivery: Delivery, reason: str) -> None:
        """Set the message aside for an operator, and deliver it no more."""

    async def depth(self) -> Depth:
        """Count the messages, for all consumers together. The counts may be approximate."""
