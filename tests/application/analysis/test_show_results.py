"""Pages come from stored results, with the effect as it was on each day."""

from datetime import timedelta

import pytest

from application.analysis import show_results
from domain.errors import Unavailable
from entrypoints.http.api.event_items import SentEvent, SentExposureTo
from tests.support.experiments import NOW


async def run_for(world, days):
    """Each day brings 200 units. Only from the third on does the variant do better."""
    await world.manage.apply("ada", [], [{"name": "bought", "kind": "rate", "event": "buy"}])
    await world.create(analysis={"primary": "bought"})
    world.clock.advance(days=days)
    for day in range(days):
        at, units = NOW + timedelta(days=day), [(f"{day}-{n}", n) for n in range(200)]
        exposures = [
            SentExposureTo(unit_id=unit, experiment="x", variation_index=n % 2, occurred_at=at)
            for unit, n in units
        ]
        buyers = [unit for unit, n in units if n < 40 or (day >= 2 and n < 160 and n % 2)]
        events = [SentEvent(unit_id=unit, name="buy", id=1, occurred_at=at) for unit in buyers]
        await world.track(exposures, events)
    return await world.manage.get("x")


async def test_each_day_has_the_effect_as_it_was_then(world):
    points = (await world.show(await run_for(world, 4))).charts.points
    assert [(point.at.day, point.units) for point in points] == [
        (6, 200),
        (7, 400),
        (8, 600),
        (9, 800),
    ]
    assert [point.lifts["bought"][0].size for point in points] == pytest.approx([0, 0, 1, 1.5])


async def test_a_long_run_has_few_points_and_only_new_ones_are_worked_out(world, monkeypatch):
    monkeypatch.setattr(show_results, "PAGE_WAITS_SECONDS", None)  # However slow the machine is.
    await world.show(experiment := await run_for(world, 40))
    assert 8 <= len((await world.show(experiment)).charts.points) <= 16
    world.clock.advance(minutes=2)
    world.calls.clear()
    await world.worker()()
    assert world.calls.count("tracked.sums") == 1


async def test_a_page_computes_only_after_a_change_or_when_asked(world):
    first = await world.show(experiment := await run_for(world, 1))
    await world.track([SentExposureTo(unit_id="late", experiment="x", variant="a")], [])
    world.calls.clear()
    assert await world.show(experiment) == first
    assert not [call for call in world.calls if call.startswith(("tracked", "events"))]

    await world.show.refresh(experiment)
    assert (await world.show(experiment)).results.srm.observed == [101, 100]
    changed = await world.show(await world.patch(excluded=["late"]))
    assert (changed.results.srm.observed, changed.is_outdated) == ([100, 100], False)


async def test_with_the_events_away_the_last_results_are_shown_as_outdated(world):
    first = await world.show(await run_for(world, 1))
    world.down.add("tracked")
    shown = await world.show(experiment := await world.patch(status="paused"))
    assert (shown.results, shown.is_outdated) == (first.results, True)
    assert shown.problem == "tracked.sums is down"
    with pytest.raises(Unavailable, match="could not be refreshed"):
        await world.show.refresh(experiment)
