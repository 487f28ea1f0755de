"""The `cache` slot. It may forget anything at any time, and raises `Unavailable` if unreachable."""

from collections.abc import AsyncIterator, Awaitable, Sequence
from datetime import timedelta
from typing import Protocol

from domain.assignment.entry import Served


class AssignmentCache(Protocol):
    """Cache the variants of assignments that are committed."""

    async def variants(self, unit_id: str, experiment_ids: Sequence[str]) -> list[str | None]:
        """Return the unit's variant id in each experiment, or None where it is not cached."""

    async def remember(self, unit_id: str, assigned: Sequence[Served]) -> None:
        """Cache assignments that have been committed."""

    async def forget(self, experiment_id: str) -> int:
        """Drop one experiment's entries, and return how many there were."""


class KeyCache(Protocol):
    """Cache text under keys, such as those that say who is enrolled."""

    def get(self, keys: Sequence[str]) -> Awaitable[list[str | None]]:
        """Return the value of each key, in the order asked.

        It never returns a value that `delete` could not remove, such as one from a replica.
        """

    async def put(self, key: str, value: str, ttl: timedelta) -> None:
        """Set a key until the time is up, whether or not it is set already."""

    async def keep(self, key: str, value: str) -> None:
        """Set a key that is not set, with no expiry.

        A cache that other processes cannot clear keeps it for one second.
        """

    async def delete(self, keys: Sequence[str]) -> None:
        """Remove these keys, so that `get` finds none. A key that is not set is no error."""

    def scan(self, prefix: str) -> AsyncIterator[list[str]]:
        """Yield in pages every key with this prefix. A key may come twice."""


class RateLimiter(Protocol):
    """Count and pace requests, for all processes together."""

    def hit(self, key: str, limit: int, window_seconds: int) -> Awaitable[float]:
        """Count a request, and return 0 if it is within the limit.

        Otherwise return the seconds until the end of the window, which began with the first
        request.
        """

    async def reserve(self, key: str, gap_seconds: float) -> float:
        """Reserve the next free time, a gap after the last, and return the seconds until then."""


class TokenBuckets(Protocol):
    """Keep the token buckets that hold the quotas of devices.

    It is optional. Without it, each process keeps the quotas in its own memory.
    """

    def take(self, key: str, tokens: int, capacity: int, per_minute: int) -> Awaitable[float]:
        """Take tokens, at most `capacity`, from a bucket that starts full and refills evenly.

        Return 0, or else take none and return the seconds until it will have enough. A negative
        number puts tokens back. `ErasableCache.erase` drops a bucket by its key.
        """
