"""Old events go, and final results stay."""

import pytest

from domain.errors import Unavailable
from tests.application.analysis.test_analyse import findings, happen, start


async def bought(world, name="x"):
    found = await findings(world, name)
    return [variant.mean for variant in found.metrics[0].variants], found.events_expired


@pytest.fixture
async def run(world):
    await start(world, {"primary": "bought"}, (100, 100))
    await happen(world, "buy", 10, 30)
    world.clock.advance(days=2)


async def test_final_results_outlive_their_events_though_nobody_had_asked_for_them(world, run):
    await world.patch(status="completed")
    world.clock.advance(days=100)
    await world.expire(days=90)
    assert await world.tracked.names(9) == []

    await world.show.refresh(experiment := await world.patch(archived=True))
    assert await bought(world) == ([0.1, 0.3], False)
    [first, *_] = (await world.show(experiment)).charts.points
    assert first.lifts["bought"][0].size == pytest.approx(2)


async def test_nothing_is_deleted_while_final_results_cannot_be_stored(world, run):
    await world.patch(status="completed")
    world.clock.advance(days=100)
    world.down.add("results.save")
    with pytest.raises(Unavailable):
        await world.expire(days=90)
    assert [name.count for name in await world.tracked.names(9)] == [40]


async def test_a_running_experiment_says_when_it_may_have_lost_events(world, run):
    await world.expire(days=90)
    assert await bought(world) == ([0.1, 0.3], False)
    world.clock.advance(days=100)
    await world.expire(days=90)
    assert await bought(world) == ([0, 0], True)
