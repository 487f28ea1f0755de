import pytest
from msgspec.structs import replace

from application.assignment.look_up import LookUp
from application.experiments.definitions import Definitions
from application.flags.evaluate import EvaluateFlags
from application.flags.reads import FlagReads
from domain.assignment.entry import RequestedUnit
from domain.errors import Unavailable
from domain.experiments.editing import Editor
from domain.measurement.senders import Device
from tests.support.experiments import as_sent, document

UNIT = RequestedUnit("user", "u1", {})
FLAG = {"name": "f", "default": False, "rules": [{"value": True}]}


async def test_evaluating_calls_no_port(world):
    await world.flags.create("ada", FLAG)
    world.calls.clear()
    flags, device = world.evaluate_flags, Device("u1", ("user",))
    answer = flags.one(flags.find("f"), UNIT, device)
    assert (answer.variant, flags.all(UNIT, device), world.calls) == ("rule_1", [answer], [])


async def test_a_read_reaches_other_processes_even_after_a_failed_save(world):
    flag, other = await world.flags.create("ada", FLAG), world.process()
    await other.get(Definitions).refresh()
    world.clock.advance(seconds=5)
    before = world.clock.now()
    other.get(EvaluateFlags).all(UNIT)
    after = world.clock.now()
    world.clock.advance(seconds=5)
    world.down = {"flag_store.note_reads"}
    with pytest.raises(Unavailable):
        await other.get(FlagReads).save()
    assert await world.flags.last_reads([flag]) == {}
    world.down = set()
    for _ in range(2):
        await other.get(FlagReads).save()
    assert before <= (await world.flags.last_reads([flag]))["f"] <= after
    assert world.calls.count("flag_store.note_reads") == 2


async def test_a_new_flag_does_not_inherit_the_read_of_a_deleted_one(world):
    await world.flags.create("ada", FLAG)
    world.evaluate_flags.all(UNIT)
    await world.flags.delete("ada", "f")
    world.clock.advance(seconds=1)
    assert await world.flags.last_reads([await world.flags.create("ada", FLAG)]) == {}


async def test_an_experiment_that_an_earlier_release_gave_a_flags_name_is_served(world):
    def as_released(editor):
        return Editor.create(replace(editor, flag_names=()), as_sent(document("f")))

    await world.flags.create("ada", FLAG)
    await world.definitions.edit("an old process", as_released)
    assert (world.evaluate_flags.find("f"), world.evaluate_flags.all(UNIT)) == (None, [])
    assert (await world.patch("f", status="paused")).definition.status == "paused"


async def test_the_look_up_explains_the_flags_of_the_unit_type_also_for_an_erased_id(world):
    for fields in ({}, {"name": "g", "unit_type": "shop"}, {"name": "h", "archived": True}):
        await world.flags.create("ada", FLAG | fields)
    await world.erase("ada", "u1")
    profile = await world.process().get(LookUp)(UNIT)
    assert profile.is_erased
    assert [(each.flag_name, each.value) for each in profile.flags] == [("f", True)]
