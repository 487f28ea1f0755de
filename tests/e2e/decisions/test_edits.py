"""An edit after the start is named, and does not rewrite what was decided."""

from functools import partial

import pytest

from tests.support.experiments import variants
from tests.support.trials import REVENUE, Trial, ago, winner


def test_leaving_out_the_best_customers_after_the_final_look_is_told(each_adapter):
    plan = {"units": 2000, "decide_at": ago(1)}
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue", "plan": plan})
    a, b = trial.both(1000)
    for units in (a, b):
        trial.track("purchase", units[:300], lambda n: 200 if n < 30 else 20)
    assert trial.results().checks == {}
    trial.patch(excluded=a[:30])
    found = trial.results()
    assert (found.decision, found["analysis"]["changed_after_start"]) == ("ship", True)
    assert "a change to the field excluded." in found.message("changed_after_start")


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (lambda t, a: {"overrides": {a[0]: "a"}}, "the field overrides"),
        (lambda t, a: {"start_at": ago(-1)}, "the field start_at"),
        (lambda t, a: {"end_at": ago(1)}, "the field end_at"),
        (
            lambda t, a: {"analysis": t.analysis | {"follow_up_days": 1}},
            "the field analysis.follow_up_days",
        ),
        (
            lambda t, a: {"variants": variants(0.5, 0.5, config={"x": 1})},
            "the field variants[0].config",
        ),
        (lambda t, a: {"overrides": {"tester": "b"}, "traffic": 0.5, "description": "d"}, None),
        (lambda t, a: {"status": "completed", "winner": "b"}, None),
    ],
)
def test_each_edit_that_can_change_a_result_is_named(on_memory, edit, named):
    trial, a, _ = winner(on_memory, units=10, config_format="plain")
    trial.patch(**edit(trial, a))
    found = trial.results()
    assert found["analysis"]["changed_after_start"] is bool(named)
    assert named in found.message("changed_after_start") if named else found.checks == {}


@pytest.mark.parametrize(
    ("status", "fields", "field"),
    [
        ("active", {"min_days": -1}, "min_days"),
        ("active", {"min_days": "7"}, "min_days"),
        ("active", {"follow_up_days": 366}, "follow_up_days"),
        ("active", {"follow_up_days": True}, "follow_up_days"),
        ("completed", {"one_look": "yes"}, "one_look"),
        ("completed", {"one_look": True, "plan": {"units": 9, "decide_at": ago()}}, "one_look"),
        ("active", {"one_look": True}, "one_look"),
        ("draft", {"one_look": True}, "one_look"),
    ],
)
def test_a_bad_value_in_the_analysis_is_refused_by_name(on_memory, status, fields, field):
    trial, _, _ = winner(on_memory, units=10)
    document = {"name": "refused", "status": status, "variants": variants(0.5, 0.5)}
    refused = on_memory.api(
        "POST", "experiments", document | {"analysis": trial.analysis | fields}, 400
    )
    assert [fault["field"] for fault in refused["details"]] == [f"analysis.{field}"]


def test_an_experiment_that_was_watched_cannot_be_given_one_look(on_memory):
    trial, _, _ = winner(on_memory, units=10)
    one_look = trial.analysis | {"one_look": True}
    trial.patch(400, status="completed", analysis=one_look)
    trial.patch(status="completed")
    trial.patch(400, analysis=one_look)


def test_the_decision_at_completion_outlasts_an_edit_of_its_metric(each_adapter):
    trial, _, _ = winner(each_adapter)
    assert trial.results()["analysis"]["at_completion"] is None
    trial.patch(status="completed")
    each_adapter.api("PATCH", f"metrics/{trial.own('bought')}", {"event": "another"})
    found = trial.results()
    [then] = found["analysis"]["at_completion"]
    assert (then["decision"], found.decision) == ("ship", "inconclusive")
    assert all(f"the decision was: Ship b: {then['why']}" in text for text in trial.shown())


def test_a_completed_result_is_renewed_after_late_data_or_an_erasure(each_adapter):
    trial, a, b = winner(each_adapter)
    trial.patch(status="completed")
    stored = partial(trial.results, "?max_age=3600")
    assert stored().means() == pytest.approx([0.1, 0.2])
    assert all("When the experiment was completed" not in text for text in trial.shown())

    trial.track("purchase", a[100:200])
    assert (stored().decision, stored().means()) == ("inconclusive", pytest.approx([0.2, 0.2]))
    late = {"unit_id": a[-1], "metric": trial.own("purchase"), "occurred_at": ago(1)}
    each_adapter.record(trial.name, "conversions", [late])
    assert stored().metric()["variants"][0]["converted_units"] == 201
    trial.expose("b", 1)
    assert stored()["variants"][1]["units"] == 1001
    each_adapter.api("DELETE", f"users/{b[0]}")
    assert stored()["variants"][1]["units"] == 1000
    assert stored()["analysis"]["at_completion"][0]["decision"] == "ship"


def test_saving_an_analysis_as_it_is_changes_nothing(either_store):
    trial, _, _ = winner(either_store, analysis={"min_days": 7, "follow_up_days": 0.5}, units=10)
    plain, _, _ = winner(either_store, units=10)
    for each in (trial, plain):
        assert each.patch(analysis=each.analysis)["revision"] == 1
        assert each.results().checks == {}
