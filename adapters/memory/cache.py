"""A bounded cache for one process."""

from collections.abc import AsyncIterator, Sequence
from datetime import timedelta
from time import monotonic
from typing import TypeVar

from cachetools import TLRUCache

from adapters.support.recent import RecentAssignments
from adapters.support.settings import CacheSettings
from domain.ports import Erasure, Served

T = TypeVar("T")

MAX_KEYS = 100_000
# No other process can clear this cache, so a revocation made there must not be hidden for long.
KEPT_FOR = timedelta(seconds=1)


class MemoryAssignmentCache:
    """This caches a bounded number of units' variants in this process."""

    def __init__(self, settings: CacheSettings) -> None:
        max_bytes = settings.cache_memory_megabytes * 2**20
        self.recent = RecentAssignments(max_bytes, settings.cache_ttl_seconds)

    async def variants(self, unit_id: str, experiment_ids: Sequence[str]) -> list[str | None]:
        return self.recent.get(unit_id, experiment_ids)

    async def remember(self, unit_id: str, assigned: Sequence[Served]) -> None:
        for served in assigned:
            self.recent.put(unit_id, served.experiment_id, served.variant_id)

    async def forget(self, experiment_id: str) -> int:
        return self.recent.forget(experiment_id)


class MemoryKeys:
    """This caches enrollment keys in this process."""

    def __init__(self) -> None:
        self._keys: TLRUCache[str, tuple[str, timedelta]] = TLRUCache(
            MAX_KEYS, lambda _key, entry, now: now + entry[1].total_seconds()
        )

    async def get(self, keys: Sequence[str]) -> list[str | None]:
        return [entry[0] if (entry := self._keys.get(key)) else None for key in keys]

    async def put(self, key: str, value: str, ttl: timedelta) -> None:
        self._keys[key] = value, ttl

    async def keep(self, key: str, value: str) -> None:
        self._keys.setdefault(key, (value, KEPT_FOR))

    async def delete(self, keys: Sequence[str]) -> None:
        for key in keys:
            self._keys.pop(key, None)

    async def scan(self, prefix: str) -> AsyncIterator[list[str]]:
        yield [key for key in self._keys if key.startswith(prefix)]


class MemoryLimiter:
    """This enforces rate limits within this process."""

    def __init__(self) -> None:
        self._windows: dict[str, tuple[float, int]] = {}
        self._next_starts: dict[str, float] = {}
        # When each bucket will be full again, with the one that was used longest ago first.
        self._full_at: dict[str, float] = {}

    async def hit(self, key: str, limit: int, window_seconds: int) -> float:
        now = monotonic()
        ends, hits = self._windows.get(key, (0.0, 0))
        if ends <= now:
            self._windows.pop(key, None)
            if len(self._windows) >= MAX_KEYS:
                self._windows = _newer_half(self._windows)
            ends, hits = now + window_seconds, 0
        self._windows[key] = ends, hits + 1
        return ends - now if hits >= limit else 0

    async def reserve(self, key: str, gap_seconds: float) -> float:
        now = monotonic()
        start = max(now, self._next_starts.get(key, now))
        self._next_starts[key] = start + gap_seconds
        return start - now

    async def take(self, key: str, tokens: int, capacity: int, per_minute: int) -> float:
        now = monotonic()
        seconds_to_fill = max(self._full_at.get(key, now) - now, 0) + tokens * 60 / per_minute
        if tokens > 0 and (wait := seconds_to_fill - capacity * 60 / per_minute) > 0:
            return wait
        self._full_at.pop(key, None)
        if len(self._full_at) >= MAX_KEYS:
            self._full_at = _newer_half(self._full_at)
        self._full_at[key] = now + seconds_to_fill
        return 0

    def forget(self, keys: Sequence[str]) -> None:
        for key in keys:
            self._full_at.pop(key, None)
            self._windows.pop(key, None)


def _newer_half(entries: dict[str, T]) -> dict[str, T]:
    return dict(list(entries.items())[MAX_KEYS // 2 :])


class MemoryCacheErasure:
    """This removes a user from this process's caches and rate limits."""

    def __init__(
        self, assignments: MemoryAssignmentCache, keys: MemoryKeys, limiter: MemoryLimiter
    ) -> None:
        self._assignments = assignments
        self._keys = keys
        self._limiter = limiter

    async def erase(self, erasure: Erasure, keys: Sequence[str]) -> None:
        self._assignments.recent.erase(erasure.unit_ids, erasure.experiment_ids)
        self._limiter.forget(keys)
        await self._keys.delete(keys)
