"""An experiment is analysed again when what it counts has changed, and only then."""

import asyncio
from datetime import timedelta

import pytest

from application import instruments
from domain.errors import Unavailable, Unusable
from entrypoints.http.api.event_items import SentEvent
from tests.application.analysis.test_analyse import findings, happen, start


@pytest.fixture
async def completed(world):
    await start(world, {"primary": "bought"}, (100, 100))
    await happen(world, "buy", 10, 20)
    world.clock.advance(days=1)
    await world.patch(status="completed")
    await analyses_in_a_round(world)


async def analyses_in_a_round(world):
    await world.changes.resolve_links()
    await world.changes.save()
    world.clock.advance(seconds=61)
    before = sum(world.telemetry.numbers[instruments.ANALYSES].values())
    await world.refresh_results()
    return sum(world.telemetry.numbers[instruments.ANALYSES].values()) - before


async def send(world, name, hours_ago):
    at = world.clock.now() - timedelta(hours=hours_ago)
    await world.track([], [SentEvent(unit_id="0-99", name=name, id="late", occurred_at=at)])


@pytest.mark.parametrize(
    ("name", "hours_ago", "analyses"), [("buy", 12, 1), ("buy", 0, 0), ("crash", 12, 0)]
)
async def test_only_an_event_that_can_count_renews_it(world, completed, name, hours_ago, analyses):
    await send(world, name, hours_ago)
    assert [await analyses_in_a_round(world) for _ in range(2)] == [analyses, 0]


@pytest.mark.parametrize(("user", "analyses"), [("0-1", 1), ("stranger", 0)])
async def test_only_the_erasure_of_one_of_its_units_renews_it(world, completed, user, analyses):
    await world.erase("ada", user)
    assert await analyses_in_a_round(world) == analyses


async def test_a_change_is_not_forgotten_while_the_store_is_unreachable(world, completed):
    await send(world, "buy", 12)
    world.down.add("results.note_change")
    with pytest.raises(Unavailable):
        await world.changes.save()
    world.down.clear()
    assert await analyses_in_a_round(world) == 1


@pytest.mark.parametrize(("user", "analyses"), [("0-1", 1), ("stranger", 0)])
async def test_only_the_login_of_one_of_its_units_renews_it(world, completed, user, analyses):
    await world.identify("anon_0123456789012345678901", user)
    assert await analyses_in_a_round(world) == analyses


@pytest.mark.parametrize(("metric", "analyses"), [("bought", 1), ("crashed", 0)])
async def test_only_the_edit_of_one_of_its_metrics_renews_it(world, completed, metric, analyses):
    await world.metrics.patch("ada", metric, {"baseline_days": 3})
    assert await analyses_in_a_round(world) == analyses


async def test_an_idle_experiment_is_analysed_once_an_hour(world):
    await start(world, {"primary": "bought", "min_days": 7}, (10, 10))
    assert [await analyses_in_a_round(world) for _ in range(62)] == [1, *[0] * 59, 1, 0]


async def test_a_failed_analysis_is_tried_again_with_no_new_data(world):
    await start(world, {"primary": "bought"}, (10, 10))
    for failing in ("tracked.sums", "results.save", None):
        world.down = {failing}
        assert await analyses_in_a_round(world) == 1
    assert await analyses_in_a_round(world) == 0


async def test_another_worker_takes_over_from_one_that_died_in_mid_analysis(world):
    await start(world, {"primary": "bought"}, (10, 10))
    await world.changes.save()
    world.clock.advance(seconds=61)
    has_begun = asyncio.Event()

    async def hang():
        has_begun.set()
        await asyncio.Event().wait()

    world.before["tracked.sums"] = hang
    dying = asyncio.create_task(world.worker()())
    await has_begun.wait()
    dying.cancel()
    await asyncio.wait([dying])
    assert [await analyses_in_a_round(world) for _ in range(2)] == [1, 0]


async def test_another_worker_knows_when_a_window_passes(world):
    await start(world, {"primary": "returned"}, (10, 10))
    await world.changes.save()
    world.clock.advance(days=7, minutes=-3)
    await world.worker()()
    assert [await analyses_in_a_round(world) for _ in range(4)] == [0, 0, 1, 0]


async def test_an_edit_just_before_an_analysis_of_the_old_definition_is_not_lost(world):
    async def edit():
        await world.patch(excluded=["0-0"])
        world.clock.advance(seconds=5)

    await start(world, {"primary": "bought"}, (10, 10))
    world.before["results.set_due_time"] = edit
    assert [await analyses_in_a_round(world) for _ in range(3)] == [1, 1, 0]


async def test_a_change_that_a_slow_clock_has_dated_is_not_lost(world):
    await start(world, {"primary": "bought"}, (10, 10))
    await analyses_in_a_round(world)
    world.clock.advance(seconds=-0.5)
    await happen(world, "buy", 1)
    assert [await analyses_in_a_round(world) for _ in range(2)] == [1, 0]


async def test_a_completed_experiment_that_cannot_be_analysed_is_tried_once(world, completed):
    async def refuse():
        raise Unusable("the events slot has no adapter")

    await send(world, "buy", 12)
    world.before["tracked.sums"] = refuse
    assert [await analyses_in_a_round(world) for _ in range(2)] == [1, 0]


async def test_a_reader_sees_its_own_login_in_a_completed_experiment(world, completed):
    visitor, at = "anon_0123456789012345678901", world.clock.now() - timedelta(hours=12)
    await world.track([], [SentEvent(unit_id=visitor, name="buy", id="own", occurred_at=at)])
    await analyses_in_a_round(world)
    await world.identify(visitor, "0-99")
    stored = await world.get_results(await world.manage.get("x"), timedelta(days=1))
    assert stored.read().analysis.metrics[0].variants[0].converted_units == 11


async def test_a_follow_up_is_analysed_once_more_when_it_is_over(world, completed):
    await world.patch(analysis={"primary": "bought", "follow_up_days": 0.01})
    assert [await analyses_in_a_round(world) for _ in range(2)] == [1, 0]
    world.clock.advance(minutes=15)
    assert [await analyses_in_a_round(world) for _ in range(2)] == [1, 0]


@pytest.mark.parametrize(("meanwhile", "is_kept"), [(None, True), ("edit", False), ("wait", False)])
async def test_a_later_analysis_stands_in_for_one_that_failed_at_completion(
    world, meanwhile, is_kept
):
    await start(world, {"primary": "bought"}, (10, 10))
    world.down.add("tracked.sums")
    assert (await world.patch(status="completed")).definition.status == "completed"
    world.down.clear()
    if meanwhile == "edit":
        await world.metrics.patch("ada", "bought", {"event": "another"})
    world.clock.advance(hours=2 if meanwhile == "wait" else 0)
    found = await findings(world)
    assert found.at_completion == (found.decisions if is_kept else None)
