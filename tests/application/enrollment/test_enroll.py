import asyncio
import json
from datetime import datetime

import pytest

from application import instruments
from domain.errors import Conflict, Forbidden, NotFound, Unavailable

KEY = "experiment:enrolled:u1"


async def messages(world):
    return [json.loads(delivery.body) for delivery in await world.queue.receive(99, 3600)]


async def test_of_fifty_first_calls_one_enrolls(world):
    outcomes = await asyncio.gather(*(world.enroll("u1") for _ in range(50)))
    assert sorted(outcomes) == ["enrolled"] + ["existing"] * 49
    assert len(await messages(world)) == 1
    assert datetime.fromisoformat(world.keys.values[KEY]) == world.store.rows["u1"].enrolled_at


async def test_a_known_key_costs_no_other_call(world):
    world.keys.values[KEY] = ""
    assert await world.enroll("u1") == "existing"
    assert world.calls == ["keys.get"]


async def test_a_lost_cache_loses_no_enrollment_and_repeats_no_backfill(world):
    world.down = {"keys"}
    assert [await world.enroll("u1") for _ in range(2)] == ["enrolled", "existing"]
    world.down = set()
    assert await world.enroll("u1") == "existing"
    assert KEY in world.keys.values
    assert len(await messages(world)) == 1


@pytest.mark.parametrize(
    ("down", "status"),
    [("store.find", "error_check"), ("store.claim", "error_set"), ("queue", "error_sqs")],
)
async def test_after_a_failure_the_retry_starts_clean(world, down, status):
    world.down = {down}
    with pytest.raises(Unavailable):
        await world.enroll("u1")
    assert (world.state(), world.keys.values) == (None, {})
    assert world.counted(instruments.ENROLL_CALLS, status) == 1
    world.down = set()
    assert await world.enroll("u1") == "enrolled"


async def test_a_claim_that_could_not_be_rolled_back_is_reconciled(world):
    world.down = {"queue", "store.remove"}
    with pytest.raises(Unavailable):
        await world.enroll("u1")
    assert (world.state(), world.counted(instruments.ENROLL_CALLS, "error_rollback_failed")) == (
        "pending",
        1,
    )
    world.down = set()
    world.clock.advance(seconds=6)
    await world.reconcile.requests()
    await world.work()
    assert world.state() == "ready"


async def test_a_death_between_claim_and_send_is_reconciled(world):
    async def die():
        raise asyncio.CancelledError

    world.before["queue.send"] = die
    await asyncio.wait([asyncio.create_task(world.enroll("u1"))])
    await world.reconcile.requests()
    assert (world.state(), await messages(world)) == ("pending", [])
    world.clock.advance(seconds=6)
    await asyncio.gather(world.reconcile.requests(), world.reconcile.requests())
    assert [m["request_id"] for m in await messages(world)] == [world.store.rows["u1"].request_id]
    assert world.state() == "queued"


async def test_a_claim_that_another_caller_relied_on_is_not_rolled_back(world):
    told = []

    async def second_call():
        told.append(await world.enroll("u1"))

    world.before["queue.send"], world.down = second_call, {"queue"}
    told.append(await world.enroll("u1"))
    assert (told, world.state()) == (["existing", "enrolled"], "pending")


async def test_a_fast_worker_is_not_set_back_to_queued(world):
    world.before["store.swap"] = world.work
    assert (await world.enroll("u1"), world.state()) == ("enrolled", "ready")


async def test_a_request_is_sent_again_after_a_day_with_the_same_id(world):
    await world.enroll("u1")
    [lost] = await world.queue.receive(1, 60)
    await world.queue.delete(lost)
    world.clock.advance(hours=25)
    await world.reconcile.requests()
    await world.reconcile.requests()
    assert [m["request_id"] for m in await messages(world)] == [json.loads(lost.body)["request_id"]]


async def test_closing_refuses_only_new_users(world):
    await world.enroll("u1")
    await world.operator.set_open(False)
    world.keys.values.clear()
    assert await world.enroll("u1") == "existing"
    with pytest.raises(Forbidden, match="closed"):
        await world.enroll("u2")


async def test_revoking_holds_until_a_restore_which_backfills_anew(world):
    await world.enroll("u1")
    await world.work()
    with pytest.raises(Conflict, match="is ready, and this action needs it to be revoked"):
        await world.operator.restore("u1")
    await world.operator.revoke("u1")
    with pytest.raises(Forbidden, match="revoked"):
        await world.enroll("u1")
    world.give_history("u1", 1)
    await world.operator.restore("u1")
    await world.work()
    assert (world.state(), (await world.graph.purchases("u1")).receipts) == ("ready", 1)


async def test_keys_that_survive_the_off_switch_are_removed_by_the_reconciler(world):
    await world.enroll("u1")
    world.keys.values["experiment:enrolled:legacy"] = "2020-01-01T00:00:00Z"
    world.down = {"keys"}
    assert await world.operator.revoke_all() == 1
    world.down = set()
    await world.reconcile.keys()
    assert world.keys.values == {}
    assert (await world.operator.overview()).counts["revoked"] == 2


@pytest.mark.parametrize(("command", "state"), [("adopt", "revoked"), ("restore_all", None)])
async def test_an_unfinished_off_switch_gives_way_only_to_a_restore(world, command, state):
    world.keys.values[KEY], world.down = "1", {"keys"}
    await world.operator.revoke_all()
    world.down = set()
    await getattr(world.operator, command)()
    await world.reconcile.keys()
    assert world.state() == state


async def test_a_user_known_only_by_a_key_can_be_revoked(world):
    with pytest.raises(NotFound):
        await world.operator.revoke("u1")
    world.keys.values[KEY] = "1"
    await world.operator.revoke("u1")
    assert (world.state(), world.keys.values) == ("revoked", {})


async def test_adopting_gives_rows_and_backfills_those_with_no_load(world):
    for user in ("loaded", "bare", "null"):
        world.keys.values[f"experiment:enrolled:{user}"] = (
            "2020-01-01T00:00:00Z" if user == "loaded" else "1"
        )
    world.keys.values["loaded_users:loaded"] = "2020-01-02T00:00:00Z"
    assert [await world.operator.adopt() for _ in range(2)] == [2, 0]
    assert (world.state("loaded"), world.store.rows["loaded"].enrolled_at.year) == ("ready", 2020)
    world.clock.advance(seconds=6)
    await world.reconcile.requests()
    assert [message["user_id"] for message in await messages(world)] == ["bare"]
