import asyncio
from datetime import timedelta

import pytest

from domain.enrollment.purchases import HistoryPage
from domain.errors import BadData, Unavailable
from tests.support.experiments import NOW
from tests.support.world import World


async def receipts(world):
    return (await world.graph.purchases("u1")).receipts


async def test_the_graph_comes_first_then_the_state_the_keys_and_the_message(world):
    world.give_history("u1", *range(1, 121), 400)
    await world.enroll("u1")
    world.calls.clear()
    await world.work()
    writes = [
        c for c in world.calls if c in ("graph.add", "store.swap", "keys.put", "queue.delete")
    ]
    assert writes == ["graph.add"] * 3 + ["store.swap", "keys.put", "keys.put", "queue.delete"]
    assert (world.state(), await receipts(world)) == ("ready", 120)
    handled = f"idempotency:{world.store.rows['u1'].request_id}"
    assert world.keys.ttls == {"loaded_users:u1": timedelta(days=7), handled: timedelta(hours=24)}
    assert world.keys.values[handled] == "1"


@pytest.mark.parametrize("cache_lost", [False, True])
async def test_a_redelivered_message_is_dropped(world, cache_lost):
    await world.enroll("u1")
    [delivery] = await world.queue.receive(1, 60)
    await world.backfill(delivery)
    if cache_lost:
        world.keys.values.clear()
    await world.backfill(delivery)
    assert world.calls.count("history.page") == 1


async def test_a_recent_load_stops_another_unless_forced_or_the_gate_opened_since(world):
    for force, loads in ((False, 1), (False, 1), (True, 2)):
        await world.operator.load("u1", 365, force)
        await world.work()
        assert world.calls.count("history.page") == loads
    await world.enroll("u1")
    await world.work()
    assert (world.calls.count("history.page"), world.state()) == (3, "ready")


async def test_a_short_load_makes_nobody_ready(world):
    world.give_history("u1", 1, 100)
    await world.enroll("u1")
    await world.queue.receive(1, 3600)
    await world.operator.load("u1", 30, False)
    await world.work()
    assert (world.state(), await receipts(world)) == ("queued", 1)
    assert "loaded_users:u1" not in world.keys.values


async def test_after_five_failed_deliveries_the_user_is_failed_until_retried(world):
    await world.enroll("u1")
    first_id, world.down = world.store.rows["u1"].request_id, {"history"}
    states = []
    for _ in range(5):
        await world.work()
        states.append(world.state())
        world.clock.advance(minutes=10)
    assert states == ["queued"] * 4 + ["failed"]
    assert (world.store.rows["u1"].error, len(world.queue.dead)) == ("history.page is down", 1)
    world.down = set()
    assert (await world.operator.retry("u1")).request_id != first_id
    await world.work()
    assert (world.state(), world.store.rows["u1"].error) == ("ready", None)


async def test_an_outage_of_the_graph_uses_up_no_deliveries(world):
    world.give_history("u1", 1)
    await world.enroll("u1")
    world.down = {"graph"}
    working = asyncio.create_task(world.work())
    while world.calls.count("graph.add") < 50:
        await asyncio.sleep(0)
    world.down = set()
    await working
    assert (world.state(), world.calls.count("history.page")) == ("ready", 1)


async def test_a_malformed_message_blocks_nothing(world):
    await world.queue.send(["{not json"])
    await world.enroll("u1")
    await world.work()
    assert (world.state(), [body for body, _ in world.queue.dead]) == ("ready", ["{not json"])


async def test_a_revoked_users_request_is_dropped(world):
    await world.enroll("u1")
    await world.operator.revoke("u1")
    await world.work()
    assert (world.state(), world.calls.count("history.page")) == ("revoked", 0)


async def test_a_backfill_waits_for_a_history_that_lags():
    world = World(lag=timedelta(minutes=5))
    await world.enroll("u1")
    await world.work()
    assert world.calls.count("history.page") == 0
    world.clock.advance(minutes=5, seconds=1)
    await world.work()
    assert world.state() == "ready"


async def test_retries_back_off_and_honour_retry_after(world):
    async def refuse(*_):
        raise Unavailable("429", retry_after=7)

    world.history.page = refuse
    with pytest.raises(Unavailable):
        await anext(world.read_history("u1", NOW))
    first, second = [seconds - 7 for seconds in world.clock.slept if seconds > 7]
    assert 0.25 <= first <= 0.5 <= second <= 1


async def test_a_cursor_that_repeats_is_an_error(world):
    async def loop(_user_id, _since, cursor):
        return HistoryPage([], "b" if cursor == "a" else "a")

    world.history.page = loop
    with pytest.raises(BadData, match="repeated a cursor"):
        [page async for page in world.read_history("u1", NOW)]


async def test_with_the_cache_down_a_worker_keeps_to_the_rate_by_itself(world):
    world.down = {"limiter"}
    world.give_history("u1", *[1] * 550)
    began = world.clock.now()
    assert len([page async for page in world.read_history("u1", NOW - timedelta(days=2))]) == 11
    assert world.clock.now() - began >= timedelta(seconds=1)
