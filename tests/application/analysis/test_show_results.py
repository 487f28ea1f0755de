"""Pages come from stored results, with the effect as it was on each day."""

import asyncio
from datetime import timedelta

import pytest

from application.analysis import show_results
from domain.errors import Unavailable
from entrypoints.http.api.event_items import SentEvent, SentExposureTo
from tests.application.analysis.test_analyse import GUARDED, happen, start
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


async def test_a_long_run_has_few_points_and_only_new_ones_are_computed(world, monkeypatch):
    monkeypatch.setattr(show_results, "PAGE_WAITS_SECONDS", None)  # However slow the machine is.
    points = (await world.show(experiment := await run_for(world, 40))).charts.points
    assert 8 <= len(points) <= 16
    world.clock.advance(minutes=2)
    await world.refresh_results()
    await world.refresh_charts()
    await world.show.refresh(experiment)
    charts = (await world.show(experiment)).charts
    assert (charts.points, charts.computed_at > points[0].computed_at) == (points, True)


async def test_refreshing_redraws_the_points_after_a_late_event(world):
    [before] = (await world.show(experiment := await run_for(world, 1))).charts.points
    await world.track([], [SentEvent(unit_id="0-199", name="buy", id=1, occurred_at=NOW)])
    await world.show.refresh(experiment)
    [after] = (await world.show(experiment)).charts.points
    assert [each.lifts["bought"][0].size for each in (before, after)] == pytest.approx([0, 0.05])


async def test_a_guardrail_is_checked_while_a_chart_is_being_drawn(world):
    await run_for(world, 2)
    await world.refresh_results()
    world.before["results.save_charts"] = asyncio.Event().wait
    drawing = asyncio.create_task(world.refresh_charts())
    await start(world, GUARDED, (500, 500), "guarded")
    await happen(world, "crash", 10, 300)
    world.clock.advance(seconds=61)
    await world.refresh_results()
    assert (await world.manage.get("guarded")).definition.status == "paused"
    assert not drawing.done()
    drawing.cancel()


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


async def test_with_the_events_unreachable_the_last_results_are_shown_as_outdated(world):
    first = await world.show(await run_for(world, 1))
    world.down.add("tracked")
    shown = await world.show(experiment := await world.patch(status="paused"))
    assert (shown.results, shown.is_outdated) == (first.results, True)
    assert shown.problem == "tracked.sums is down"
    with pytest.raises(Unavailable, match="could not be refreshed"):
        await world.show.refresh(experiment)
