"""No write gets past an erasure, wherever it is when another process erases."""

import asyncio
from contextlib import suppress

import pytest

from adapters.contracts.samples import anonymous_id
from domain.assignment.entry import RequestedUnit
from domain.errors import Forbidden, Unavailable
from entrypoints.http.api.event_items import SentConversion, SentEvent, SentExposureTo

VISITOR = anonymous_id()


async def do_everything(world):
    await world.variant(VISITOR)
    await world.identify(VISITOR, "u1")
    await world.variant("u1", "y")
    seen = [SentExposureTo(unit_id=unit, experiment="x", variant="a") for unit in ("u1", VISITOR)]
    await world.track(seen, [SentEvent(unit_id=u, name="buy", id=1) for u in ("u1", VISITOR)])
    await world.record.conversions("x", [SentConversion(unit_id="u1", metric="m")])
    await world.enroll("u1")
    await world.work()


async def traces(world):
    for _ in range(100):  # A slow write cleans up in a task of its own.
        await asyncio.sleep(0)
    ids = [experiment.id for experiment in await world.manage.all()]
    totals = await world.events.totals(ids[0])
    found = {
        "assignment": await world.assignments.find("u1", ids),
        "cached": any(await world.cache.variants("u1", ids)),
        "link": world.identities.links,
        "exposure": totals.exposures,
        "conversion": totals.conversions,
        "event": await world.tracked.recent("user", "u1", 1),
        "enrollment": world.state(),
        "key": [key for key in world.keys.values if "u1" in key],
        "message": (await world.queue.depth()).waiting,
        "purchase": (await world.graph.purchases("u1")).receipts,
    }
    return {name for name, trace in found.items() if trace}


@pytest.fixture
async def world(world):
    await world.create(anonymous=True)
    await world.create("y")
    world.give_history("u1", 3)
    return world


async def test_with_no_erasure_every_trace_is_there(world):
    await do_everything(world)
    assert len(await traces(world)) == 9


@pytest.mark.parametrize(
    "write",
    [
        "identities.link", "assignments.claim", "events.add_exposures", "tracked.add",
        "conversions.add", "store.claim", "queue.send", "keys.keep", "history.page", "graph.add",
        "keys.put",
    ],
)  # fmt: skip
async def test_a_write_that_an_erasure_overtakes_leaves_nothing(world, write):
    world.before[write] = lambda: world.erase_elsewhere("u1")
    with suppress(Forbidden):
        await do_everything(world)
    assert world.before == {}
    # Where the link came too late, the anonymous id is a stranger's.
    assert await traces(world) <= ({"exposure"} if write == "identities.link" else set())


async def test_an_erased_user_stays_erased(world):
    await world.create("shipped", status="completed", winner="a", overrides={"u1": "b"})
    await world.create(
        "shops",
        unit_type="shop",
        excluded=["u1"],
        targeting=[{"attribute": "userId", "op": "ne", "value": "u1"}],
    )
    await do_everything(world)
    assert (await world.erase("ada", "u1")).linked_ids == 1

    for unit, name in (("u1", "x"), (VISITOR, "x"), ("u1", "shipped")):
        assert await world.variant(unit, name) == "not_targeted"
    assert (await world.assign(RequestedUnit("shop", "u1", {}), ["shops"]))[0].served
    assert (await world.track([], [SentEvent(unit_id="u1", name="buy", id=2)])).accepted == 1
    for call in (
        world.enroll("u1"),
        world.identify(anonymous_id(), "u1"),
        world.operator.load("u1", 9, True),
    ):
        with pytest.raises(Forbidden, match="erased"):
            await call
    assert not await world.tracked.recent("user", "u1", 1)
    shops = (await world.manage.get("shops")).definition
    assert (shops.excluded, shops.targeting[0].value) == (("u1",), [])
    assert repr(await world.manage.audit("shops")).count("u1") == 1
    assert "u1" not in repr(
        [await world.manage.get("shipped"), await world.manage.audit("shipped")]
    )


@pytest.mark.parametrize("slot", ["graph", "queue", "tracked", "keys"])
async def test_a_slot_that_is_unreachable_fails_the_call_and_a_repeat_finishes_it(world, slot):
    await do_everything(world)
    world.down.add(slot)
    with pytest.raises(Unavailable, match="not complete"):
        await world.erase("ada", "u1")
    world.down.clear()
    assert (await world.erase("ada", "u1")).linked_ids == 1
    assert await traces(world) == set()
    assert not await world.tracked.recent("user", VISITOR, 1)
