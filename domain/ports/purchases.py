"""The slots that purchases flow through: `history`, `stream`, `codec`, `flag` and `graph`."""

from collections.abc import Collection, Sequence
from datetime import datetime
from typing import Literal, Protocol, get_args

from domain.enrollment.purchases import HistoryPage, Purchase, Purchases

Source = Literal["receipts", "factoids"]
SOURCES: tuple[Source, ...] = get_args(Source)
INGESTION_FLAG = "consumer_graph_ingestion"


class History(Protocol):
    async def page(self, user_id: str, since: datetime, cursor: str | None) -> HistoryPage:
        """One request's worth of receipts; none for an unknown user. The caller paces and retries.

        Raises `Unavailable` where asking again may help, and `BadData` where it will not.
        """


class Stream(Protocol):
    async def poll(self, source: Source) -> list[bytes | None]:
        """The next batch, which may be empty. May wait for one to come. None is a tombstone.

        A batch that was not committed comes again, here or at another consumer.
        """

    async def commit(self, source: Source) -> None:
        """The batch last polled is done with."""

    async def dead_letter(self, source: Source, rejects: Sequence[tuple[int, str]]) -> None:
        """Set aside events of the batch last polled, each by its position and with a reason."""

    async def lag(self, source: Source) -> int:
        """How many events this consumer has yet to commit."""


class Codec(Protocol):
    def decode(self, source: Source, event: bytes) -> Purchase | None:
        """None for an event that is no finished purchase. Raises `BadData` if it is unreadable."""


class Flag(Protocol):
    async def enabled(self, user_ids: Collection[str]) -> set[str]:
        """Those whose events pass without enrollment. Raises `Unavailable` if it cannot tell now,
        and `BadData` if it never can for one of these users."""


class Graph(Protocol):
    async def add(self, purchases: Sequence[Purchase]) -> None:
        """Commit them. A receipt counts once, however often and however concurrently it comes.

        Raises `BadData` only if a purchase is to blame. Some of the others may then be in.
        """

    async def purchases(self, user_id: str) -> Purchases:
        """What has been added for a user, by any process. It is empty for an unknown one."""
