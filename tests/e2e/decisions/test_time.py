"""How long an experiment must run, and what counts after its end."""

import pytest

from tests.support.experiments import variants
from tests.support.processes import eventually
from tests.support.service import TOKENS, Sortition
from tests.support.trials import BOUGHT, Trial, ago, winner

RETURNED = {"returned": {"kind": "rate", "event": "visit", "window_days": 14}}


def test_two_hours_get_a_caveat_or_must_wait_for_min_days(each_adapter):
    trial = Trial(each_adapter, BOUGHT, {"primary": "bought"})
    a, b = trial.both(1000, at=ago(hours=2))
    trial.track("purchase", a[:100] + b[:200], at=ago(hours=1))
    found = trial.results()
    assert (found.decision, found.checks) == ("ship", {"under_a_week": False})
    assert "under a week" in found.why
    trial.patch(analysis=trial.analysis | {"min_days": 7})
    found = trial.results()
    assert (found.decision, found.checks["too_soon"]) == ("continue", True)
    assert ("too_soon" in found.why, found["analysis"]["decisions"][0]["days_left"]) == (True, 7)


def test_a_clean_winner_ships_with_no_check_once_min_days_have_passed(each_adapter):
    found = winner(each_adapter, analysis={"min_days": 7})[0].results()
    assert (found.decision, found["analysis"]["checks"]) == ("ship", [])


def test_follow_up_days_let_a_long_window_pass(each_adapter):
    trial = Trial(each_adapter, RETURNED, {"primary": "returned"}, start_at=ago(41), end_at=ago(30))
    a, b = trial.both(1000, at=ago(35))
    trial.both(7, at=ago(29))
    trial.track("visit", a[:100] + b[:200], at=ago(25))
    found = trial.results()
    assert (found.decision, found.checks) == ("inconclusive", {"window_too_long": False})
    assert "Set follow_up_days to 14" in found.message("window_too_long")
    trial.patch(analysis=trial.analysis | {"follow_up_days": 14})
    found = trial.results()
    assert (found.decision, found.means()) == ("ship", pytest.approx([0.1, 0.2]))
    assert "window_too_long" not in found.checks


def test_a_follow_up_goes_on_after_completion_until_a_winner_is_served(each_adapter):
    trial = Trial(each_adapter, BOUGHT, {"primary": "bought", "follow_up_days": 7})
    a, _ = trial.both(10)
    trial.patch(status="completed")
    trial.track("purchase", a[:1], at=ago())
    assert (trial.results().decision, trial.results().means()) == ("continue", [0.1, 0])
    trial.patch(winner="b")
    trial.patch(winner=None)
    trial.track("purchase", a, at=ago())
    assert (trial.results().decision, trial.results().means()) == ("inconclusive", [0.1, 0])


@pytest.mark.parametrize(("one_look", "decision"), [(False, "inconclusive"), (True, "ship")])
def test_one_look_judges_at_5_percent(on_memory, one_look, decision):
    analysis = {"primary": "bought", "one_look": one_look}
    trial = Trial(on_memory, BOUGHT, analysis, status="completed")
    a, b = trial.both(1000)
    trial.track("purchase", a[:100] + b[:129])
    found = trial.results()
    effect = found.effect()
    z = (effect["interval"][1] - effect["difference"]) / effect["standard_error"]
    assert (found.decision, z == pytest.approx(1.959964)) == (decision, one_look)


@pytest.mark.parametrize("look", [{"one_look": True}, {"plan": {"units": 9, "decide_at": ago(1)}}])
def test_a_low_p_for_the_split_voids_a_last_look(on_memory, look):
    trial = Trial(on_memory, BOUGHT, {"primary": "bought"} | look, status="completed")
    a, b = trial.expose("a", 2110), trial.expose("b", 1890)
    trial.track("purchase", a[:200] + b[:400])
    found = trial.results()
    assert (found["srm"]["proven"], found.decision) == (False, "invalid")
    assert all("these results cannot be trusted" in " ".join(t.split()) for t in trial.shown())


@pytest.mark.parametrize(("orders", "is_hopeless"), [((200, 185), True), ((200, 230), False)])
def test_a_plan_says_when_a_win_has_become_unlikely(on_memory, orders, is_hopeless):
    plan = {"units": 6000, "decide_at": ago(-4.5)}
    trial = Trial(on_memory, BOUGHT, {"primary": "bought", "plan": plan})
    a, b = trial.both(2000)
    trial.track("purchase", a[: orders[0]] + b[: orders[1]])
    found = trial.results()
    assert found.checks == ({"unlikely_to_win": False} if is_hopeless else {})
    assert (found.decision, found["analysis"]["decisions"][0]["days_left"]) == ("continue", 5)


def test_days_left_is_when_the_same_pace_would_bring_a_ship(on_memory):
    def results(days):
        trial = Trial(on_memory, BOUGHT, {"primary": "bought"})
        a, b = trial.both(100 * days, at=ago(days))
        trial.track("purchase", a[: 10 * days] + b[: 13 * days], at=ago(1))
        return trial.results()

    left = results(10)["analysis"]["decisions"][0]["days_left"]
    assert [results(10 + days).decision for days in (left - 1, left)] == ["continue", "ship"]


@pytest.mark.slow
@pytest.mark.parametrize("events", ["postgres", "clickhouse"])
def test_a_result_whose_outcomes_have_expired_is_invalid(request, database_url, events):
    env = TOKENS | {"SORTITION_DATABASE_URL": database_url}
    if events == "clickhouse":
        env["SORTITION_CLICKHOUSE_URL"] = request.getfixturevalue("clickhouse").new_database()
    with Sortition(env) as service:
        trial = Trial(service, BOUGHT, {"primary": "bought"})
        a, b = trial.both(4000, at=ago(45))
        trial.track("purchase", a[:1000] + b[:400], at=ago(40))
        trial.track("purchase", a[-200:] + b[-400:], at=ago(10))
        recent, _, _ = winner(service)
        imported = Trial(service, BOUGHT, {"primary": "bought"})
        a, b = imported.both(1000, at=ago(45))
        bought = [{"unit_id": u, "metric": imported.own("purchase")} for u in a[:100] + b[:200]]
        service.record(imported.name, "conversions", bought)
        assert trial.results().decision == "stop"
        with Sortition(env | {"SORTITION_EVENT_RETENTION_DAYS": "30"}, command="worker"):
            eventually(lambda: trial.results().means() == pytest.approx([0.05, 0.1]))
        assert [
            (each.decision, each.checks) for each in map(Trial.results, (trial, recent, imported))
        ] == [
            ("invalid", {"events_expired": True}),
            ("ship", {"events_expired": False}),
            ("ship", {}),
        ]


def test_a_test_that_was_scheduled_for_min_days_can_ship(on_memory):
    analysis = {"primary": "bought", "min_days": 7}
    found = winner(on_memory, analysis=analysis, start_at=ago(10.1), end_at=ago(3.1))[0].results()
    assert (found.decision, found.checks) == ("ship", {})


def test_a_follow_up_does_not_count_toward_min_days(on_memory):
    analysis = {"min_days": 7, "follow_up_days": 9}
    found = winner(on_memory, analysis=analysis, end_at=ago(9.9))[0].results()
    assert (found.decision, found.checks) == ("inconclusive", {"too_soon": True})


def test_a_variant_that_is_added_later_waits_for_min_days_of_its_own(on_memory):
    trial, _, _ = winner(on_memory, analysis={"min_days": 7})
    trial.patch(variants=variants(0.4, 0.2, 0.4))
    a, _, c = (trial.expose(v, n, ago()) for v, n in (("a", 1000), ("b", 500), ("c", 1000)))
    trial.track("purchase", a[:100] + c[:300], at=ago())
    [check] = trial.results()["analysis"]["checks"]
    assert (check["name"], check["variant"]) == ("too_soon", "c")


def test_units_that_come_after_the_final_look_do_not_void_it(on_memory):
    trial, _, _ = winner(on_memory, analysis={"plan": {"units": 2000, "decide_at": ago(1)}})
    trial.expose("a", 170, ago())
    assert trial.results()["srm"]["mismatch"]
    assert all("Ship b" in text and "cannot be trusted" not in text for text in trial.shown())


@pytest.mark.parametrize(
    ("fields", "advice"),
    [
        ({"end_at": ago(-9)}, "keep the experiment running"),
        ({"end_at": ago(-1)}, "set to end before then"),
        ({"end_at": ago(1)}, "run it again for longer"),
        ({"status": "completed"}, "imported without its times"),
    ],
)
def test_too_soon_gives_advice_that_can_be_followed(on_memory, fields, advice):
    trial, _, _ = winner(on_memory, analysis={"min_days": 14}, units=10, **fields)
    assert advice in trial.results().message("too_soon")
