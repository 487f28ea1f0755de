import asyncio

import pytest

from application import instruments
from application.analysis.monitor_sample_ratio import MonitorSampleRatio
from application.analysis.report import Report
from application.experiments.definitions import Definitions
from domain.errors import Unavailable
from entrypoints.http.api.event_items import SentConversion, SentExposure


def monitor(world):
    return world.process({Definitions: world.definitions, Report: world.report}).get(
        MonitorSampleRatio
    )


async def run(world, name="x", **arms):
    """Each arm is its count of units, and how many of them buy."""
    for variant, (units, buyers) in arms.items():
        ids = [f"{variant}{number}" for number in range(units)]
        await world.record.exposures(name, [SentExposure(unit_id=u, variant=variant) for u in ids])
        await world.record.conversions(
            name, [SentConversion(unit_id=u, metric="buy") for u in ids[:buyers]]
        )


async def test_a_clear_winner_is_higher_and_an_overridden_unit_is_left_out(world):
    experiment = await world.create(overrides={"a0": "a"})
    await run(world, a=(1001, 101), b=(1000, 250))
    control, variant = (await world.get_results(experiment)).read().metrics[0].variants
    assert (control.conversion_rate, variant.conversion_rate) == (0.1, 0.25)
    assert variant.comparison.verdict == "higher"
    summary = await world.report.ingestion("x")
    assert [each.count for each in summary.exposure_counts] == [1001, 1000]


async def test_what_comes_after_completion_is_stored_but_not_in_the_results(world):
    await world.create()
    await run(world, a=(10, 1))
    completed = await world.patch(status="completed")
    await run(world, b=(10, 5))
    results = (await world.get_results(completed)).read()
    assert ([v.units for v in results.variants], results.diagnostics.events_after_end) == (
        [10, 0],
        15,
    )
    assert [day.units for day in await world.report.daily_exposures(completed)] == [10]
    assert (await world.report.ingestion("x")).exposures_total == 20


async def test_the_mismatch_gauge_has_the_experiments_that_still_run(world):
    for name, units in (("even", 300), ("skewed", 100), ("over", 100)):
        await world.create(name)
        await run(world, name, a=(300, 0), b=(units, 0))
    await world.patch("over", status="completed")
    await monitor(world)()
    assert world.telemetry.numbers[instruments.MISMATCH] == {("even",): 0, ("skewed",): 1}


async def test_instances_count_each_split_once_between_them_a_quarter_of_the_time(
    world, monkeypatch
):
    for number in range(6):
        await world.create(f"x{number}")
    counted, split = [], world.report.split

    async def slowly(experiment):
        counted.append(experiment.name)
        world.clock.advance(seconds=0.5)
        return await split(experiment)

    monkeypatch.setattr(world.report, "split", slowly)
    began = world.clock.now()
    await asyncio.gather(*(monitor(world)() for _ in range(3)))
    await monitor(world)()
    assert sorted(counted) == [f"x{number}" for number in range(6)]
    assert (world.clock.now() - began).total_seconds() >= 4 * 6 * 0.5


async def test_a_count_that_fails_leaves_the_last_one_standing(world):
    await world.create()
    await run(world, a=(900, 0), b=(100, 0))
    await (watch := monitor(world))()
    await run(world, b=(101, 0))
    await world.changes.save()
    world.clock.advance(minutes=1)
    world.down.add("events")
    with pytest.raises(Unavailable):
        await watch()
    await watch()
    assert world.telemetry.numbers[instruments.MISMATCH] == {("x",): 1}


async def test_a_split_is_counted_again_only_once_it_has_changed(world):
    await world.create()
    watch = monitor(world)
    for units, counts in ((1, 1), (0, 1), (2, 2)):
        await run(world, a=(units, 0)) if units else None
        await world.changes.save()
        world.clock.advance(minutes=1)
        await watch()
        assert world.calls.count("events.units") == counts
