"""A plan says what its guardrails need, and can measure today's figures by itself."""

import pytest

from tests.support.trials import BOUGHT, Trial, ago, winner

CRASHED = {"crashed": {"kind": "rate", "event": "crash", "better": "lower"}}


def test_a_plan_says_what_a_guardrail_needs(on_memory):
    def plan(margin):
        guardrails = [{"mean": 0.5, "margin": 0.5}, {"mean": 0.03, "margin": margin}]
        return on_memory.api("POST", "plan", {"lift": 0.2, "mean": 0.2, "guardrails": guardrails})

    found = plan(0.05)
    easy, hard = found["guardrails"]
    needed = 2.89537**2 * 0.03 * 0.97 * (2 + 2 * 1.05**2) / (0.05 * 0.03) ** 2
    assert (found["units"], hard["units"]) == (3354, pytest.approx(needed, rel=1e-5))
    assert easy["units"] < found["units"]
    assert plan(hard["reachable_margin"])["guardrails"][1]["units"] == pytest.approx(3354, abs=1)
    options = "--lift=0.2", "--mean=0.2", "--guardrail=0.5:0.5", "--guardrail=0.03:0.05"
    lines = on_memory.cli("plan", *options).stdout.splitlines()
    assert lines[1].startswith(f"Guardrail 2 needs {hard['units']:,} units")


def test_a_guardrail_is_measured_in_an_earlier_experiment(each_adapter):
    trial, a, b = winner(each_adapter, CRASHED)
    trial.track("crash", a[:30] + b)
    asked = {"lift": 0.2, "metric": trial.own("bought"), "like": trial.name}
    guardrails = [{"metric": trial.own("crashed")}, {"mean": 0.03}]
    measured, given = each_adapter.api("POST", "plan", asked | {"guardrails": guardrails})[
        "guardrails"
    ]
    assert measured["units"] == pytest.approx(given["units"], rel=0.01)


def test_a_metric_alone_is_measured_in_the_last_28_days(each_adapter):
    trial = Trial(each_adapter, BOUGHT, {"primary": "bought"})
    units, own = trial.units("a", 1400), {"unit_type": trial.name}
    trial.track("visit", units, at=ago(13.5), **own)
    trial.track("purchase", units[:140], at=ago(3), **own)
    trial.track("purchase", units + trial.units("a", 99), at=ago(29), **own)
    asked = {"lift": 0.1, "metric": trial.own("bought")} | own
    found = each_adapter.api("POST", "plan", asked)
    assert (found["mean"], found["units_per_day"]) == pytest.approx((0.1, 100))
    assert (found["units"], found["days"]) == (pytest.approx(30_180, rel=0.001), 308)
