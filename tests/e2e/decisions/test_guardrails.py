"""A guardrail stops harm that reaches its margin, and tolerates harm that does not."""

import uuid
from datetime import datetime

import pytest

from tests.support.processes import eventually
from tests.support.service import MEMORY, PUBLIC, TOKENS, Sortition
from tests.support.trials import BOUGHT, Trial, ago, winner

LOAD_TIME = {"load_time": {"kind": "sum", "event": "load", "better": "lower"}}
CRASHED = {"crashed": {"kind": "rate", "event": "crash", "better": "lower"}}
CRASHES = {"crashes": {"kind": "count", "event": "crash", "better": "lower"}}


def guarded(metric, margin, **more):
    return {"guardrails": [{"metric": metric, "margin": margin, "pause": True}]} | more


@pytest.fixture(scope="module")
def watchful():
    with Sortition(TOKENS | MEMORY | {"SORTITION_ANALYSIS_SECONDS": "0.1"}) as service:
        yield service


def status_after_an_analysis(trial):
    """Wait until a worker has finished an analysis that began after all that was sent.

    It analyses only what has changed, so a bystander is assigned meanwhile. It stores the results
    before it applies the guardrails, so it is known to be done only once the next are stored.
    """
    service, seen = trial.service, set()
    sent_by = datetime.fromisoformat(trial.results()["analysis"]["as_of"])

    def status():
        return service.api("GET", f"experiments/{trial.name}")["status"]

    def has_been_analysed():
        service.variant(trial.name, uuid.uuid4().hex)
        as_of = datetime.fromisoformat(trial.results("?max_age=3600")["analysis"]["as_of"])
        seen.update([as_of] if as_of > sent_by else [])
        return len(seen) >= 2 or status() != "active"

    eventually(has_been_analysed, 60)
    return status()


def slower_by(service, share):
    trial, a, b = winner(service, LOAD_TIME, guarded("load_time", 0.1))
    trial.track("load", a, lambda n: 95 + n % 11)
    trial.track("load", b, lambda n: (1 + share) * (95 + n % 11))
    return trial


def test_clear_harm_that_is_within_the_margin_ships(each_adapter):
    found = slower_by(each_adapter, 0.015).results()
    effect = found.effect(1)
    assert (found.decision, effect["verdict"], effect["shows_harm"]) == ("ship", "worse", False)
    assert 0.015 < effect["harm_bound"] < 0.025


def test_a_guardrail_pauses_only_for_harm_that_reaches_its_margin(watchful):
    assert status_after_an_analysis(slower_by(watchful, 0.015)) == "active"
    assert status_after_an_analysis(slower_by(watchful, 0.11)) == "paused"


def test_harm_just_under_the_margin_neither_stops_nor_ships(on_memory):
    found = slower_by(on_memory, 0.099).results()
    assert (found.decision, found.effect(1)["within_margin"]) == ("continue", False)


def test_a_large_plan_does_not_delay_a_stop(each_adapter):
    plan = {"units": 2_000_000, "decide_at": ago(-30)}
    trial = Trial(
        each_adapter, BOUGHT | CRASHES, guarded("crashes", 0.05, primary="bought", plan=plan)
    )
    a, b = trial.both(2000)
    trial.track("crash", a[:200] + b[:600])
    found = trial.results()
    assert (found.decision, found.effect(1)["shows_harm"]) == ("stop", True)
    assert found.effect(1)["interval"][0] > 0


def test_a_ratio_with_one_order_is_not_shown_to_be_within_its_margin(each_adapter):
    metrics = {
        "orders": {"kind": "count", "event": "order"},
        "refunds": {"kind": "count", "event": "refund"},
        "refund_rate": {"kind": "ratio", "of": "refunds", "per": "orders", "better": "lower"},
    }
    trial, a, b = winner(each_adapter, metrics, guarded("refund_rate", 0.05))
    trial.track("order", a[:500] + b[:1])
    trial.track("refund", a[:50])
    found = trial.results()
    assert (found.decision, found.effect(1)["within_margin"]) == ("continue", False)
    assert found.effect(1)["harm_bound"] is None


@pytest.mark.parametrize(("crashes", "is_within"), [((48, 52), False), ((100, 105), True)])
def test_the_verdict_on_a_margin_agrees_with_the_figure_shown(on_memory, crashes, is_within):
    trial, a, b = winner(on_memory, CRASHED, guarded("crashed", 1))
    trial.track("crash", a[: crashes[0]] + b[: crashes[1]])
    effect = trial.results().effect(1)
    assert effect["lift_interval"][1] < 1
    assert (effect["within_margin"], effect["harm_bound"] < 1) == (is_within, is_within)
    printed, page = trial.shown()
    assert all(f"up to {effect['harm_bound']:.1%} worse" in text for text in (printed, page))
    assert all(f'<line class="{mark}"' in page for mark in ("margin", "bound"))


def test_any_harm_to_a_control_of_0_exceeds_the_margin(on_memory):
    trial, _, b = winner(on_memory, CRASHED, guarded("crashed", 1))
    trial.track("crash", b[:40])
    found = trial.results()
    assert (found.decision, found.effect(1)["harm_bound"]) == ("stop", None)


def made_up_crashes(service):
    analysis = guarded("crashed", 0.05, primary="bought")
    trial = Trial(service, BOUGHT | CRASHED, analysis, anonymous=True)
    a, b = trial.both(2000)
    trial.track("crash", a[:20] + b[:20])
    before, made_up = trial.results(), trial.units("b", 100, "anon_")
    body = {
        "exposures": [{"unit_id": u, "experiment": trial.name, "variant": "b"} for u in made_up],
        "events": [{"unit_id": u, "name": trial.own("crash"), "id": 1} for u in made_up],
    }
    assert service.api("POST", "events", body, headers=PUBLIC)["accepted"] == 200
    return trial, before, made_up


def test_exposures_that_a_public_key_makes_up_change_nothing(each_adapter):
    trial, before, _ = made_up_crashes(each_adapter)
    found = trial.results()
    assert (found["variants"], found.metric(1)) == (before["variants"], before.metric(1))
    assert found["diagnostics"]["exposures_without_assignment"] == 100


def test_exposures_that_a_public_key_makes_up_pause_nothing(watchful):
    assert status_after_an_analysis(made_up_crashes(watchful)[0]) == "active"


def test_a_public_keys_exposure_counts_once_it_is_assigned_or_a_backend_sends_it(each_adapter):
    trial, _, (assigned, linked, confirmed, *_) = made_up_crashes(each_adapter)
    [user] = trial.units("b", 1)
    for unit in (assigned, user):
        each_adapter.variant(trial.name, unit)
    trial.log_in([linked], [user])
    trial.expose("a", [confirmed])
    found = trial.results()
    assert sum(variant["units"] for variant in found["variants"]) == 4003
    assert found["diagnostics"]["exposures_without_assignment"] == 97
