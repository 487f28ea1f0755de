import asyncio
import json
import signal
from datetime import datetime, timedelta

import pytest
import redis
from msgspec import Raw

from adapters import contracts
from adapters.memory.cache import MAX_KEYS
from adapters.recent import RecentAssignments
from domain import ports
from tests.support import servers
from tests.support.tls import TlsFront

SERVED = ports.Served("exp-id", "name", "variant-id", "concise", Raw(b"{}"))


def client(url):
    return redis.Redis.from_url(url.replace("valkey", "redis"), decode_responses=True)


class Cache(
    contracts.AssignmentCacheContract, contracts.KeyCacheContract, contracts.RateLimiterContract
):
    @pytest.fixture
    async def assignment_cache(self, container):
        return await container.get(ports.AssignmentCache)

    @pytest.fixture
    async def keys(self, container):
        return await container.get(ports.KeyCache)

    @pytest.fixture
    async def limiter(self, container):
        return await container.get(ports.RateLimiter)


class TestMemory(Cache):
    @pytest.fixture
    def container(self, wire):
        return wire({})

    async def test_an_enrollment_key_lives_for_a_second(self, keys):
        await keys.keep("k", "v")
        await asyncio.sleep(1.01)
        assert await keys.get(["k"]) == [None]

    async def test_the_oldest_counts_make_room(self, limiter):
        for number in range(MAX_KEYS + 1):
            await limiter.hit(str(number), 1, 600)
        assert await limiter.hit("0", 1, 600) == 0
        assert await limiter.hit(str(MAX_KEYS), 1, 600) > 0


def test_recent_assignments_are_bounded():
    recent = RecentAssignments(max_bytes=100_000, ttl_seconds=3600)
    for number in range(50_000):
        recent.put(f"u{number}", "x", "v")
    assert recent.get("u49999", ["x"]) == ["v"]
    assert 400 < recent.forget("x") <= 1000


class SharedCache(Cache):
    @pytest.fixture
    def env(self, url):
        return {"SORTITION_VALKEY_URL": url, "SORTITION_VALKEY_TIMEOUT_SECONDS": "20"}

    @pytest.fixture
    def container(self, wire, env):
        return wire(env)

    async def test_instances_share_assignments_and_limits(
        self, assignment_cache, limiter, wire, env
    ):
        await assignment_cache.remember("u1", [SERVED])
        await limiter.hit("u1", 1, 60)
        other = wire(env)
        assert await (await other.get(ports.AssignmentCache)).variants("u1", ["exp-id"]) == [
            "variant-id"
        ]
        assert await (await other.get(ports.RateLimiter)).hit("u1", 1, 60) > 0


class TestValkey(SharedCache):
    @pytest.fixture
    def url(self, valkey):
        client(valkey).flushall()
        return valkey

    async def test_keys_values_and_lifetimes_are_the_documented_ones(
        self, url, assignment_cache, keys
    ):
        await assignment_cache.remember("u1", [SERVED])
        await keys.keep("kept", "v")
        await keys.put("daily", "1", timedelta(hours=24))
        raw = client(url)
        value = json.loads(raw.get("assignment:exp-id:u1"))
        assert datetime.fromisoformat(value.pop("cached_at")).utcoffset() == timedelta(0)
        assert value == {"variant_id": "variant-id", "variant_name": "concise"}
        assert raw.ttl("assignment:exp-id:u1") == pytest.approx(3600, abs=60)
        assert raw.ttl("daily") == pytest.approx(86_400, abs=60)
        assert raw.ttl("kept") == -1

    async def test_a_value_that_is_not_ours_is_a_miss(self, url, assignment_cache):
        client(url).mset({"assignment:a:u1": b"\xff{", "assignment:b:u1": '{"variant_id": 1}'})
        client(url).lpush("assignment:c:u1", "a list")
        assert await assignment_cache.variants("u1", ["a", "b", "c"]) == [None] * 3


class TestValkeyCluster(SharedCache):
    @pytest.fixture(scope="class")
    @staticmethod
    def cluster():
        with servers.valkey_cluster() as url:
            yield url

    @pytest.fixture
    def url(self, cluster):
        with redis.RedisCluster.from_url(cluster.replace("valkey", "redis")) as raw:
            assert len(raw.get_primaries()) == 3
            raw.flushall()
        return cluster


async def test_tls_is_spoken_and_the_certificate_is_checked(wire, valkey, folder):
    async with TlsFront(int(valkey.rpartition(":")[2]), folder) as front:
        url = f"valkeys://localhost:{front.port}"
        trusting = wire({"SORTITION_VALKEY_URL": f"{url}?ssl_ca_certs={front.ca_file}"})
        keys = await trusting.get(ports.KeyCache)
        await keys.put("over-tls", "yes", timedelta(hours=1))
        assert client(valkey).get("over-tls") == "yes"
        with pytest.raises(ports.Unavailable, match="CERTIFICATE_VERIFY_FAILED"):
            await (await wire({"SORTITION_VALKEY_URL": url}).get(ports.KeyCache)).get(["k"])


async def test_a_wrong_password_is_named_but_not_shown(wire):
    with servers.valkey_process("--requirepass", "right") as server:
        url = server.url.replace("//", "//:hunter2@")
        with pytest.raises(ports.Misconfigured, match="SORTITION_VALKEY_URL") as raised:
            await (await wire({"SORTITION_VALKEY_URL": url}).get(ports.KeyCache)).get(["k"])
    assert "hunter2" not in str(raised.value)


async def test_a_frozen_cache_is_skipped_and_then_picked_up_again(wire):
    with servers.valkey_process() as server:
        keys = await wire({"SORTITION_VALKEY_URL": server.url}).get(ports.KeyCache)
        await keys.keep("k", "v")
        server.child.send_signal(signal.SIGSTOP)
        with pytest.raises(ports.Unavailable):
            await keys.get(["k"])
        # It fails before its first wait, so it has not gone near the network.
        with pytest.raises(ports.Unavailable):
            keys.keep("k", "v").send(None)
        server.child.send_signal(signal.SIGCONT)
        async with asyncio.timeout(30):
            while isinstance(
                (await asyncio.gather(keys.get(["k"]), return_exceptions=True))[0], Exception
            ):
                await asyncio.sleep(0.05)
        assert await keys.get(["k"]) == ["v"]
