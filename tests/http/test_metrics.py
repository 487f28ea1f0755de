from math import ceil

import pytest
from scipy import stats

from tests.support.service import definition

REVENUE = {"name": "revenue", "kind": "sum", "event": "purchase", "window_days": 14}
ORDERS = REVENUE | {"name": "orders", "kind": "count"}
BASKET = {"name": "basket", "kind": "ratio", "of": "revenue", "per": "orders"}
RECEIPTS = {"name": "receipts", "kind": "count", "event": "sortition.receipt"}
NEW = REVENUE | {"name": "new"}
P95 = {"name": "new", "kind": "quantile", "event": "reply", "quantile": 0.95}


@pytest.fixture
async def api(admin):
    async def call(method, path, body=None, expect=200):
        reply = await admin.request(method, f"/api/v1/{path}", json=body)
        assert reply.status_code == expect, reply.text
        return reply.json() if reply.content else None

    await call("POST", "apply", {"metrics": [BASKET, REVENUE, ORDERS, RECEIPTS]})
    return call


def fields(reply):
    return [fault["field"] for fault in reply["details"]]


async def test_a_metric_is_created_changed_deleted_and_audited(api):
    created = await api("POST", "metrics", NEW, 201)
    assert (created["cap"], created["baseline_days"]) == ({"percentile": 0.99}, 28)
    await api("POST", "metrics", NEW, 409)
    assert (await api("PATCH", "metrics/new", {"cap": None}))["cap"] is None
    assert (await api("PATCH", "metrics/new", {"window_days": None}))["cap"] is None
    assert (await api("PATCH", "metrics/orders", {"kind": "rate"}))["cap"] is None
    await api("PATCH", "metrics/new", {"name": "other"}, 409)
    await api("DELETE", "metrics/new", expect=204)
    await api("GET", "metrics/new", expect=404)
    entries = (await api("GET", "metrics/new/audit"))["entries"]
    assert [e["action"] for e in entries] == ["created", "updated", "updated", "deleted"]
    assert len((await api("GET", "metrics"))["metrics"]) == 4


BAD_METRICS = [
    (NEW | {"kind": "mean"}, "kind"),
    (NEW | {"event": None}, "event"),
    (NEW | {"of": "orders"}, "of"),
    (NEW | {"kind": "rate", "cap": {"value": 1}}, "cap"),
    (NEW | {"cap": {"value": 1, "percentile": 0.9}}, "cap"),
    (NEW | {"cap": {"percentile": 99}}, "cap.percentile"),
    (NEW | {"baseline_days": 366}, "baseline_days"),
    (NEW | {"window_days": 0}, "window_days"),
    (NEW | {"where": {"channel": []}}, "where.channel"),
    (NEW | {"where": {"channel": {"a": 1}}}, "where.channel"),
    (NEW | {"covariates": ["nothing"]}, "covariates[0]"),
    (NEW | {"covariates": ["new"]}, "covariates[0]"),
    (NEW | {"covariates": list("abcd")}, "covariates"),
    (BASKET | {"name": "new", "of": "basket"}, "of"),
    (BASKET | {"name": "new", "per": "receipts"}, "per"),
    (BASKET | {"name": "new", "per": None}, "per"),
    (BASKET | {"name": "new", "window_days": 14}, "window_days"),
    (BASKET | {"name": "new", "after_days": 1}, "after_days"),
    (BASKET | {"name": "new", "quantile": 0.5}, "quantile"),
    (NEW | {"value_property": 3}, "value_property"),
    (NEW | {"subtract": "purchase"}, "subtract"),
    (NEW | {"kind": "count", "subtract": "refund"}, "subtract"),
    (NEW | {"kind": "rate", "currency": {"EUR": 1}}, "currency"),
    (NEW | {"currency": "EUR"}, "currency"),
    (NEW | {"currency": {"EUR": 0}}, "currency.EUR"),
    (NEW | {"currency": {"EUR": 1, "eur": 2}}, "currency.eur"),
    (NEW | {"after_days": 14}, "after_days"),
    (NEW | {"quantile": 0.5}, "quantile"),
    (NEW | {"title": " "}, "title"),
    (P95 | {"quantile": None}, "quantile"),
    (P95 | {"quantile": 95}, "quantile"),
    (P95 | {"cap": {"value": 1}}, "cap"),
    (P95 | {"baseline_days": 7}, "baseline_days"),
    (P95 | {"covariates": ["orders"]}, "covariates"),
]


async def test_a_bad_metric_names_its_field(api):
    for document, field in BAD_METRICS:
        assert fields(await api("POST", "metrics", document, 400)) == [field], document
        applied = await api("POST", "apply", {"metrics": [document]}, 400)
        assert fields(applied) == [f"metrics[0].{field}"], document


@pytest.mark.parametrize(
    ("analysis", "field"),
    [
        ({}, "primary"),
        ({"primary": "nothing"}, "primary"),
        ({"primary": "receipts"}, "primary"),
        ({"primary": "revenue", "secondary": ["revenue"]}, "secondary[0]"),
        ({"primary": "revenue", "guardrails": ["orders"]}, "guardrails[0]"),
        (
            {"primary": "revenue", "guardrails": [{"metric": "x", "margin": 0}]},
            "guardrails[0].metric",
        ),
        ({"primary": "revenue", "segments": ["a", "a"]}, "segments[1]"),
        ({"primary": "revenue", "plan": {"units": 10}}, "plan.decide_at"),
    ],
)
async def test_a_bad_analysis_names_its_field(api, analysis, field):
    refused = await api("POST", "experiments", definition(analysis=analysis), 400)
    assert fields(refused)[0] == f"analysis.{field}"


async def test_no_edit_of_a_metric_breaks_what_uses_it(api):
    await api("POST", "experiments", definition("x", analysis={"primary": "basket"}), 201)
    for name, user in (("basket", "experiment 'x'"), ("orders", "metric 'basket'")):
        assert user in (await api("DELETE", f"metrics/{name}", expect=409))["message"]
    for change, cause in (
        ({"window_days": 7}, "same window_days"),
        ({"covariates": ["basket"]}, "circular reference"),
        ({"covariates": ["receipts"]}, "enroll: true"),
    ):
        assert cause in (await api("PATCH", "metrics/orders", change, 400))["message"]
        applied = await api("POST", "apply", {"metrics": [ORDERS | change]}, 400)
        assert cause in applied["message"]

    enrolling = [v | {"enroll": True} for v in definition()["variants"]]
    await api("PATCH", "experiments/x", {"variants": enrolling})
    await api("PATCH", "metrics/orders", {"covariates": ["receipts"]})
    await api("PATCH", "experiments/x", {"variants": definition()["variants"]}, 400)


async def test_a_quantile_is_neither_part_of_a_ratio_nor_a_covariate(api):
    created = await api("POST", "metrics", P95, 201)
    assert (created["cap"], created["baseline_days"]) == (None, None)
    assert fields(await api("PATCH", "metrics/basket", {"per": "new"}, 400))[0] == "per"
    refused = await api("PATCH", "metrics/orders", {"covariates": ["new"]}, 400)
    assert "cannot be a covariate" in refused["message"]
    refused = await api("PATCH", "metrics/orders", {"kind": "quantile", "quantile": 0.5}, 400)
    assert "cannot be part of a ratio" in refused["message"]


async def test_apply_takes_metrics_and_experiments_together_or_not_at_all(api):
    experiment = definition("x", analysis={"primary": "new"})
    await api("POST", "apply", {"metrics": [NEW], "experiments": [experiment, {}]}, 400)
    await api("POST", "apply", {"metrics": [NEW], "experiments": [experiment], "dry_run": True})
    await api("GET", "metrics/new", expect=404)
    applied = await api("POST", "apply", {"metrics": [NEW, ORDERS], "experiments": [experiment]})
    assert [change["action"] for change in applied["metric_changes"]] == ["created", "unchanged"]


async def test_a_plan_gives_units_and_whole_weeks(api):
    planned = await api("POST", "plan", {"lift": 0.1, "mean": 0.1, "units_per_day": 4000})
    assert (planned["units"], planned["days"]) == (30_180, 14)
    uneven = {"lift": -0.05, "mean": 4, "standard_deviation": 10, "allocations": [0.8, 0.1, 0.1]}
    units = (stats.norm.isf(0.01) + stats.norm.ppf(0.9)) ** 2 * 100 * (1 / 0.8 + 1 / 0.1) / 0.2**2
    assert (await api("POST", "plan", uneven | {"power": 0.9}))["units"] == ceil(units)
    nearly_even = {"lift": 0.1, "mean": 0.1, "allocations": [0.5, 0.499]}  # An experiment may.
    assert (await api("POST", "plan", nearly_even))["units"] == pytest.approx(
        planned["units"], 0.01
    )


@pytest.mark.parametrize(
    ("request_", "field"),
    [
        ({"mean": 0.1, "lift": 0}, "lift"),
        ({"mean": 0.95}, "lift"),
        ({"mean": 5}, "standard_deviation"),
        ({}, "mean"),
        ({"metric": "revenue"}, "metric"),
        ({"like": "x"}, "metric"),
        ({"mean": 0.1, "guardrails": [{"margin": 0.1}]}, "guardrails[0].mean"),
        ({"mean": 0.1, "guardrails": [{"mean": 0.1, "margin": 0}]}, "guardrails[0].margin"),
        ({"mean": 0.1, "guardrails": [{"mean": 1e-8, "margin": 1e-4}]}, "guardrails[0].margin"),
        ({"mean": 0.1, "guardrails": [{"mean": 5}]}, "guardrails[0].standard_deviation"),
        ({"mean": 0.1, "guardrails": [{"mean": 0.1}, {"metric": "no"}]}, "guardrails[1].metric"),
        ({"mean": 0.1, "guardrails": [{"metric": "revenue"}]}, "guardrails[0].metric"),
        ({"mean": 0.1, "guardrails": [7]}, "guardrails[0]"),
        ({"metric": "nothing", "like": "x"}, "metric"),
        ({"metric": "revenue", "like": "x"}, "like"),
        ({"mean": 0.1, "allocations": [0.5, 0.4]}, "allocations"),
    ],
)
async def test_a_bad_plan_names_its_field(api, request_, field):
    await api("POST", "experiments", definition("x"), 201)
    assert fields(await api("POST", "plan", {"lift": 0.1} | request_, 400)) == [field]
