"""An erased id goes from segments, filters and conditions, and nothing else changes."""

from datetime import timedelta

import pytest

from entrypoints.http.api.event_items import SentEvent, SentExposureTo
from tests.application.analysis.test_analyse import findings, happen, start

USER = "leaver-7"


async def expose(world, units, **attributes):
    seen = [
        SentExposureTo(unit_id=unit, experiment="x", variant="a", attributes=attributes)
        for unit in units
    ]
    assert (await world.track(seen, [])).rejected == []


async def stored(world):
    id_ = (await world.manage.get("x")).id
    reads = world.results.latest, world.results.final, world.results.charts, world.results.decisions
    return repr([await read(id_) for read in reads])


async def segments(world):
    return {(each.attribute, each.value) for each in (await findings(world)).metrics[0].segments}


@pytest.fixture
async def run(world):
    await start(world, {"primary": "bought", "segments": ["account", "age"]}, (100, 100))
    await happen(world, "buy", 10, 30)


@pytest.mark.parametrize("user", [USER, "42", "alice"])
async def test_a_kept_result_loses_the_id_and_keeps_every_number(world, run, user):
    await expose(world, [user], account=user)
    world.clock.advance(days=2)
    await world.patch(status="completed")
    world.clock.advance(days=100)
    await world.expire(days=90)
    before = await findings(world)
    assert before.kept_at
    assert f'"{user}"' in await stored(world)

    await world.erase("ada", user)
    assert f'"{user}"' not in await stored(world)
    assert repr(await findings(world)) == repr(before).replace(f"'{user}'", "'(erased)'")


async def test_an_id_in_the_attributes_of_others_never_comes_back_into_results(world, run):
    await expose(world, ["friend-1", "friend-2"], account=USER)
    await world.erase("ada", USER)
    assert ("account", "(erased)") in await segments(world)
    await world.worker().refresh(await world.manage.get("x"))
    assert USER not in await stored(world)


async def test_an_analysis_that_an_erasure_overtakes_stores_no_id(world, run):
    await expose(world, [USER], account=USER)
    world.before["results.save"] = lambda: world.erase_elsewhere(USER)
    await world.get_results(await world.manage.get("x"), timedelta())
    await world.erased.finish()
    assert "(erased)" in await stored(world)
    assert USER not in await stored(world)


@pytest.mark.parametrize("user", ["42", "pro", "en-US", "2.10", "v2"])
async def test_an_ordinary_value_that_equals_an_id_by_chance_stays(world, run, user):
    await expose(world, ["one", "another"], age=user)
    await world.metrics.patch("ada", "bought", {"where": {"store": user}})
    await world.patch(targeting=[{"attribute": "store", "op": "eq", "value": user}])
    await world.erase("ada", user)
    assert ("age", user) in await segments(world)
    assert (await world.metrics.get("bought")).definition.where == {"store": user}
    assert (await world.manage.get("x")).definition.targeting[0].value == user


@pytest.mark.parametrize(
    ("user", "where", "left"),
    [
        (USER, {"to": USER, "app": "web"}, {"to": "(erased)", "app": "web"}),
        (USER, {"to": [USER]}, {"to": ["(erased)"]}),
        (USER, {"to": [USER, "stayer"]}, {"to": ["stayer"]}),
        ("4815162342", {"seller": ["4815162342", "7"]}, {"seller": ["7"]}),
        ("4242", {"userId": [4242, 7]}, {"userId": [7]}),
    ],
)
async def test_a_filter_loses_the_id_and_is_never_widened(world, run, user, where, left):
    await world.metrics.patch("ada", "bought", {"where": where})
    other = {"to": "other", "app": "web", "userId": 1}
    await world.track([], [SentEvent(unit_id="0-1", name="buy", id="2", properties=other)])
    await world.erase("ada", user)
    assert (await world.metrics.get("bought")).definition.where == left
    assert [each.mean for each in (await findings(world)).metrics[0].variants] == [0, 0]
    assert user not in repr([each.changes for each in await world.metrics.audit("bought")])


async def test_the_audit_log_of_a_deleted_metric_loses_the_id(world):
    metric = {"name": "m", "kind": "rate", "event": "e", "where": {"to": USER}}
    await world.metrics.create("ada", metric)
    await world.metrics.delete("ada", "m")
    await world.erase("ada", USER)
    assert USER not in repr(await world.metrics.audit("m"))


@pytest.mark.parametrize(
    ("op", "value"), [("eq", USER), ("ne", USER), ("in", [USER, 3]), ("not_in", [USER, 3])]
)
async def test_a_condition_on_another_attribute_loses_the_id_and_admits_the_same(world, op, value):
    await world.create(targeting=[{"attribute": "referrer", "op": op, "value": value}])

    async def admitted(prefix):
        referrers = enumerate((USER, "other", 3))
        found = [await world.variant(f"{prefix}{n}", referrer=each) for n, each in referrers]
        return [each != "not_targeted" for each in found]

    before = await admitted("early")
    await world.erase("ada", USER)
    assert USER not in repr([await world.manage.get("x"), await world.manage.audit("x")])
    await world.definitions.refresh()
    assert await admitted("late") == before


@pytest.mark.parametrize("ignore_case", [False, True])
@pytest.mark.parametrize("op", ["in", "starts_with", "ends_with", "contains"])
async def test_a_condition_on_text_loses_the_id_and_admits_the_same(world, op, ignore_case):
    value = ["other", USER.title() if ignore_case else USER]
    await world.create(
        targeting=[{"attribute": "from", "op": op, "value": value, "ignore_case": ignore_case}]
    )

    async def admitted(prefix):
        seen = enumerate((USER, USER.upper(), f"{USER}0", f"a{USER}", f"a{USER}0", "other", "no"))
        found = [await world.variant(f"{prefix}{n}", **{"from": each}) for n, each in seen]
        return [each != "not_targeted" for each in found]

    before = await admitted("early")
    await world.erase("ada", USER)
    assert USER not in repr([await world.manage.get("x"), await world.manage.audit("x")]).lower()
    await world.definitions.refresh()
    assert await admitted("late") == before


async def test_a_list_of_ids_that_ignores_case_loses_any_spelling_and_can_still_be_edited(world):
    listed = {"attribute": "user_id", "op": "in", "value": [USER.upper(), 7], "ignore_case": True}
    await world.create(targeting=[listed])
    await world.erase("ada", USER)
    await world.patch(traffic=0.5)
    assert (await world.manage.get("x")).definition.targeting[0].value == [7]
