"""Old events go, and final results stay."""

import pytest

from domain.errors import Unavailable
from entrypoints.http.api.event_items import SentExposureTo
from tests.application.analysis.test_analyse import METRICS, findings, happen, start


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
    world.down.add("results.keep_final")
    with pytest.raises(Unavailable):
        await world.expire(days=90)
    assert [name.count for name in await world.tracked.names(9)] == [40]


async def test_a_running_experiment_says_when_it_may_have_lost_events(world, run):
    await world.expire(days=90)
    assert await bought(world) == ([0.1, 0.3], False)
    world.clock.advance(days=100)
    await world.expire(days=90)
    assert await bought(world) == ([0, 0], True)


@pytest.mark.parametrize(
    "edit", [{"analysis": None}, {"end_at": "2026-01-06T00:00:00Z"}, {"excluded": ["1-1"]}], ids=str
)
async def test_no_edit_destroys_a_final_result(world, run, edit):
    await world.patch(status="completed")
    world.clock.advance(days=100)
    await world.expire(days=90)
    await world.show.refresh(await world.patch(**edit))
    await world.expire(days=90)
    await world.patch(analysis={"primary": "bought"}, end_at=None, excluded=[])
    assert await bought(world) == ([0.1, 0.3], False)
    assert (await findings(world)).kept_at


async def test_a_baseline_from_before_an_early_assignment_counts_as_needed(world):
    await world.manage.apply("ada", [], METRICS)
    await world.create(analysis={"primary": "bought"})
    variant = await world.variant("u")
    world.clock.advance(days=60)
    await world.track([SentExposureTo(unit_id="u", experiment="x", variant=variant)], [])
    await world.expire(days=70)
    assert (await findings(world)).events_expired


async def test_an_analysis_needs_none_of_the_counts_that_wait_behind_charts(world, run):
    world.clock.advance(days=100)
    await world.expire(days=90)
    world.down.add("events.daily_exposures")
    assert await bought(world) == ([0, 0], True)
    with pytest.raises(Unavailable):
        await world.report.daily_exposures(await world.patch(description="Charts need them."))
