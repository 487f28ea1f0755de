"""The cache in Valkey. Requests that arrive together share one round trip for each step."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Sequence
from contextlib import aclosing
from datetime import UTC, datetime, timedelta
from itertools import accumulate, pairwise
from sys import intern
from typing import Any

import msgspec
from dishka import AnyOf, Provider, Scope, provide
from redis.asyncio import RedisCluster

from adapters.support.batching import Batcher
from adapters.support.recent import RecentAssignments
from adapters.support.settings import ValkeySettings
from adapters.valkey.connection import Client, Valkey
from domain.ports import (
    AssignmentCache,
    ErasableCache,
    Erasure,
    KeyCache,
    RateLimiter,
    Served,
    TokenBuckets,
)

_SET_EACH = """
for i, key in ipairs(KEYS) do redis.call('SET', key, ARGV[i], 'EX', {ttl}) end
return {{0}}
"""
# The milliseconds to wait, for each key that is over its limit. ARGV has limits, then windows.
_HIT_EACH = """
local waits = {}
for i, key in ipairs(KEYS) do
    local hits = redis.call('INCR', key)
    if hits == 1 then redis.call('EXPIRE', key, ARGV[#KEYS + i]) end
    waits[i] = hits > tonumber(ARGV[i]) and math.max(redis.call('PTTL', key), 1) or 0
end
return waits
"""
# In microseconds by the server's clock, so that the workers' clocks need not agree.
_RESERVE = """
local time = redis.call('TIME')
local now = time[1] * 1000000 + time[2]
local reserved = math.max(now, tonumber(redis.call('GET', KEYS[1])) or 0)
local free = reserved + ARGV[1]
redis.call('SET', KEYS[1], string.format('%.0f', free), 'PX', math.ceil((free - now) / 1000) + 1000)
return {reserved - now}
"""
# A key holds the time at which its bucket is full again. ARGV has the microseconds in which the
# tokens come back, and then those in which a whole bucket does. It returns those to wait.
_TAKE_EACH = """
local time = redis.call('TIME')
local now = time[1] * 1000000 + time[2]
local waits = {}
for i, key in ipairs(KEYS) do
    local cost = tonumber(ARGV[i])
    local to_fill = math.max((tonumber(redis.call('GET', key)) or 0) - now, 0) + cost
    waits[i] = cost > 0 and math.max(to_fill - ARGV[#KEYS + i], 0) or 0
    if waits[i] == 0 then
        local lifetime = string.format('%.0f', math.max(to_fill, 0) / 1000 + 1)
        redis.call('SET', key, string.format('%.0f', now + to_fill), 'PX', lifetime)
    end
end
return waits
"""
_CHECK_KEY = "rate:check"


class _Cached(msgspec.Struct, gc=False):
    variant_id: str
    variant_name: object = None
    cached_at: object = None


_decode = msgspec.json.Decoder(_Cached).decode
_encode = msgspec.json.Encoder().encode


class ValkeyKeys:
    def __init__(self, valkey: Valkey) -> None:
        self._valkey = valkey
        self._reads = Batcher(self._get_all)

    def get(self, keys: Sequence[str]) -> Awaitable[list[str | None]]:
        return self._reads.submit(keys)

    async def put(self, key: str, value: str, ttl: timedelta) -> None:
        await self._valkey.call(lambda client: client.set(key, value, px=ttl))

    async def keep(self, key: str, value: str) -> None:
        await self._valkey.call(lambda client: client.set(key, value, nx=True))

    async def delete(self, keys: Sequence[str]) -> None:
        await self._valkey.unlink(keys)

    async def scan(self, prefix: str) -> AsyncIterator[list[str]]:
        pattern = "".join(f"\\{char}" if char in "*?[]\\" else char for char in prefix) + "*"

        async def nodes(client: Client) -> list[Any]:
            return client.get_primaries() if isinstance(client, RedisCluster) else [None]

        for node in await self._valkey.call(nodes):
            cursor = None
            while cursor != 0:
                cursor, keys = await self._scan_step(node, cursor or 0, pattern)
                if keys:
                    yield [key.decode(errors="replace") for key in keys]

    async def check(self) -> None:
        """One of each kind of command that we use."""
        await self._valkey.get([_CHECK_KEY])
        await self._valkey.each(_RESERVE, [_CHECK_KEY], [0])
        await self._valkey.call(lambda client: client.scan(0, _CHECK_KEY, 1))

    async def _scan_step(self, node: Any, cursor: int, pattern: str) -> tuple[int, list[bytes]]:
        target = {"target_nodes": node} if node else {}
        step: Any = await self._valkey.call(lambda c: c.scan(cursor, pattern, 1000, **target))
        return step[0][node.name] if node else step[0], step[1]

    async def _get_all(self, requests: list[Sequence[str]]) -> list[list[str | None]]:
        found = await self._valkey.get([key for keys in requests for key in keys])
        values = [None if value is None else value.decode("utf-8", "replace") for value in found]
        ends = accumulate(map(len, requests), initial=0)
        return [values[start:end] for start, end in pairwise(ends)]


class ValkeyAssignments:
    """With this process's recent assignments in front."""

    def __init__(self, valkey: Valkey, keys: ValkeyKeys, settings: ValkeySettings) -> None:
        self._valkey = valkey
        self._keys = keys
        max_bytes = settings.cache_memory_megabytes * 2**20
        self._recent = RecentAssignments(max_bytes, settings.cache_ttl_seconds)
        self._set_each = _SET_EACH.format(ttl=settings.cache_ttl_seconds)
        self._unwritten: list[tuple[str, Sequence[Served]]] = []
        self._writes = Batcher(self._write)

    async def variants(self, unit_id: str, experiment_ids: Sequence[str]) -> list[str | None]:
        known = self._recent.get(unit_id, experiment_ids)
        if None in known:
            missed = [index for index, variant_id in enumerate(known) if variant_id is None]
            values = await self._keys.get([_key(experiment_ids[i], unit_id) for i in missed])
            for index, value in zip(missed, values, strict=True):
                if value and (variant_id := _variant_id(value)):
                    known[index] = variant_id
                    self._recent.put(unit_id, experiment_ids[index], variant_id)
        return known

    async def remember(self, unit_id: str, assigned: Sequence[Served]) -> None:
        for served in assigned:
            self._recent.put(unit_id, served.experiment_id, served.variant_id)
        self._unwritten.append((unit_id, assigned))
        # One caller sees each write through. Those who come meanwhile ride along without waiting.
        if len(self._unwritten) == 1:
            await asyncio.shield(self._writes.submit(None))

    async def forget(self, experiment_id: str) -> int:
        self._recent.forget(experiment_id)
        pages = self._keys.scan(_key(experiment_id, ""))
        return sum([await self._valkey.unlink(keys) async for keys in pages])

    async def erase(self, erasure: Erasure, keys: Sequence[str]) -> None:
        self._recent.erase(erasure.unit_ids, erasure.experiment_ids)
        await self._valkey.unlink(keys)
        for unit_id in erasure.unit_ids:
            await self._valkey.unlink([_key(id_, unit_id) for id_ in erasure.experiment_ids])

    async def _write(self, waiting: list[None]) -> list[None]:
        requests, self._unwritten = self._unwritten, []
        now = datetime.now(UTC)
        keys, values = [], []
        for unit_id, assigned in requests:
            for served in assigned:
                keys.append(_key(served.experiment_id, unit_id))
                values.append(_encode(_Cached(served.variant_id, served.variant_name, now)))
        await self._valkey.each(self._set_each, keys, values)
        return waiting


def _key(experiment_id: str, unit_id: str) -> str:
    return f"assignment:{experiment_id}:{unit_id}"


def _variant_id(value: str) -> str | None:
    try:
        return intern(_decode(value).variant_id)
    except (msgspec.MsgspecError, RecursionError):
        return None


class ValkeyLimiter:
    def __init__(self, valkey: Valkey) -> None:
        self._valkey = valkey
        self._hits = Batcher(self._hit_all)
        self._takes = Batcher(self._take_all)

    def hit(self, key: str, limit: int, window_seconds: int) -> Awaitable[float]:
        return self._hits.submit((key, limit, window_seconds))

    async def reserve(self, key: str, gap_seconds: float) -> float:
        [wait] = await self._valkey.each(_RESERVE, [key], [round(gap_seconds * 1e6)])
        return float(wait / 1e6)

    def take(self, key: str, tokens: int, capacity: int, per_minute: int) -> Awaitable[float]:
        cost, whole = int(tokens * 60e6 / per_minute), int(capacity * 60e6 / per_minute)
        return self._takes.submit((key, cost, whole))

    async def _take_all(self, takes: list[tuple[str, int, int]]) -> list[float]:
        keys, costs, wholes = zip(*takes, strict=True)
        return [wait / 1e6 for wait in await self._valkey.each(_TAKE_EACH, keys, costs, wholes)]

    async def _hit_all(self, hits: list[tuple[str, int, int]]) -> list[float]:
        keys, limits, windows = zip(*hits, strict=True)
        waits = await self._valkey.each(_HIT_EACH, keys, limits, windows)
        return [wait / 1000 for wait in waits]


class CacheProvider(Provider):
    scope = Scope.APP
    settings = ValkeySettings
    health_check = ValkeyKeys
    keys = provide(ValkeyKeys, provides=AnyOf[ValkeyKeys, KeyCache])
    assignments = provide(ValkeyAssignments, provides=AnyOf[AssignmentCache, ErasableCache])
    limiter = provide(ValkeyLimiter, provides=AnyOf[RateLimiter, TokenBuckets])

    @provide
    async def valkey(self, settings: ValkeySettings) -> AsyncIterator[Valkey]:
        async with aclosing(Valkey(settings)) as valkey:
            yield valkey
