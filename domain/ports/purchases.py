"""The slots that enrolled users' receipts flow through on their way into the purchase graph.

A tracked event that happens to be named `purchase` does not come this way.
"""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Literal, Protocol, get_args

from domain.enrollment.purchases import HistoryPage, Purchase, Purchases

Source = Literal["receipts", "factoids"]
SOURCES: tuple[Source, ...] = get_args(Source)
INGESTION_FLAG = "consumer_graph_ingestion"


class History(Protocol):
    """Read a user's past receipts from another system."""

    async def page(self, user_id: str, since: datetime, cursor: str | None) -> HistoryPage:
        """Fetch one page of receipts, which is empty for an unknown user.

        The caller paces and retries. Raise `Unavailable` where asking again may help, and `BadData`
        where it will not.
        """


class Stream(Protocol):
    """Deliver live purchase events in batches, at least once."""

    async def poll(self, source: Source) -> list[bytes | None]:
        """Return the next batch, which may be empty. It may wait for one to come.

        None stands for an event with no value, such as a Kafka tombstone. A batch that was not
        committed comes again, here or at another consumer.
        """

    async def commit(self, source: Source) -> None:
        """Acknowledge the batch last polled, so that it does not come again."""

    async def dead_letter(self, source: Source, rejects: Sequence[tuple[int, str]]) -> None:
        """Set aside events of the batch last polled, each by its position and with a reason."""

    async def lag(self, source: Source) -> int:
        """Return how many events this consumer has yet to commit."""


class Codec(Protocol):
    """Decode the stream's events into purchases."""

    def decode(self, source: Source, event: bytes) -> Purchase | None:
        """Return the event's purchase, or None if it is no finished purchase.

        Raise `BadData` if it is unreadable.
        """


class Flag(Protocol):
    """Say whose live purchases pass the gate without enrollment."""

    async def enabled(self, user_ids: Collection[str]) -> set[str]:
        """Return those of these users for whom the flag is on.

        Raise `Unavailable` if it cannot tell now, and `BadData` if it never can for one of them.
        """


class Graph(Protocol):
    """Store which products each user has bought."""

    async def add(self, purchases: Sequence[Purchase]) -> None:
        """Commit the purchases. A receipt counts once, however often or concurrently it comes.

        Raise `BadData` only if a purchase is to blame. Some of the others may then be in.
        """

    async def purchases(self, user_id: str) -> Purchases:
        """Return what any process has added for a user, which is empty for an unknown one."""
