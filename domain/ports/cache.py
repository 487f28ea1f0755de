"""The `cache` slot. It may forget anything at any time, and raises `Unavailable` when away."""

from collections.abc import AsyncIterator, Awaitable, Sequence
from datetime import timedelta
from typing import Protocol

from domain.assignment.entry import Served


class AssignmentCache(Protocol):
    async def variants(self, unit_id: str, experiment_ids: Sequence[str]) -> list[str | None]:
        """The unit's variant id in each experiment, where it is known."""

    async def remember(self, unit_id: str, assigned: Sequence[Served]) -> None:
        """Keep committed assignments."""

    async def forget(self, experiment_id: str) -> int:
        """Drop one experiment's entries. Return how many there were."""


class KeyCache(Protocol):
    def get(self, keys: Sequence[str]) -> Awaitable[list[str | None]]:
        """The value of each key, in the order asked. It never gives a value that `delete` could
        not remove, as a replica's would be."""

    async def put(self, key: str, value: str, ttl: timedelta) -> None:
        """Set a key, whether or not it is set, until the time is up."""

    async def keep(self, key: str, value: str) -> None:
        """Set a key that is not set, with no expiry. A cache that other processes cannot clear
        keeps it for one second."""

    async def delete(self, keys: Sequence[str]) -> None:
        """Once this returns, `get` finds none of them. A key that is not set is no error."""

    def scan(self, prefix: str) -> AsyncIterator[list[str]]:
        """Every key with this prefix, a page at a time. A key may come twice."""


class RateLimiter(Protocol):
    def hit(self, key: str, limit: int, window_seconds: int) -> Awaitable[float]:
        """Count a request. Return 0 if it is within the limit, else the seconds until the window,
        which began with the first request, is over."""

    async def reserve(self, key: str, gap_seconds: float) -> float:
        """Take the next free turn, with turns a gap apart. Return the seconds until it comes."""


class TokenBuckets(Protocol):
    """Optional. Without it, each process keeps the quotas of devices in its own memory."""

    def take(self, key: str, tokens: int, capacity: int, per_minute: int) -> Awaitable[float]:
        """Take tokens, at most `capacity`, from a bucket that starts full and refills evenly.
        Return 0, or else take none and return the seconds until it will have enough. A negative
        number puts tokens back. `ErasableCache.erase` drops a bucket by its key."""
