import asyncio

import pytest
from hypothesis import given
from hypothesis import strategies as st

from application import instruments
from application.assignment.assign import Assign
from application.experiments.definitions import Definitions
from domain.assignment.entry import RequestedUnit
from domain.errors import Conflict, RateLimited, Unavailable
from tests.support.experiments import ID, variants
from tests.support.world import World

UNITS = [f"u{n}" for n in range(30)]
EDITS = st.one_of(
    st.integers(0, 10).map(lambda n: {"traffic": n / 10}),
    st.integers(0, 10).map(lambda n: {"variants": variants(n / 10, 0, (10 - n) / 10)}),
    st.integers(0, 30).map(lambda n: {"targeting": [{"attribute": "n", "op": "lt", "value": n}]}),
)


@given(st.lists(st.tuples(EDITS, st.booleans()), min_size=2, max_size=6))
def test_no_edit_of_traffic_targeting_or_allocation_moves_an_assigned_unit(edits):
    async def scenario():
        world = World()
        await world.create(id=ID, traffic=0.5)
        first = {}
        for edit, flush in [({}, False), *edits]:
            await world.patch(**edit)
            if flush:
                await world.cache.forget(ID)
            for number, unit in enumerate(UNITS):
                answer = await world.variant(unit, n=number)
                if unit in first or not answer.startswith("not_"):
                    assert first.setdefault(unit, answer) == answer
        assert first

    asyncio.run(scenario())


async def test_a_unit_that_entered_under_a_rule_stays_in_when_it_no_longer_meets_it(world):
    await world.create(id=ID, targeting=[{"attribute": "days", "op": "lt", "value": 7}])
    assert await world.variant("user-123", days=8) == "not_targeted"
    assert await world.variant("user-123", days=6) == "b"
    await world.cache.forget(ID)
    assert await world.variant("user-123", days=8) == "b"
    assert (await world.explain("x", RequestedUnit(None, "user-123", {"days": 8}))).rule == "stored"


async def test_overrides_winners_explanations_and_refusals_store_nothing(world):
    await world.create(id=ID, overrides={"qa": "b"})
    await world.explain("x", RequestedUnit(None, "u1", {}))
    await world.patch(traffic=0)
    assert [await world.variant("qa"), await world.variant("u1")] == ["b", "not_in_traffic"]
    await world.patch(status="completed", winner="a")
    assert await world.variant("u1") == "a"
    assert world.assignments.rows[ID] == {}


async def test_many_experiments_cost_one_call_for_each_step(world):
    names = [(await world.create(f"x{n}")).name for n in range(10)]
    world.calls.clear()
    decisions = await world.assign(RequestedUnit("user", "u1", {}), [*names[::-1], "gone", *names])
    assert [d.served.experiment_name for d in decisions[:-1]] == names[::-1]
    assert world.calls == ["cache.variants", "limiter.hit", "assignments.claim", "cache.remember"]
    world.calls.clear()
    await world.assign(RequestedUnit("user", "u1", {}), names)
    assert world.calls == ["cache.variants", "limiter.hit"]


async def test_only_a_first_assignment_is_noted_as_a_change(world):
    await world.create(id=ID)
    await world.create("closed", traffic=0)
    noted = []
    world.changes.note_experiments = noted.extend
    await world.assign(RequestedUnit("user", "u1", {}), ["x", "closed"])
    assert noted == [ID]
    await world.cache.forget(ID)
    world.clock.advance(seconds=1)
    await world.variant("u1")
    assert noted == [ID]


async def test_an_anonymous_id_that_takes_its_users_variant_is_noted_as_a_change(world):
    await world.create(id=ID, anonymous=True)
    await world.variant("u1")
    await world.identify(anonymous_id := "anon_" + "a" * 22, "u1")
    world.clock.advance(seconds=1)
    noted = []
    world.changes.note_experiments = noted.extend
    await world.variant(anonymous_id)
    assert noted == [ID]


async def test_an_erasure_that_is_learned_of_at_the_write_closes_only_experiments_on_users(world):
    await world.create(id=ID)
    await world.create("tested", overrides={"u1": "a"})
    await world.create("shops", unit_type="shop")
    await world.erase_elsewhere("u1")
    *closed, shop = await world.assign(RequestedUnit(None, "u1", {}), ["x", "tested", "shops"])
    assert [each.reason for each in closed] == ["not_targeted"] * 2
    assert shop.served.experiment_name == "shops"
    assert world.assignments.rows[ID] == {}


async def test_a_cache_error_is_not_the_callers_problem(world):
    await world.create(id=ID)
    world.down = {"cache", "limiter"}
    assert [await world.variant("user-123") for _ in range(101)] == ["b"] * 101
    assert world.counted(instruments.NEW_ASSIGNMENTS, "x") == 1


async def test_nothing_is_answered_or_cached_that_was_not_committed(world):
    await world.create(id=ID)
    world.down = {"assignments"}
    with pytest.raises(Unavailable):
        await world.variant("u1")
    assert await world.cache.variants("u1", [ID]) == [None]
    assert world.counted(instruments.ASSIGNMENT_REQUESTS, "error", "x") == 1


async def test_the_101st_request_of_a_minute_is_refused_for_that_unit_alone(world):
    for _ in range(100):
        await world.variant("u1")
    with pytest.raises(RateLimited):
        await world.variant("u1")
    assert await world.variant("u2") == "not_found"
    assert world.counted(instruments.ASSIGNMENT_REQUESTS, "skipped", instruments.UNKNOWN) == 101


async def test_an_instance_that_is_behind_serves_a_variant_it_has_not_heard_of(world):
    await world.create()
    other = world.process()
    await other.get(Definitions).refresh()
    behind = other.get(Assign)
    await world.patch(variants=variants(0, 0, 1))
    assert await world.variant("u1") == "c"
    assert await world.variant("u1", assign=behind) == "c"


async def test_an_edit_that_was_refused_is_never_served(world):
    await world.create(id=ID)
    with pytest.raises(Conflict):
        await world.patch(status="paused", unit_type="household")
    assert await world.variant("user-123") == "b"


async def test_a_slow_refresh_cannot_bring_back_what_was_just_paused(world):
    await world.create()
    loaded, load = await world.experiments.load(), world.experiments.load
    pausing = []

    async def stale_load():
        pausing.append(asyncio.create_task(world.patch(status="paused")))
        for _ in range(10):
            await asyncio.sleep(0)
        world.experiments.load = load
        return loaded

    world.experiments.load = stale_load
    await world.definitions.refresh()
    await pausing[0]
    assert await world.variant("u1") == "not_active"


async def test_a_config_is_parsed_once_for_each_change(world):
    await world.create("x")
    await world.create("y")
    await world.definitions.refresh()
    await world.variant("u1")
    assert world.counted(instruments.CONFIGS_PARSED) == 4


async def test_a_variant_that_enrolls_is_served_even_if_enrolling_fails(world):
    await world.create(variants=variants(1, enroll=True))
    world.down = {"queue"}
    assert (await world.variant("u1"), world.state()) == ("a", None)
    world.down = set()
    assert (await world.variant("u1"), world.state()) == ("a", "queued")
