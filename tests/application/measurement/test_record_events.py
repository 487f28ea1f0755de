import pytest

from application import instruments
from application.experiments.definitions import Definitions
from domain.errors import Conflict, Fault, Forbidden, Invalid, NotFound, Unavailable
from domain.measurement.events import Recorded
from domain.measurement.senders import Device
from entrypoints.http.api.event_items import SentConversion, SentExposure
from tests.support.experiments import faults, variants
from tests.support.world import Recorder


def seen(unit_id, variant="a"):
    return SentExposure(unit_id=unit_id, variant=variant)


async def stored(world):
    summary = await world.report.ingestion("x")
    return summary.exposures_total, summary.conversions_total


async def test_a_repeat_is_deduplicated_and_both_are_counted(world):
    await world.create()
    bought = SentConversion(unit_id="u1", metric="buy", idempotency_key="k")
    assert await world.record.exposures("x", [seen("u1"), seen("u2"), seen("u1")]) == Recorded(
        3, 2, 1
    )
    assert await world.record.conversions("x", [bought, bought]) == Recorded(2, 1, 1)
    assert world.counted(instruments.EVENTS_RECORDED, "exposure", "x") == 2
    assert world.counted(instruments.EVENTS_DEDUPLICATED, "conversion", "x") == 1


async def test_unreadable_and_wrong_events_are_reported_together_and_none_is_kept(world):
    await world.create()
    batch = [seen("u1"), Fault("exposures[1]", "must be an object"), seen("u3", "z")]
    with pytest.raises(Invalid) as raised:
        await world.record.exposures("x", batch)
    assert list(faults(raised)) == ["exposures[1]", "exposures[2].variant"]
    assert await stored(world) == (0, 0)


async def test_a_missing_experiment_or_a_draft_is_named_before_any_fault_of_the_batch(world):
    await world.create(status="draft")
    for name, error in (("x", Conflict), ("other", NotFound)):
        with pytest.raises(error):
            await world.record.exposures(name, [Fault("body", "must be JSON")])


async def test_a_caller_for_one_unit_records_nothing_if_another_is_in_its_batch(world):
    await world.create()
    with pytest.raises(Forbidden):
        await world.record.exposures("x", [seen("mine"), seen("theirs")], Device("mine", ["user"]))
    assert await stored(world) == (0, 0)


async def test_a_variant_that_another_instance_has_just_added_is_taken(world):
    await world.create()
    other = world.process()
    await other.get(Definitions).refresh()
    behind = Recorder(other)
    await world.patch(variants=variants(0.5, 0.4, 0.1))
    assert (await behind.exposures("x", [seen("u1", "c")])).recorded == 1


async def test_nothing_is_acknowledged_or_counted_while_the_store_is_down(world):
    await world.create()
    world.down = {"events"}
    with pytest.raises(Unavailable):
        await world.record.exposures("x", [seen("u1")])
    assert world.counted(instruments.EVENTS_RECORDED, "exposure", "x") == 0
