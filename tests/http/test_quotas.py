"""How many events a device or an address may store."""

import gzip
import json
from itertools import count

import pytest
from dishka import Provider, Scope, provide

from adapters.contracts.samples import anonymous_id
from adapters.memory import cache, providers
from adapters.memory.cache import MemoryLimiter
from adapters.memory.tracked import MemoryTrackedEvents
from domain import ports
from domain.errors import Unavailable
from tests.support.service import ADMIN, CLIENT, PUBLIC, TOKENS, definition, gateway

SMALL = TOKENS | {
    "SORTITION_DEVICE_EVENTS_BURST": "10",
    "SORTITION_DEVICE_EVENTS_PER_MINUTE": "1",
    "SORTITION_ADDRESS_EVENTS_BURST": "25",
    "SORTITION_ADDRESS_EVENTS_PER_MINUTE": "1",
}
_IDS = count()


def events(unit_id, how_many, **fields):
    return [{"unit_id": unit_id, "name": "e", "id": next(_IDS)} | fields for _ in range(how_many)]


async def track(client, items, headers=PUBLIC):
    reply = await client.post("/api/v1/events", json={"events": items}, headers=headers)
    return reply.status_code


async def stored(client):
    listed = (await client.get("/api/v1/events", headers=ADMIN)).json()["events"]
    return sum(each["count"] for each in listed)


async def test_by_default_a_device_sends_20000_events_at_once_and_then_1000_a_minute(serve):
    client, unit_id = await serve(), anonymous_id()
    replies = []
    for _ in range(3):
        body = gzip.compress(json.dumps({"events": events(unit_id, 10_000)}).encode())
        headers = PUBLIC | {"Content-Encoding": "gzip"}
        replies.append(await client.post("/api/v1/events", content=body, headers=headers))
    assert [reply.status_code for reply in replies] == [200, 200, 429]
    assert 540 < int(replies[2].headers["retry-after"]) <= 600
    assert "20,000 events at once, and then 1,000 a minute" in replies[2].json()["message"]
    assert await stored(client) == 20_000


async def test_new_ids_do_not_get_an_address_past_its_quota(serve):
    client = await serve(SMALL)
    statuses = [await track(client, events(anonymous_id(), n)) for n in (10, 10, 6, 5, 1)]
    assert statuses == [200, 200, 429, 200, 429]
    assert await stored(client) == 25


async def test_a_batch_that_is_refused_uses_up_nobodys_quota(serve):
    client, spent, other = await serve(SMALL), anonymous_id(), anonymous_id()
    await track(client, events(spent, 10))
    for _ in range(5):
        assert await track(client, events(other, 9) + events(spent, 1)) == 429
    assert await track(client, events(other, 10)) == 200


async def test_a_batch_that_the_store_does_not_take_uses_up_no_quota(serve, monkeypatch):
    async def fail(*_):
        raise Unavailable("the store is down")

    client, batch = await serve(SMALL), events(anonymous_id(), 10)
    with monkeypatch.context() as patch:
        patch.setattr(MemoryTrackedEvents, "add", fail)
        assert [await track(client, batch) for _ in range(3)] == [503] * 3
    assert await track(client, batch) == 200


async def test_a_batch_that_could_never_fit_is_a_413_so_that_it_is_split(serve):
    client = await serve(SMALL)
    assert await track(client, events(anonymous_id(), 11)) == 413
    assert await track(client, [e for _ in range(26) for e in events(anonymous_id(), 1)]) == 413
    assert await stored(client) == 0


async def test_large_events_count_by_their_bytes_and_one_alone_always_fits(serve):
    client, unit_id = await serve(SMALL), anonymous_id()
    properties = {str(n): "é" * 255 for n in range(20)}
    assert await track(client, events(unit_id, 2, properties=properties)) == 413
    assert await track(client, events(unit_id, 1, properties=properties)) == 200
    assert await track(client, events(unit_id, 1)) == 429


@pytest.mark.parametrize(
    ("path", "kind", "fields"),
    [
        ("events", "events", {"name": "e", "id": 1}),
        ("events", "exposures", {"experiment": "x", "variant": "control"}),
        ("experiments/x/exposures", "exposures", {"variant": "control"}),
        ("experiments/x/conversions", "conversions", {"metric": "m"}),
    ],
)
async def test_a_user_and_their_linked_ids_have_one_quota_on_every_route(serve, path, kind, fields):
    client, linked = await serve(SMALL), anonymous_id()
    await client.post("/api/v1/experiments", json=definition("x"), headers=ADMIN)
    link = {"anonymous_id": linked, "unit_id": "u1"}
    await client.post("/api/v1/identify", json=link, headers=CLIENT)
    await track(client, events("u1", 4), gateway("u1"))

    async def send(unit_id, how_many):
        batch = {kind: [{"unit_id": unit_id} | fields] * how_many}
        return (await client.post(f"/api/v1/{path}", json=batch, headers=gateway("u1"))).status_code

    assert [await send(linked, 6), await send("u1", 1)] == [200, 429]


async def test_backends_and_the_gateways_own_address_have_no_quota(serve):
    client = await serve(SMALL)
    assert await track(client, events("u1", 100), CLIENT) == 200
    assert {await track(client, events(f"u{n}", 10), gateway(f"u{n}")) for n in range(5)} == {200}


async def test_behind_a_trusted_proxy_each_visitors_address_has_its_own_quota(serve):
    client = await serve(SMALL | {"SORTITION_TRUSTED_PROXIES": "127.0.0.0/8"})
    statuses = [
        await track(client, events(anonymous_id(), 10), PUBLIC | {"X-Forwarded-For": address})
        for address in ("192.0.2.1", "192.0.2.1", "192.0.2.2", "192.0.2.9, 192.0.2.1")
    ]
    assert statuses == [200, 200, 200, 429]


async def test_a_rate_of_0_turns_a_quota_off(serve):
    off = {f"SORTITION_{whose}_EVENTS_PER_MINUTE": "0" for whose in ("DEVICE", "ADDRESS")}
    assert await track(await serve(SMALL | off), events(anonymous_id(), 100)) == 200


async def test_events_are_taken_while_the_cache_is_down(serve, monkeypatch):
    async def fail(*_):
        raise Unavailable("the cache is down")

    monkeypatch.setattr(MemoryLimiter, "take", fail)
    assert await track(await serve(SMALL), events(anonymous_id(), 10)) == 200


async def test_a_cache_plug_in_with_no_token_buckets_has_quotas_in_each_process(serve, monkeypatch):
    class ReleasedCache(Provider):
        scope = Scope.APP
        settings = providers.CacheProvider.settings
        assignments = provide(cache.MemoryAssignmentCache, provides=ports.AssignmentCache)
        keys = provide(cache.MemoryKeys, provides=ports.KeyCache)
        limiter = provide(MemoryLimiter, provides=ports.RateLimiter)

    monkeypatch.setattr(providers, "CacheProvider", ReleasedCache)
    client, unit_id = await serve(SMALL), anonymous_id()
    assert [await track(client, events(unit_id, 10)) for _ in range(2)] == [200, 429]


@pytest.mark.slow
async def test_an_erased_user_is_named_in_no_quota(serve, monkeypatch):
    limiters, take = set(), MemoryLimiter.take
    monkeypatch.setattr(MemoryLimiter, "take", lambda it, *a: limiters.add(it) or take(it, *a))
    client = await serve(SMALL)
    await track(client, events("u1", 10), gateway("u1"))
    await client.delete("/api/v1/users/u1", headers=ADMIN)
    assert await track(client, events("u1", 10), gateway("u1")) == 200
    assert await limiters.pop().take("rate:quota:device:u1", 10, 10, 1) == 0
