"""From declared metrics and tracked events to a decision, and to a guardrail's pause."""

import asyncio
from datetime import timedelta
from math import log, sqrt

import pytest
from scipy import stats

from domain.errors import Conflict
from entrypoints.http.api.event_items import SentEvent, SentExposureTo
from tests.support.experiments import NOW, variants

METRICS = [
    {"name": "bought", "kind": "rate", "event": "buy"},
    {"name": "spent", "kind": "sum", "event": "buy"},
    {"name": "returned", "kind": "rate", "event": "visit", "window_days": 7},
    {"name": "crashed", "kind": "rate", "event": "crash", "better": "lower"},
]
GUARDED = {"primary": "bought", "guardrails": [{"metric": "crashed", "margin": 0.5, "pause": True}]}


async def start(world, analysis, units=(2000, 2000), name="x", **fields):
    await world.manage.apply("ada", [], METRICS)
    shares = [round(1 / len(units), 4)] * len(units)
    await world.create(name, analysis=analysis, variants=variants(*shares), **fields)
    exposures = [
        SentExposureTo(
            unit_id=f"{arm}-{n}", experiment=name, variation_index=arm, attributes={"odd": n % 2}
        )
        for arm, count in enumerate(units)
        for n in range(count)
    ]
    assert (await world.track(exposures, [])).rejected == []


async def happen(world, name, *counts, step=1):
    events = [
        SentEvent(unit_id=f"{arm}-{n * step}", name=name, id="1")
        for arm, count in enumerate(counts)
        for n in range(count)
    ]
    await world.track([], events)


async def findings(world, name="x"):
    return (await world.get_results(await world.manage.get(name))).read().analysis


def z_of(metric):
    effect = metric.variants[1].comparison
    return (effect.interval[1] - effect.difference) / effect.standard_error


def sequence(units, alpha, tuned_for):
    r = units * (-2 * log(alpha) + log(1 - 2 * log(alpha))) / tuned_for
    return sqrt((1 + 1 / r) * log((1 + r) / alpha**2))


@pytest.mark.parametrize(
    ("bought", "crashed", "decision", "why"),
    [
        (
            (200, 400),
            (200, 200),
            "ship",
            "bought is 100.0% better, and crashed is within its margin",
        ),
        ((200, 400), (20, 20), "continue", "better, but crashed is not yet known to be within its"),
        ((200, 400), (0, 0), "continue", "but the event of crashed was never seen"),
        ((200, 400), (100, 300), "stop", "crashed is 200.0% worse"),
        ((400, 0), (200, 200), "stop", "bought is 100.0% worse"),
        ((200, 210), (200, 200), "continue", "bought shows no clear difference yet"),
        ((2, 3), (200, 200), "continue", "bought has too little data to tell"),
    ],
)
async def test_the_decision_and_its_reason(world, bought, crashed, decision, why):
    await start(world, GUARDED | {"secondary": ["spent"]})
    await happen(world, "buy", *bought)
    await happen(world, "crash", *crashed)
    [found] = (await findings(world)).decisions
    assert (found.decision, why in found.why) == (decision, True), found.why


@pytest.mark.parametrize(("units", "expected"), [((2000, 1500), "invalid"), ((2110, 1890), "ship")])
async def test_a_proven_mismatch_voids_the_decision_and_a_low_p_does_not(world, units, expected):
    await start(world, {"primary": "bought"}, units)
    await happen(world, "buy", 200, 400)
    results = (await world.get_results(await world.manage.get("x"))).read()
    assert (results.srm.mismatch, results.analysis.decisions[0].decision) == (True, expected)


async def test_alpha_is_shared_and_a_plan_keeps_most_for_its_final_look(world):
    decide_at = NOW + timedelta(days=1)
    analysis = GUARDED | {"secondary": ["spent", "returned"], "segments": ["odd"]}
    plan = {"units": 9000, "decide_at": decide_at.isoformat()}
    for name, declared in (("x", analysis), ("planned", analysis | {"plan": plan})):
        await start(world, declared, (900, 900, 900), name)
    for name in ("buy", "crash"):
        await happen(world, name, 200, 200, 200)

    bought, crashed, spent, _ = (await findings(world)).metrics
    alphas = (bought, 0.025), (crashed, 0.025), (spent, 0.0125)
    assert [z_of(m) for m, _ in alphas] == pytest.approx(
        [sequence(1800, a, 5000) for _, a in alphas]
    )
    assert z_of(bought.segments[0]) == pytest.approx(sequence(900, 0.0125, 5000))
    early = await findings(world, "planned")
    assert z_of(early.metrics[0]) == pytest.approx(sequence(1800, 0.005, 9000 * 0.6666))

    world.clock.advance(days=2)
    await happen(world, "buy", 200, 900, 200)
    final = await findings(world, "planned")
    assert (early.final, final.final, final.as_of) == (False, True, decide_at)
    assert z_of(final.metrics[0]) == pytest.approx(stats.norm.isf(0.01))
    assert [each.decision for each in final.decisions] == ["inconclusive"] * 2
    with pytest.raises(Conflict, match=r"analysis\.plan"):
        await world.patch("planned", analysis=analysis)


async def test_units_wait_for_their_window_and_nothing_after_the_end_counts(world):
    await start(world, {"primary": "returned"})
    await happen(world, "visit", 200, 400)
    waiting = await findings(world)
    assert (waiting.metrics[0].units_waiting, waiting.metrics[0].variants[0].mean) == (4000, None)
    assert "long enough" in waiting.decisions[0].why
    world.clock.advance(days=7)
    assert (await findings(world)).decisions[0].decision == "ship"
    await world.patch(status="completed")
    ended = await findings(world)
    world.clock.advance(days=1)
    assert await findings(world) == ended


@pytest.mark.parametrize(("step", "differs"), [(1, False), (2, True)])
async def test_a_segment_differs_only_if_it_stands_out_from_the_rest(world, step, differs):
    await start(world, {"primary": "bought", "segments": ["odd", "missing"]})
    await happen(world, "buy", 200, 200)
    await happen(world, "buy", 0, 500, step=step)
    segments = (await findings(world)).metrics[0].segments
    assert [(s.value, s.differs) for s in segments] == [("0", differs), ("1", differs), ("", False)]


async def test_a_change_after_the_start_is_told(world):
    for name in "xy":
        await start(world, {"primary": "bought" if name == "x" else "spent"}, (1, 1), name)
    await world.metrics.patch("ada", "crashed", {"window_days": 1})
    await world.patch(traffic=0.5)
    assert not (await findings(world)).changed_after_start
    await world.metrics.patch("ada", "bought", {"baseline_days": 1})
    await world.patch("y", analysis={"primary": "spent", "segments": ["odd"]})
    assert [(await findings(world, name)).changed_after_start for name in "xy"] == [True, True]


async def test_a_stored_result_is_given_only_while_it_is_young_and_of_this_revision(world):
    async def means(max_age):
        stored = await world.get_results(await world.manage.get("x"), timedelta(seconds=max_age))
        return stored.read().analysis.metrics[0].variants[0].mean

    await start(world, {"primary": "bought"}, (10, 10))
    assert await means(60) == 0
    await happen(world, "buy", 1)
    world.clock.advance(seconds=30)
    assert [await means(60), await means(20)] == [0, 0.1]
    await happen(world, "buy", 2)
    await world.patch(traffic=0.5)
    world.down.add("results.save")
    assert await means(60) == 0.2


@pytest.mark.parametrize(("metric", "event"), [("crashed", "crash"), ("spent", "buy")])
async def test_a_guardrail_pauses_once_between_workers_and_not_after_a_resume(world, metric, event):
    await start(world, {"primary": "returned", "guardrails": [{"metric": metric, "pause": True}]})
    workers = [world.worker(), world.worker()]

    async def status_after_a_round():
        await world.changes.save()
        world.clock.advance(seconds=61)
        await asyncio.gather(*(worker() for worker in workers))
        return (await world.manage.get("x")).definition.status

    await happen(world, event, 200, 200)
    assert await status_after_a_round() == "active"
    await happen(world, event, *((0, 500) if metric == "crashed" else (500, 0)))
    assert await status_after_a_round() == "paused"
    await world.patch(status="active")
    assert await status_after_a_round() == "active"
    [pause] = [entry for entry in await world.manage.audit("x") if entry.why]
    assert (pause.actor, "worse in" in pause.why) == (f"guardrail:{metric}", True)
    assert world.calls.count("tracked.sums") == 3


async def test_workers_serve_guardrails_first_rest_and_get_past_a_failure(world):
    async def slow():
        world.clock.advance(seconds=2)
        world.down.add("tracked.sums")

    await start(world, {"primary": "bought"}, (1, 1), "plain")
    await start(world, GUARDED, (1, 1), "guarded")
    await world.create("undeclared")
    await world.create("draft", status="draft")
    world.clock.advance(seconds=61)
    world.before["tracked.sums"] = slow
    await world.worker()()
    names = {e.id: e.name for e in await world.manage.all()}
    assert [names[id_] for id_ in await world.results.tries()] == ["guarded", "plain", "undeclared"]
    assert world.clock.slept[0] == pytest.approx(6, abs=0.01)
    assert [name for id_, name in names.items() if await world.results.latest(id_)] == [
        "undeclared"
    ]


async def test_a_small_variant_with_no_crash_is_not_known_to_be_safe(world):
    await start(world, GUARDED, (100, 100))
    await world.track(
        [SentExposureTo(unit_id=n, experiment="x", variation_index=0) for n in range(4800)], []
    )
    await happen(world, "crash", 25, 0)
    assert (await findings(world)).metrics[1].variants[1].comparison.within_margin is False


async def test_a_fall_in_a_rate_near_1_shows_harm(world):
    await start(world, {"primary": "spent", "guardrails": [{"metric": "bought"}]}, (1000, 1000))
    await happen(world, "buy", 992, 850)
    assert (await findings(world)).metrics[1].variants[1].comparison.shows_harm


async def test_a_stored_result_is_not_given_after_its_metric_has_changed(world):
    await start(world, {"primary": "bought"})
    await happen(world, "buy", 200, 400)
    for better, decision in (("higher", "ship"), ("lower", "stop")):
        await world.metrics.patch("ada", "bought", {"better": better})
        stored = await world.get_results(await world.manage.get("x"), timedelta(days=1))
        assert stored.read().analysis.decisions[0].decision == decision
