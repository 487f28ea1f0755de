"""A worker finishes an erasure, at whichever step it failed or its process was killed."""

import asyncio
from datetime import timedelta

import pytest

from application.erasure.finish_erasures import FinishErasures
from domain.errors import Unavailable
from tests.application.erasure.test_erase import VISITOR, do_everything, traces


@pytest.fixture
async def world(world):
    await world.create(anonymous=True)
    await world.create("y", excluded=["u1"])
    world.give_history("u1", 3)
    await do_everything(world)
    return world


async def fail_at(world, step, user_id="u1"):
    world.down.add(step)
    with pytest.raises(Unavailable):
        await world.erase("ada", user_id)
    world.down.clear()


async def work_later(world):
    world.clock.advance(minutes=1)
    await world.process().get(FinishErasures)()


@pytest.mark.parametrize(
    "step",
    [
        "tombstones.mark", "flag_store.edit", "tombstones.erase",
        "tracked", "queue", "graph", "keys",
        "analysis", "identities.unlink", "pending.remove",
    ],
)  # fmt: skip
async def test_a_worker_finishes_an_erasure_that_failed_at_any_step(world, step):
    await fail_at(world, step)
    assert await world.erase.is_pending("u1", [])

    await work_later(world)
    assert await traces(world) == set()
    assert not await world.tracked.recent("user", VISITOR, 1)
    assert await world.pending.all() == []
    audit = await world.manage.audit("y")
    assert (audit[-1].actor, "u1" in repr(audit)) == ("ada", False)


async def test_a_completed_experiment_is_renewed_though_the_user_had_already_left_it(world):
    experiment = await world.patch(status="completed")
    world.before["tracked.erase"] = asyncio.Event().wait
    erasing = asyncio.create_task(world.erase("ada", "u1"))
    while world.before:
        await asyncio.sleep(0)
    erasing.cancel()

    await work_later(world)
    assert list(await world.results.changes([experiment.id])) == [experiment.id]


async def test_an_erasure_stays_pending_for_as_long_as_a_slot_is_unreachable(world):
    await fail_at(world, "graph")
    world.down.add("graph")
    with pytest.raises(Unavailable, match="not complete"):
        await work_later(world)
    assert await world.erase.is_pending(VISITOR, ["u1"])


async def test_an_erasure_that_fails_again_holds_up_no_other(world):
    for number in range(20):
        await fail_at(world, "graph", f"other-{number}")

    async def fail():
        raise Unavailable("once")

    world.before["graph.erase"] = fail
    with pytest.raises(Unavailable, match="once"):
        await work_later(world)
    assert len(await world.pending.all()) == 1


async def test_a_worker_leaves_an_erasure_to_its_request_and_to_the_holder_of_the_lease(world):
    await fail_at(world, "graph")
    await world.process().get(FinishErasures)()
    now = world.clock.now()
    await world.results.hold_turn("another", now, now + timedelta(seconds=90), "erasures")
    await work_later(world)
    assert "purchase" in await traces(world)
    await work_later(world)
    assert await traces(world) == set()


async def test_the_erasure_of_an_anonymous_id_is_not_its_users(world):
    await fail_at(world, "graph", VISITOR)
    assert not await world.erase.is_pending("u1", [VISITOR])
