"""Workers raise a roll-out's traffic as far as its guardrails prove safe, and no further."""

import asyncio
from datetime import timedelta
from decimal import Decimal

import pytest

from domain.errors import Conflict
from domain.experiments.exported import as_exported
from domain.json_values import plain
from entrypoints.http.api.event_items import SentEvent
from tests.application.analysis.test_analyse import happen, start
from tests.support.experiments import NOW, as_sent, document, variants

ROLLOUT = {"steps": [0.02, 0.1, 0.5, 1], "hold_hours": 0.5, "finish": True}
UNITS = 400


def guarded(margin=0.5, metric="crashed", **fields):
    return {"guardrails": [{"metric": metric, "margin": margin}]} | fields


async def begin(world, analysis=None, crashes=(160, 160), units=(UNITS, UNITS), **fields):
    await start(world, analysis or guarded(), units, **{"rollout": ROLLOUT} | fields)
    await happen(world, "crash", *crashes)
    await world.changes.save()
    world.clock.advance(seconds=5)


async def wait(world, minutes=31, times=1):
    """Let the time pass and a worker do what is due. Give the traffic after that."""
    for _ in range(times):
        world.clock.advance(minutes=minutes)
        await world.refresh_results()
    return float((await world.manage.get("x")).definition.traffic)


async def results(world):
    return (await world.get_results(await world.manage.get("x"))).read()


async def stands(world):
    found = await results(world)
    return found.rollout.state, found.analysis.decisions[0].decision


async def moves(world):
    entries = [entry for entry in await world.manage.audit("x") if entry.actor == "rollout"]
    return [{change.field: change.after for change in entry.changes} for entry in entries]


async def test_a_safe_change_takes_each_step_after_its_hold_and_ships_only_after_the_last(world):
    await begin(world)
    for number, traffic in enumerate(ROLLOUT["steps"], 1):
        assert await wait(world, 2) == await wait(world, 26) == traffic
        found = await results(world)
        assert (found.rollout.step, found.rollout.traffic) == (number, traffic)
        assert found.rollout.waiting_for.startswith("the hold to end, at 2026-01-05 1")
        assert await stands(world) == ("holding", "continue")
        await wait(world, 3)  # No data has changed, so only the end of the hold makes it due.

    steps = [{"traffic": Decimal(str(step))} for step in ROLLOUT["steps"][1:]]
    assert await moves(world) == [*steps, {"status": "completed", "winner": "b"}]
    assert [entry.why for entry in await world.manage.audit("x")][-2:] == [
        "the hold at 50% of traffic is over, and any harm to crashed is under 50%, which is safe "
        "at 100%",
        "the roll-out has done its last step, and crashed is within its margin",
    ]
    world.clock.advance(days=30)
    analysis = (await results(world)).analysis
    assert await stands(world) == ("ended", "ship")
    assert analysis.at_completion == analysis.decisions
    assert (analysis.checks, analysis.changed_after_start) == ([], False)


async def test_without_finish_it_says_ship_and_waits_for_a_person(world):
    await begin(world, rollout={"steps": [1], "hold_hours": 0.5})
    await wait(world, times=2)
    assert (await stands(world), await moves(world)) == (("done", "ship"), [])
    assert (await results(world)).rollout.waiting_for == "a person to ship b"


@pytest.mark.parametrize(("margin", "reached"), [(0.02, 0.02), (0.1, 0.1), (0.2, 0.5)])
async def test_it_goes_as_far_as_the_margin_over_the_next_traffic_allows(world, margin, reached):
    await begin(world, guarded(margin))
    assert await wait(world, times=5) == reached
    found = await results(world)
    assert 0.2 < found.analysis.metrics[0].variants[1].comparison.harm_bound < 0.4
    assert await stands(world) == ("needs_data", "continue")
    assert "any harm to crashed is under 20% (it may still be" in found.rollout.waiting_for


async def test_a_guardrail_whose_event_never_comes_allows_no_step_however_wide_its_margin(world):
    await begin(world, guarded(1, "bought"))
    assert await wait(world, times=2) == 0.02
    waiting_for = (await results(world)).rollout.waiting_for
    assert waiting_for.endswith("under 1,000% (the event of bought was never seen)")


@pytest.mark.parametrize(("factor", "status"), [(1, "completed"), (3, "paused")])
async def test_a_quantile_can_be_the_guardrail(world, factor, status):
    p50 = {"name": "p50", "kind": "quantile", "quantile": 0.5, "event": "load", "better": "lower"}
    await world.manage.apply("ada", [], as_sent([p50]))
    await begin(world, guarded(0.3, "p50"))
    loads = [
        SentEvent(unit_id=f"{arm}-{n}", name="load", id="1", value=(200 + n) * factor**arm)
        for arm in (0, 1)
        for n in range(UNITS)
    ]
    await world.track([], loads)
    await wait(world, times=4)
    assert (await world.manage.get("x")).definition.status == status


@pytest.mark.parametrize(
    ("analysis", "units", "bought", "decision"),
    [
        (guarded(), (600, 300), (0, 0), "invalid"),
        (guarded(primary="bought"), (UNITS, UNITS), (200, 80), "stop"),
        (guarded(min_days=1), (UNITS, UNITS), (0, 0), "continue"),
    ],
)
@pytest.mark.parametrize("steps", [[0.02, 0.1], [1]])
async def test_it_neither_moves_nor_finishes_while_blocked(
    world, analysis, units, bought, decision, steps
):
    await begin(
        world, analysis, (units[0] // 3, units[1] // 3), units, rollout=ROLLOUT | {"steps": steps}
    )
    await happen(world, "buy", *bought)
    await wait(world, times=2)
    assert (await stands(world), await moves(world)) == (("blocked", decision), [])


async def test_a_primary_metric_need_not_be_better(world):
    await begin(world, guarded(primary="bought"), rollout=ROLLOUT | {"steps": [1]})
    await happen(world, "buy", 100, 100)
    await wait(world)
    assert await stands(world) == ("ended", "ship")


async def test_harm_pauses_it_and_a_resume_is_respected_until_it_has_moved_on(world):
    await begin(world, guarded(0.3), crashes=(20, 120))
    await wait(world)
    assert await stands(world) == ("paused", "stop")
    assert (await world.manage.audit("x"))[-1].actor == "guardrail:crashed"

    await world.patch(status="active")
    assert (await wait(world, times=2), await stands(world)) == (0.02, ("blocked", "stop"))

    await happen(world, "crash", 120, 120)
    assert await wait(world) == 0.1
    await happen(world, "crash", 120, 300)
    assert (await wait(world), await stands(world)) == (0.1, ("paused", "stop"))


async def test_time_in_a_pause_does_not_count_towards_the_hold(world):
    await begin(world)
    await wait(world, 20)
    await world.patch(status="paused")
    assert await wait(world, 600) == 0.02
    await world.patch(status="active")
    assert (await wait(world, 8), await wait(world, 3)) == (0.02, 0.1)


@pytest.mark.parametrize("is_brought_forward", [False, True])
async def test_time_before_the_start_does_not_count_towards_the_hold(world, is_brought_forward):
    start_at = NOW + timedelta(hours=20 if is_brought_forward else 10)
    await world.manage.apply("ada", [], [{"name": "crashed", "kind": "rate", "event": "crash"}])
    await world.create(analysis=guarded(), rollout=ROLLOUT, start_at=start_at.isoformat())
    assert ((await results(world)).rollout.since, await stands(world)) == (
        None,
        ("not_started", "continue"),
    )
    world.clock.advance(hours=10)
    if is_brought_forward:
        await world.patch(start_at=NOW.isoformat())
    world.clock.advance(minutes=29)
    assert (await stands(world))[0] == "holding"
    world.clock.advance(minutes=2)
    assert (await stands(world))[0] == "needs_data"


async def test_it_goes_on_from_the_first_step_above_a_persons_traffic_after_a_new_hold(world):
    await begin(world)
    await wait(world, 20)
    await world.patch(traffic=0.3)
    assert (await results(world)).rollout.step == 2
    assert (await wait(world, 20), await wait(world, 11)) == (0.3, 0.5)


async def test_one_that_a_person_completes_early_never_says_ship(world):
    await begin(world, rollout=ROLLOUT | {"steps": [1]})
    await world.patch(status="completed")
    await wait(world, 600)
    assert await stands(world) == ("ended", "inconclusive")


async def test_two_workers_with_the_same_analysis_make_one_move(world):
    await begin(world)
    world.clock.advance(minutes=31)
    experiment = await world.manage.get("x")
    await asyncio.gather(*(world.worker().refresh(experiment) for _ in range(2)))
    assert await moves(world) == [{"traffic": Decimal("0.1")}]


@pytest.mark.parametrize("meanwhile", ["an edit", "an edit of the metric", "a delay", "the end"])
async def test_an_analysis_that_is_out_of_date_moves_nothing(world, meanwhile):
    await begin(
        world, end_at=(NOW + timedelta(minutes=35 if meanwhile == "the end" else 999)).isoformat()
    )

    async def interrupt():
        if meanwhile == "an edit":
            await world.patch(description="Edited")
        elif meanwhile == "an edit of the metric":
            await world.metrics.patch("ada", "crashed", {"baseline_days": 0}, None)
        else:
            world.clock.advance(minutes=16 if meanwhile == "a delay" else 5)

    world.clock.advance(minutes=31)
    world.before["tracked.sums"] = interrupt
    await world.refresh_results.refresh(await world.manage.get("x"))
    assert (world.before, await moves(world)) == ({}, [])
    assert await wait(world, 2) == (0.02 if meanwhile == "the end" else 0.1)


async def test_it_starts_at_its_first_step_whatever_traffic_a_copy_had(world):
    await begin(world, status="active", traffic=0.5)
    assert await wait(world, 0) == 0.02
    await world.create("draft", status="draft")
    for steps in ([0.1, 1], [0.05, 1]):
        draft = await world.patch("draft", analysis=guarded(), rollout={"steps": steps})
        assert float(draft.definition.traffic) == steps[0]


async def test_apply_undoes_neither_a_step_nor_the_finish(world):
    await begin(world)
    file = as_sent([document(analysis=guarded(), rollout=ROLLOUT, traffic=0.02)])
    for _ in ROLLOUT["steps"]:
        await wait(world)
        exported = as_exported(plain((await world.manage.get("x")).definition))
        assert "traffic" not in exported
        for documents in ([exported], file):
            [applied], *_ = await world.manage.apply("ada", documents, resume=True)
            assert applied.action == "unchanged"
    assert applied.note == "left completed, because its roll-out is over"
    assert (await world.manage.get("x")).definition.winner == "b"
    for status in ("paused", "completed"):
        [applied], *_ = await world.manage.apply("ada", [file[0] | {"status": status}])
        assert applied.action == "unchanged"


async def test_a_file_that_drops_the_rollout_does_not_let_everyone_in(world):
    await begin(world)
    [applied], *_ = await world.manage.apply("ada", as_sent([document()]))
    assert await wait(world) == 0.02
    assert applied.note == "no longer a roll-out; add traffic: 0.02 to the file to keep that"


async def test_old_data_never_ship_a_new_config(world):
    await begin(world, rollout=ROLLOUT | {"steps": [1]}, config_format="plain")
    await wait(world, 20)
    control, treatment = variants(0.5, 0.5)
    await world.patch(variants=[control, treatment | {"config": {"cache": "none"}}])
    await wait(world, times=3)
    assert (await stands(world), await moves(world)) == (("blocked", "continue"), [])
    assert (await results(world)).rollout.waiting_for == "the check config_changed to pass"


async def test_new_targeting_begins_a_new_hold(world):
    await begin(world)
    await wait(world, 20)
    await world.patch(targeting=[{"attribute": "os", "op": "eq", "value": "android"}])
    assert (await wait(world, 20), await wait(world, 11)) == (0.02, 0.1)


async def test_harm_pauses_it_again_once_a_person_has_raised_the_traffic(world):
    await begin(world, guarded(0.3), crashes=(20, 120))
    await wait(world)
    await world.patch(status="active", traffic=0.05)
    await wait(world)
    assert await stands(world) == ("blocked", "stop")
    await world.patch(traffic=1)
    await wait(world)
    assert await stands(world) == ("paused", "stop")


async def test_its_allocations_stay_fixed(world):
    await begin(world)
    with pytest.raises(Conflict, match="must keep their allocations"):
        await world.patch(variants=variants(0.01, 0.99))


async def test_one_that_is_only_scheduled_still_starts_at_its_first_step(world):
    await world.manage.apply("ada", [], [{"name": "crashed", "kind": "rate", "event": "crash"}])
    await world.create(start_at=(NOW + timedelta(days=1)).isoformat())
    scheduled = await world.patch(analysis=guarded(), rollout=ROLLOUT)
    assert scheduled.definition.traffic == Decimal("0.02")
