import json

import pytest

from domain import metrics
from domain.errors import Unavailable
from tests.support.stubs import receipt
from tests.support.world import World


def publish(world, user_id, receipt_id="r1", **fields):
    event = receipt(receipt_id) | {"user_id": user_id} | fields
    world.stream.publish("receipts", json.dumps(event).encode())


async def landed(world, *user_ids):
    await world.ingest("receipts")
    return [(await world.graph.purchases(user_id)).receipts for user_id in user_ids]


async def test_the_gate_opens_with_the_very_next_event_and_shuts_on_revoking(world):
    publish(world, "u1", "before")
    assert await landed(world, "u1") == [0]
    await world.enroll("u1")
    publish(world, "u1", "during")
    assert await landed(world, "u1") == [1]
    await world.operator.revoke("u1")
    publish(world, "u1", "after")
    assert await landed(world, "u1") == [1]
    assert world.counted(metrics.STREAM_EVENTS, "receipts", "dropped") == 2


async def test_the_flag_the_cache_and_the_store_are_each_asked_once_for_a_batch():
    world = World(flagged=("flagged",))
    await world.enroll("stored")
    world.keys.values.clear()
    world.keys.values["experiment:enrolled:legacy"] = "1"
    users = ["flagged", "legacy", "stored", "stranger"]
    for user_id in users * 3:
        publish(world, user_id)
    world.calls.clear()
    assert await landed(world, *users) == [1, 1, 1, 0]
    assert world.calls[:4] == ["flag.enabled", "keys.get", "store.find", "graph.add"]


@pytest.mark.parametrize("down", [{"store"}, {"keys", "store"}, {"flag"}, {"graph"}])
async def test_when_it_cannot_tell_nothing_passes_and_nothing_is_lost(world, down):
    await world.enroll("u1")
    publish(world, "u1")
    publish(world, "stranger")
    world.down = down
    with pytest.raises(Unavailable):
        await world.ingest("receipts")
    assert (
        await world.stream.lag("receipts"),
        (await world.bare_graph.purchases("u1")).receipts,
    ) == (2, 0)
    world.down = set()
    assert await landed(world, "u1", "stranger") == [1, 0]


async def test_enrolled_users_pass_with_the_cache_and_the_flag_down(world):
    await world.enroll("u1")
    publish(world, "u1")
    world.down = {"keys", "flag"}
    assert await landed(world, "u1") == [1]


async def test_bad_events_are_dead_lettered_and_block_nothing(world):
    await world.enroll("u1")
    world.stream.publish("receipts", b"\xff")
    world.stream.publish("receipts", None)
    publish(world, "nul\0")
    publish(world, "u1", purchased_at="2026-01-05T10:00:00")
    publish(world, "u1", items=[{"product_id": "p1", "name": "nul\0"}])
    assert await landed(world, "u1") == [1]
    assert [why.split()[0] for _, why in world.stream.dead] == ["cannot", "user_id", "purchased_at"]
    assert await world.stream.lag("receipts") == 0
