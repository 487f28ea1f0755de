import json

import pytest

from adapters.json_codec.codec import JsonCodec
from application import instruments
from application.enrollment.ingest_purchases import IngestPurchases
from domain import ports
from domain.errors import BadData, Unavailable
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
    assert world.counted(instruments.STREAM_EVENTS, "receipts", "dropped") == 2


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
    assert [why.split()[0] for _, why in world.stream.dead] == ["the", "user_id", "purchased_at"]
    assert await world.stream.lag("receipts") == 0


class Refusing:
    """An adapter that takes a call unless one of the given users is in it."""

    def __init__(self, adapter, *user_ids):
        self._adapter, self._user_ids = adapter, set(user_ids)

    async def add(self, purchases):
        if self._user_ids & {purchase.user_id for purchase in purchases}:
            raise BadData("the graph cannot hold it")
        await self._adapter.add(purchases)

    async def enabled(self, user_ids):
        if self._user_ids & set(user_ids):
            raise BadData("the flag cannot tell")
        return await self._adapter.enabled(user_ids)


def rewire(world, **parts):
    overrides = {getattr(ports, name.title()): part for name, part in parts.items()}
    world.ingest = world.process(overrides).get(IngestPurchases)


def dead(world):
    return [(json.loads(event)["user_id"], why) for event, why in world.stream.dead]


async def test_a_purchase_that_the_graph_refuses_is_dead_lettered_and_the_others_pass():
    world = World(flagged=(users := tuple(f"u{n}" for n in range(9))))
    rewire(world, graph=Refusing(world.graph, "u3", "u8"))
    for user_id in users:
        publish(world, user_id)
    assert await landed(world, *users) == [1, 1, 1, 0, 1, 1, 1, 1, 0]
    assert dead(world) == [(user_id, "the graph cannot hold it") for user_id in ("u3", "u8")]
    assert await world.stream.lag("receipts") == 0
    outcomes = ("passed", "dead_lettered", "dropped")
    assert [world.counted(instruments.STREAM_EVENTS, "receipts", o) for o in outcomes] == [7, 2, 0]


async def test_a_user_whom_the_flag_cannot_judge_is_dead_lettered_unless_enrolled():
    world = World(flagged=("flagged",))
    rewire(world, flag=Refusing(world.flag, "odd", "odd but enrolled"))
    await world.enroll("odd but enrolled")
    for user_id in (users := ("flagged", "odd", "odd but enrolled", "stranger")):
        publish(world, user_id)
    assert await landed(world, *users) == [1, 0, 1, 0]
    assert dead(world) == [("odd", "the flag cannot tell")]


async def test_an_event_that_crashes_the_codec_is_dead_lettered_but_its_outage_is_waited_out():
    class Fragile(JsonCodec):
        def decode(self, source, event):
            if b"odd" in event:
                raise errors.pop()
            return super().decode(source, event)

    errors, world = (
        [KeyError("field"), Unavailable("unreachable"), OSError()],
        World(flagged=("u1",)),
    )
    rewire(world, codec=Fragile())
    publish(world, "odd")
    publish(world, "u1")
    for outage in (OSError, Unavailable):
        with pytest.raises(outage):
            await world.ingest("receipts")
    assert await landed(world, "u1") == [1]
    assert dead(world) == [("odd", "the codec raised KeyError('field')")]


async def test_only_a_poll_that_is_dealt_with_counts_as_progress(world):
    assert world.ingest  # It is built on first use, and starts its series then.
    assert world.telemetry.numbers[instruments.STREAM_POLLS] == {("receipts",): 0, ("factoids",): 0}
    assert not await world.ingest("receipts")
    publish(world, "u1")
    world.down = {"store"}
    with pytest.raises(Unavailable):
        await world.ingest("receipts")
    assert world.counted(instruments.STREAM_POLLS, "receipts") == 1


async def test_events_dropped_while_the_cache_is_down_are_counted_apart(world):
    for world.down in (set(), {"keys"}):
        publish(world, "perhaps known by a key")
        await world.ingest("receipts")
    assert world.counted(instruments.STREAM_EVENTS, "receipts", "dropped") == 2
    assert world.counted(instruments.STREAM_EVENTS_UNCHECKED, "receipts") == 1


async def test_a_receipt_comes_again_until_it_is_an_event_too(world):
    await world.enroll("u1")
    publish(world, "u1")
    world.down.add("tracked")
    with pytest.raises(Unavailable):
        await world.ingest("receipts")
    world.down.clear()
    assert await world.ingest("receipts")
    assert [(n.name, n.count) for n in await world.tracked.names(9)] == [("sortition.receipt", 1)]
