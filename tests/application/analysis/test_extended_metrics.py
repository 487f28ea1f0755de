"""Metrics that read a property, subtract, convert, begin late, or are quantiles."""

from datetime import timedelta

import numpy as np
import pytest

from adapters.compat.events import NoExtendedMetrics
from application.analysis.draw_charts import DrawCharts
from application.analysis.get_results import GetResults
from application.analysis.list_units import ListUnits
from application.analysis.plan_experiment import PlanExperiment
from domain import ports
from domain.errors import Invalid
from tests.application.analysis.test_analyse import findings, happen, start

NET = {"name": "net", "kind": "sum", "event": "buy", "subtract": "refund", "cap": None}
EUROS = NET | {"name": "euros", "currency": {"eur": 1, "JPY": 0.01}}
BACK = {"name": "back", "kind": "rate", "event": "visit", "after_days": 7}
P95 = {"name": "p95", "kind": "quantile", "event": "reply", "quantile": 0.95, "better": "lower"}
P95 |= {"value_property": "ms", "title": "p95 latency", "unit": "ms"}
COST = {"name": "cost", "kind": "sum", "event": "reply", "value_property": "cost"}
COST |= {"better": "lower"}
GUARDED = {"primary": "bought", "guardrails": [{"metric": "p95", "margin": 0.2, "pause": True}]}


async def begin(world, analysis, units=(400, 400), *more):
    await world.manage.apply("ada", [], [NET, EUROS, BACK, P95, *more])
    await start(world, analysis, units)


async def send(world, name, arm, units, value=1, **has):
    now = world.clock.now()
    await world.tracked.add(
        [ports.Event("user", f"{arm}-{n}", name, str(has), value, now, has) for n in range(units)]
    )


async def reply(world, units, factor_of):
    """Each unit gets three replies. Give their latencies, by arm."""
    random, now, latencies = np.random.default_rng(1), world.clock.now(), []
    for arm in (0, 1):
        factors = np.array([[factor_of(n) if arm else 1] for n in range(units)])
        latencies.append(factors * random.lognormal(5, 0.3, (units, 3)))
        await world.tracked.add(
            [
                ports.Event("user", f"{arm}-{n}", "reply", str(i), 1, now, {"ms": float(ms)})
                for (n, i), ms in np.ndenumerate(latencies[-1])
            ]
        )
    return latencies


def checks(found):
    return {check.name: check.blocks for check in found.checks if check.name != "under_a_week"}


@pytest.mark.parametrize(
    ("factor", "decision", "status"), [(1, "ship", "active"), (2, "stop", "paused")]
)
async def test_a_quantile_guards_and_pauses(world, factor, decision, status):
    await begin(world, GUARDED, (800, 800))
    await happen(world, "buy", 100, 300)
    latencies = await reply(world, 800, lambda _: factor)
    found = await findings(world)
    p95 = found.metrics[1]
    assert (p95.title, p95.unit, p95.quantile, p95.cap) == ("p95 latency", "ms", 0.95, None)
    expected = [np.quantile(each, 0.95) for each in latencies]
    assert [row.mean for row in p95.variants] == pytest.approx(expected, rel=0.02)
    assert (found.decisions[0].decision, checks(found)) == (decision, {})
    await world.worker().refresh(await world.manage.get("x"))
    assert (await world.manage.get("x")).definition.status == status


@pytest.mark.parametrize(("factors", "differs"), [((1, 0.7), True), ((0.8, 0.8), False)])
async def test_a_segment_has_its_own_quantile(world, factors, differs):
    await begin(world, {"primary": "p95", "segments": ["odd"]}, (1600, 1600))
    await reply(world, 1600, lambda n: factors[n % 2])
    segments = (await findings(world)).metrics[0].segments
    lifts = [segment.variants[1].comparison.lift for segment in segments]
    assert lifts == pytest.approx([factor - 1 for factor in factors], abs=0.06)
    assert [segment.differs for segment in segments] == [differs] * 2


async def test_a_quantile_is_charted_and_downloaded_but_not_planned(world):
    await begin(world, {"primary": "p95"})
    latencies = await reply(world, 400, lambda _: 1.5)
    world.clock.advance(days=2)
    process, experiment = world.process(), await world.manage.get("x")
    results = (await world.get_results(experiment)).read()
    await process.get(DrawCharts)(experiment, results)
    point = (await process.get(DrawCharts).stored(experiment)).points[-1]
    assert point.lifts["p95"][0].size == results.analysis.metrics[0].variants[1].comparison.lift

    header, pages = await process.get(ListUnits)(experiment)
    events, values = {row[0]: row[4:] async for page in pages for row in page}["0-0"]
    assert (header[4:], events) == (["p95_events", "p95_values"], 3)
    assert sorted(map(float, values.split())) == pytest.approx(sorted(latencies[0][0]), rel=0.02)

    with pytest.raises(Invalid, match="metric: 'p95' is a quantile"):
        await process.get(PlanExperiment)({"lift": 0.1, "metric": "p95"})


async def test_events_with_only_a_date_block_a_quantile_but_not_a_metric_that_begins_later(world):
    await begin(world, {"primary": "back", "guardrails": [{"metric": "p95"}]})
    world.clock.advance(minutes=-1)
    for name in ("visit", "reply"):
        await send(world, name, 0, 200, **{"ms": 1, ports.DATE_ONLY: True})
    world.clock.advance(days=8)
    await send(world, "visit", 0, 50)
    await send(world, "visit", 1, 150)
    unordered = [c for c in (await findings(world)).checks if c.name == "unordered_events"]
    assert {check.metric: check.blocks for check in unordered} == {"back": False, "p95": True}


async def test_a_misspelt_property_and_a_misspelt_subtracted_event_are_reported(world):
    await begin(world, {"primary": "net", "secondary": ["p95"]}, (5, 5))
    for name in ("buy", "refunds", "reply"):
        await send(world, name, 0, 2, latency=100)
    found = await findings(world)
    assert checks(found) == {"event_never_seen": False, "property_never_seen": False}
    assert "Did you mean 'refunds'?" in found.checks[0].message


async def test_a_misspelt_property_is_reported_in_a_ratio_over_one_event(world):
    replies = {"name": "replies", "kind": "count", "event": "reply"}
    each = {"name": "each", "kind": "ratio", "of": "cost", "per": "replies"}
    await begin(world, {"primary": "each"}, (5, 5), COST, replies, each)
    for arm in (0, 1):
        await send(world, "reply", arm, 5, price=1)
    found = await findings(world)
    assert checks(found) == {"property_never_seen": False}
    assert found.decisions[0].why == "the property that each reads has never had a value"


@pytest.mark.parametrize(("metric", "key"), [("cost", "cost"), ("p95", "ms")])
@pytest.mark.parametrize(
    ("readable", "blocks"), [((400, 0), True), ((400, 200), True), ((300, 300), False)]
)
async def test_a_property_that_one_arm_sends_less_often_as_a_number_blocks(
    world, metric, key, readable, blocks
):
    guardrails = [{"metric": metric, "margin": 0.5}]
    await begin(world, {"primary": "bought", "guardrails": guardrails}, (400, 400), COST)
    await happen(world, "buy", 50, 150)
    now = world.clock.now()
    await world.tracked.add(
        [
            ports.Event("user", f"{arm}-{n}", "reply", "1", 1, now, {key: 1 if n < most else "$3"})
            for arm, most in enumerate(readable)
            for n in range(400)
        ]
    )
    found = await findings(world)
    assert checks(found) == ({"missing_values": True} if blocks else {})
    assert found.decisions[0].decision == ("continue" if blocks else "ship")


async def test_a_device_in_a_loop_is_reported_and_does_not_pause(world):
    await begin(world, GUARDED)
    await happen(world, "buy", 50, 150)
    await reply(world, 400, lambda _: 1)
    now = world.clock.now()
    await world.tracked.add(
        [ports.Event("user", "1-0", "reply", f"x{n}", 1, now, {"ms": 900}) for n in range(2000)]
    )
    found = await findings(world)
    effect = found.metrics[1].variants[1].comparison
    assert (effect.verdict, effect.shows_harm, effect.harm_bound) == ("too_early", False, None)
    assert checks(found) == {"dominant_units": True}
    assert "senders: backend" in found.checks[0].message


@pytest.mark.parametrize(
    ("values", "decision", "failed"),
    [((0, 0), "ship", {}), ((-9, -1), "continue", {"negative_quantile": True})],
)
async def test_a_quantile_of_0_does_no_harm_unless_values_are_negative(
    world, values, decision, failed
):
    await begin(world, GUARDED)
    await happen(world, "buy", 50, 150)
    for arm, ms in enumerate(values):
        await send(world, "reply", arm, 400, ms=ms)
    found = await findings(world)
    assert (found.decisions[0].decision, checks(found)) == (decision, failed)


@pytest.mark.parametrize(
    ("lost", "blocks"), [((0, 0), None), ((4, 12), False), ((15, 0), True), ((100, 300), True)]
)
async def test_left_out_currencies_are_reported_and_block_if_many_or_uneven(world, lost, blocks):
    await begin(world, {"primary": "euros"})
    for arm, buyers in enumerate((100, 300)):
        await send(world, "buy", arm, buyers, 10, currency="EUR")
        await send(world, "refund", arm, buyers, 200, currency="jpy")
        await send(world, "buy", arm, lost[arm], 99, currency="USD")
    found = await findings(world)
    assert [row.mean for row in found.metrics[0].variants] == pytest.approx([2, 6])
    assert checks(found) == ({} if blocks is None else {"unknown_currency": blocks})
    assert found.decisions[0].decision == ("continue" if blocks else "ship")


async def test_with_no_window_a_unit_waits_for_after_days(world):
    await begin(world, {"primary": "back"}, (4, 4))
    await happen(world, "visit", 4, 4)
    assert (await findings(world)).metrics[0].units_waiting == 8
    world.clock.advance(days=7)
    await send(world, "visit", 1, 1)
    [back] = (await findings(world)).metrics
    assert (back.units_waiting, [row.mean for row in back.variants]) == (0, [0, 0.25])


async def test_a_subtracted_event_makes_the_results_stale(world):
    await begin(world, {"primary": "net"}, (2, 2))
    experiment = await world.manage.get("x")
    before = await world.changes.changed_at([experiment])
    world.clock.advance(minutes=1)
    await happen(world, "refund", 1)
    after = await world.changes.changed_at([experiment])
    assert after[experiment.id] - before[experiment.id] >= timedelta(minutes=1)


async def test_a_filter_matches_a_boolean_in_any_case_and_a_whole_number_with_zeros(world):
    chosen = {"name": "chosen", "kind": "count", "event": "e", "where": {"new": True, "n": [3]}}
    await begin(world, {"primary": "chosen"}, (1, 1), chosen)
    for new, n in ((True, 3), ("True", "3.0"), ("tRUE", "3.000"), ("yes", 3), (True, "3.01")):
        await send(world, "e", 0, 1, new=new, n=n)
    assert (await findings(world)).metrics[0].variants[0].uncapped_mean == 3


async def test_a_new_title_is_no_change_after_the_start_and_hides_no_earlier_one(world):
    await begin(world, {"primary": "net"}, (2, 2))
    for edit, is_changed in (
        ({"title": "Net"}, False),
        ({"unit": "€"}, False),
        ({"subtract": None}, True),
        ({"title": "Gross"}, True),
    ):
        world.clock.advance(minutes=1)
        await world.metrics.patch("ada", "net", edit)
        assert (await findings(world)).changed_after_start == is_changed


async def test_a_new_title_leaves_the_decisions_at_completion_to_be_kept(world):
    await begin(world, {"primary": "net"}, (2, 2))
    await world.patch(status="completed")
    world.clock.advance(minutes=1)
    await world.metrics.patch("ada", "net", {"title": "Net"})
    found = await findings(world)
    assert (found.metrics[0].title, found.at_completion) == ("Net", found.decisions)


@pytest.mark.parametrize("metric", ["net", "euros", "back", "p95", "covaried"])
async def test_an_events_adapter_that_would_ignore_a_field_is_not_asked(world, metric):
    covaried = {"name": "covaried", "kind": "rate", "event": "buy", "covariates": ["net"]}
    await begin(world, {"primary": "bought"}, (2, 2), covaried)
    world.clock.advance(days=2)
    process = world.process({ports.ExtendedMetrics: NoExtendedMetrics()})
    results = (await process.get(GetResults)(await world.manage.get("x"))).read()
    experiment = await world.patch(analysis={"primary": metric})
    asked = [
        lambda: process.get(GetResults)(experiment),
        lambda: process.get(ListUnits)(experiment),
        lambda: process.get(DrawCharts)(experiment, results),
        lambda: process.get(PlanExperiment)({"lift": 0.1, "metric": "net"}),
        lambda: process.get(PlanExperiment)({"lift": 0.1, "metric": "net", "like": "x"}),
    ]
    for ask in asked:
        with pytest.raises(ports.Unusable, match="events slot"):
            await ask()
