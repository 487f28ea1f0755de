"""Readers share an analysis, but none is given one that misses what it has written."""

import asyncio

import pytest

from domain.errors import Unavailable
from tests.application.analysis.test_analyse import findings, happen, start


@pytest.fixture
async def held(world):
    """A reader whose analysis has read its sums, and waits until the event is set."""
    await start(world, {"primary": "bought"}, (10, 10))
    await happen(world, "buy", 1)
    has_read, may_end = asyncio.Event(), asyncio.Event()

    async def wait():
        has_read.set()
        await may_end.wait()

    world.before["results.expired_before"] = wait
    reader = asyncio.create_task(buyers(world))
    await has_read.wait()
    return reader, may_end


async def buyers(world):
    return (await findings(world)).metrics[0].variants[0].converted_units


async def three_more_readers(world):
    readers = [asyncio.create_task(buyers(world)) for _ in range(3)]
    for _ in range(100):  # Each call of a port takes one round of the event loop.
        await asyncio.sleep(0)
    return readers


async def test_readers_who_ask_at_once_share_one_analysis_even_while_events_arrive(world):
    await start(world, {"primary": "bought"}, (10, 10))
    readers = await three_more_readers(world)
    await happen(world, "buy", 2)
    assert await asyncio.gather(buyers(world), *readers) == [2] * 4
    assert world.calls.count("tracked.sums") == 1


async def test_readers_join_the_analysis_that_is_under_way(world, held):
    first, may_end = held
    others = await three_more_readers(world)
    may_end.set()
    assert await asyncio.gather(first, *others) == [1] * 4
    assert world.calls.count("tracked.sums") == 1


@pytest.mark.parametrize("change", ["event", "event that cannot be noted", "experiment", "metric"])
async def test_after_a_change_they_share_the_next_analysis(world, held, change):
    first, may_end = held
    if change.startswith("event"):
        world.down = {"results.note_change"} if "noted" in change else set()
        await happen(world, "buy", 2)
    elif change == "experiment":
        await world.patch(excluded=["0-0"])
    else:
        await world.metrics.patch("ada", "bought", {"event": "another"})
    others = await three_more_readers(world)
    may_end.set()
    assert await asyncio.gather(first, *others) == [
        1,
        *[2 if change.startswith("event") else 0] * 3,
    ]
    assert world.calls.count("tracked.sums") == 2


async def test_an_analysis_goes_on_for_those_who_have_not_given_up(world, held):
    first, may_end = held
    others = await three_more_readers(world)
    first.cancel()
    may_end.set()
    assert await asyncio.gather(*others) == [1] * 3


async def test_an_analysis_ends_when_its_last_reader_gives_up(world, held):
    first, may_end = held
    first.cancel()
    await asyncio.wait([first])
    may_end.set()
    assert await buyers(world) == 1
    assert (world.calls.count("tracked.sums"), world.calls.count("results.save")) == (2, 1)


async def test_a_failure_reaches_every_reader_and_is_not_kept(world):
    await start(world, {"primary": "bought"}, (10, 10))
    world.down.add("tracked.sums")
    failures = await asyncio.gather(buyers(world), buyers(world), return_exceptions=True)
    assert [type(each) for each in failures] == [Unavailable] * 2
    world.down.clear()
    assert await buyers(world) == 0
