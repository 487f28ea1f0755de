import asyncio
import json
import re
import signal
from contextlib import suppress
from datetime import datetime, timedelta
from pathlib import Path

import pytest
import redis
from msgspec import Raw

from adapters import contracts
from adapters.memory.cache import MAX_KEYS
from adapters.support.recent import RecentAssignments
from domain import ports
from tests.support import servers
from tests.support.tls import TlsFront

SERVED = ports.Served("exp-id", "name", "variant-id", "concise", Raw(b"{}"))


def client(url):
    return redis.Redis.from_url(url.replace("valkey", "redis"), decode_responses=True)


class Cache(
    contracts.AssignmentCacheContract,
    contracts.KeyCacheContract,
    contracts.RateLimiterContract,
    contracts.TokenBucketsContract,
    contracts.ErasableCacheContract,
):
    @pytest.fixture
    async def erasable_cache(self, container):
        return await container.get(ports.ErasableCache)

    @pytest.fixture
    async def assignment_cache(self, container):
        return await container.get(ports.AssignmentCache)

    @pytest.fixture
    async def keys(self, container):
        return await container.get(ports.KeyCache)

    @pytest.fixture
    async def limiter(self, container):
        return await container.get(ports.RateLimiter)

    @pytest.fixture
    async def buckets(self, container):
        return await container.get(ports.TokenBuckets)

    async def test_an_erasure_drops_a_bucket(self, buckets, erasable_cache):
        await buckets.take("u1", 5, 5, 1)
        await erasable_cache.erase(ports.Erasure(("u1",), ("user",), ()), ["u1"])
        assert await buckets.take("u1", 5, 5, 1) == 0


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

    async def test_instances_share_buckets(self, buckets, wire, env):
        await buckets.take("u1", 5, 5, 1)
        assert await (await wire(env).get(ports.TokenBuckets)).take("u1", 5, 5, 1) > 0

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
        with servers.valkey_cluster() as nodes:
            yield nodes[0].url

    @pytest.fixture
    def url(self, cluster):
        with redis.RedisCluster.from_url(cluster.replace("valkey", "redis")) as raw:
            assert len(raw.get_primaries()) == 3
            raw.flushall()
        return cluster


async def answered(keys, key):
    async with asyncio.timeout(30):
        while True:
            with suppress(ports.Unavailable):
                return await keys.get([key])
            await asyncio.sleep(0.05)


async def test_a_cluster_is_found_again_without_the_node_in_its_url(wire):
    with servers.valkey_cluster() as [named, heir, other]:
        keys = await wire({"SORTITION_VALKEY_URL": named.url}).get(ports.KeyCache)
        await keys.keep("b", "in the first node's slots")
        named.kill()
        with pytest.raises(ports.Unavailable):
            await keys.get(["b"])
        heir_id = client(heir.url).execute_command("CLUSTER", "MYID")
        for node in (heir, other):
            with client(node.url).pipeline(transaction=False) as pipeline:
                for slot in range(5461):
                    pipeline.execute_command("CLUSTER", "SETSLOT", slot, "NODE", heir_id)
                pipeline.execute()
        assert await answered(keys, "b") == [None]


async def test_neither_an_idle_connection_closed_nor_a_burst_counts_as_an_outage(wire, valkey):
    env = {"SORTITION_VALKEY_URL": valkey, "SORTITION_VALKEY_TIMEOUT_SECONDS": "20"}
    keys = await wire(env).get(ports.KeyCache)
    await asyncio.gather(*(keys.keep(f"burst{n}", "v") for n in range(300)))
    assert await keys.get(["burst299"]) == ["v"]
    client(valkey).client_kill_filter(skipme=True)
    assert await keys.get(["burst299"]) == ["v"]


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
        assert await answered(keys, "k") == ["v"]


def user_with(*rules):
    return "--user", "app", "on", ">secret", *rules


@pytest.mark.parametrize("is_cluster", [False, True])
async def test_a_user_without_dangerous_commands_may_do_all_that_we_do(wire, is_cluster):
    user = user_with("~*", "+@all", "-@dangerous")
    with servers.valkey_cluster(*user) if is_cluster else servers.valkey_process(*user) as started:
        url = (started[0] if is_cluster else started).url.replace("//", "//app:secret@")
        container = wire({"SORTITION_VALKEY_URL": url})
        keys, cache = (
            await container.get(ports.KeyCache),
            await container.get(ports.AssignmentCache),
        )
        for key in "abc":
            await keys.keep(key, key)
        assert await keys.get([*"abc"]) == [*"abc"]
        await cache.remember("u1", [SERVED])
        assert await cache.forget("exp-id") == 1
        assert await (await container.get(ports.RateLimiter)).hit("u1", 1, 60) == 0
        await keys.check()


async def test_the_rights_that_the_manual_lists_are_enough(wire):
    manual = (Path(__file__).parents[2] / "docs/reference/servers.md").read_text()
    rules = re.search(r"`(~assignment:.*?)`", manual)[1].split()
    with servers.valkey_process(*user_with(*rules)) as server:
        container = wire({"SORTITION_VALKEY_URL": server.url.replace("//", "//app:secret@")})
        keys, limiter = await container.get(ports.KeyCache), await container.get(ports.RateLimiter)
        await keys.check()
        for key in ("experiment:enrolled:u1", "loaded_users:u1", "idempotency:r1"):
            await keys.put(key, "1", timedelta(hours=1))
        await (await container.get(ports.AssignmentCache)).remember("u1", [SERVED])
        assert [await limiter.hit("rate:u1", 1, 60) > 0 for _ in range(2)] == [False, True]


@pytest.mark.parametrize("command", ["eval", "scan", "unlink", "mget"])
async def test_a_right_that_is_missing_is_named(wire, command):
    with servers.valkey_process(*user_with("~*", "+@all", f"-{command}")) as server:
        url = server.url.replace("//", "//app:secret@")
        keys = await wire({"SORTITION_VALKEY_URL": url}).get(ports.KeyCache)
        with pytest.raises(ports.Unusable, match=command):
            await keys.check()
