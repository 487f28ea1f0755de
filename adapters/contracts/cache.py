import asyncio
from datetime import timedelta

import pytest
from msgspec import Raw

from adapters.contracts.samples import AWKWARD_IDS, new_id
from domain.ports import AssignmentCache, KeyCache, RateLimiter, Served, TokenBuckets

HOUR = timedelta(hours=1)


def _served(experiment_id: str) -> Served:
    return Served(experiment_id, "name", new_id(), "control", Raw(b"{}"))


@pytest.mark.asyncio
class AssignmentCacheContract:
    """This suite tests an adapter of `AssignmentCache`. It needs `assignment_cache`."""

    async def test_variants_come_back_in_the_order_asked(
        self, assignment_cache: AssignmentCache
    ) -> None:
        for unit in AWKWARD_IDS:
            a, b = _served(new_id()), _served(new_id())
            await assignment_cache.remember(unit, [a, b])
            asked = [b.experiment_id, new_id(), a.experiment_id]
            assert await assignment_cache.variants(unit, asked) == [
                b.variant_id,
                None,
                a.variant_id,
            ]
            assert await assignment_cache.variants("other", asked) == [None] * 3

    async def test_forgetting_drops_one_experiment(self, assignment_cache: AssignmentCache) -> None:
        gone, kept = _served(new_id()), _served(new_id())
        await asyncio.gather(
            *(assignment_cache.remember(f"u{n}", [gone, kept]) for n in range(1200))
        )
        assert await assignment_cache.forget(gone.experiment_id) == 1200
        asked = [gone.experiment_id, kept.experiment_id]
        assert await assignment_cache.variants("u7", asked) == [None, kept.variant_id]


@pytest.mark.asyncio
class KeyCacheContract:
    """This suite tests an adapter of `KeyCache`. It needs `keys`."""

    async def test_values_come_back_until_deleted(self, keys: KeyCache) -> None:
        for key in AWKWARD_IDS:
            await keys.put(key, f"for {key}", HOUR)
        assert await keys.get(["missing", *AWKWARD_IDS]) == [
            None,
            *(f"for {k}" for k in AWKWARD_IDS),
        ]
        await keys.delete([*AWKWARD_IDS[1:], "missing"])
        await keys.delete([])
        assert await keys.get(AWKWARD_IDS[:3]) == [f"for {AWKWARD_IDS[0]}", None, None]
        assert await keys.get([]) == []

    async def test_keep_does_not_overwrite(self, keys: KeyCache) -> None:
        await keys.put("known", "first", HOUR)
        await keys.keep("known", "second")
        await keys.keep("new", "second")
        assert await keys.get(["new", "known"]) == ["second", "first"]

    async def test_a_key_expires(self, keys: KeyCache) -> None:
        await keys.put("brief", "1", timedelta(milliseconds=20))
        await asyncio.sleep(0.05)
        assert await keys.get(["brief"]) == [None]

    async def test_a_scan_finds_exactly_its_prefix(self, keys: KeyCache) -> None:
        wanted = {f"a*:{n}" for n in [*range(1200), *AWKWARD_IDS]}
        for key in (*wanted, "ab:1", "b"):
            await keys.put(key, "1", HOUR)
        assert {key async for page in keys.scan("a*:") for key in page} == wanted


@pytest.mark.asyncio
class RateLimiterContract:
    """This suite tests an adapter of `RateLimiter`. It needs `limiter`."""

    async def test_exactly_the_limit_gets_through(self, limiter: RateLimiter) -> None:
        waits = await asyncio.gather(*(limiter.hit("{u1}", 10, 60) for _ in range(25)))
        assert waits.count(0) == 10
        assert all(0 <= wait <= 60 for wait in waits)
        assert await limiter.hit("u2", 10, 60) == 0

    async def test_a_window_ends(self, limiter: RateLimiter) -> None:
        await limiter.hit("u1", 1, 1)
        await asyncio.sleep(1.05)
        assert await limiter.hit("u1", 1, 1) == 0

    async def test_turns_are_a_gap_apart(self, limiter: RateLimiter) -> None:
        waits = await asyncio.gather(*(limiter.reserve("api", 100) for _ in range(4)))
        assert sorted(round(wait / 100) for wait in waits) == [0, 1, 2, 3]


@pytest.mark.asyncio
class TokenBucketsContract:
    """This suite tests an adapter of `TokenBuckets`. It needs `buckets`."""

    async def test_exactly_the_capacity_gets_through(self, buckets: TokenBuckets) -> None:
        for key in AWKWARD_IDS:
            waits = await asyncio.gather(*(buckets.take(key, 100, 1000, 7) for _ in range(25)))
            assert waits.count(0) == 10

    async def test_a_refusal_takes_nothing_and_says_how_long_to_wait(
        self, buckets: TokenBuckets
    ) -> None:
        assert await buckets.take("u1", 60, 100, 1) == 0
        for _ in range(2):
            assert 19 * 60 < await buckets.take("u1", 60, 100, 1) <= 20 * 60
        assert await buckets.take("u1", 40, 100, 1) == 0

    async def test_tokens_can_be_put_back_up_to_the_capacity(self, buckets: TokenBuckets) -> None:
        for tokens in (60, -60, -60, 100, -30, 30):
            assert await buckets.take("u1", tokens, 100, 1) == 0
        assert await buckets.take("u1", 1, 100, 1) > 0

    async def test_a_bucket_refills(self, buckets: TokenBuckets) -> None:
        await buckets.take("u1", 100, 100, 60_000)
        await asyncio.sleep(0.06)
        assert await buckets.take("u1", 50, 100, 60_000) == 0
