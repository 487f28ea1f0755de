"""The pages of metrics that read a property, subtract, convert, wait, or take a quantile."""

import re

import pytest

from tests.support.pages import Page
from tests.support.service import definition

LATENCY = {
    "name": "latency", "title": "<i>Wait</i>", "unit": "ms", "kind": "quantile", "quantile": 0.95,
    "event": "answer", "value_property": "latency_ms",
}  # fmt: skip


async def with_two_currencies(admin):
    page = await Page.open(admin, "/dashboard/new-metric")
    page = await (await page.press("add currency")).press("add currency")
    page.values |= {"name": "net", "kind": "sum", "event": "order", "subtract": "refund"}
    page.values |= {"window_days": "14", "after_days": "7"}
    page.values |= {"currency[0].code": "EUR", "currency[0].factor": "1"}
    page.values |= {"currency[1].code": "JPY", "currency[1].factor": "0.006"}
    return page


async def test_a_sum_from_the_form_is_stored_whole_and_described(admin):
    await (await with_two_currencies(admin)).press(typed={"value_property": "amount"})
    stored = (await admin.get("/api/v1/metrics/net")).json()
    assert (stored["currency"], stored["quantile"]) == ({"EUR": 1, "JPY": 0.006}, None)
    library = (await admin.get("/dashboard/metrics")).text
    assert (
        "The total amount of order events per user, minus that of refund events, converted from "
        "EUR and JPY at fixed rates, from 7 to 14 days after the exposure"
    ) in library
    assert "No event named refund" in library


@pytest.mark.parametrize(
    ("field", "typed"),
    [
        ("currency[1].code", {"currency[1].code": "eur"}),
        ("currency[1].code", {"currency[1].code": ""}),
        ("currency[1].factor", {"currency[1].factor": ""}),
        ("currency[1].factor", {"currency[1].factor": "0"}),
        ("subtract", {"subtract": "order"}),
        ("after_days", {"after_days": "14"}),
        ("title", {"title": "x" * 300}),
        ("quantile", {"kind": "quantile", "quantile": "0.95"}),
        ("quantile", {"kind": "quantile", "quantile": ""}),
    ],
)
async def test_an_error_stands_at_its_field(admin, field, typed):
    refused = await (await with_two_currencies(admin)).press(typed=typed)
    assert (refused.reply.status_code, refused.text.count('class="fault"')) == (400, 1)
    assert f'id="{field}-fault"' in refused.text
    assert typed.items() <= refused.values.items()


async def test_another_kind_drops_the_fields_that_it_has_no_use_for(admin):
    await (await with_two_currencies(admin)).press()
    fields = "quantile", "subtract", "currency", "baseline_days", "after_days"
    for kind, kept in (
        ("quantile", [0.95, None, None, None, 7]),
        ("rate", [None, None, None, 28, 7]),
    ):
        await (await Page.open(admin, "/dashboard/metrics/net")).press(typed={"kind": kind})
        stored = (await admin.get("/api/v1/metrics/net")).json()
        assert [stored[name] for name in fields] == kept


async def test_a_new_title_needs_no_review(admin):
    experiments = [definition("x", analysis={"primary": "latency"})]
    await admin.post("/api/v1/apply", json={"metrics": [LATENCY], "experiments": experiments})
    page = await Page.open(admin, "/dashboard/metrics/latency")
    assert (await page.press(typed={"title": "Latency"})).reply.status_code == 303


async def test_the_planner_says_that_it_cannot_plan_for_a_quantile(admin):
    await admin.post("/api/v1/metrics", json=LATENCY)
    asked = {"action": "plan", "planner.lift": "20", "planner.rate": "20"}
    refused = await admin.get("/dashboard/plan", params=asked | {"metric": "latency"})
    assert 'id="metric-fault"' in refused.text
    assert "Run the experiment without a plan" in refused.text
    planned = await admin.get("/dashboard/plan", params=asked | {"guardrail.metric": "latency"})
    assert "You need about 3,354 users" in planned.text
    assert "The guardrail latency is not in this plan" in planned.text


async def test_a_quantile_is_shown_by_its_title_and_in_its_unit_and_never_as_a_mean(admin):
    experiments = [definition("x", analysis={"primary": "latency", "segments": ["os"]})]
    await admin.post("/api/v1/apply", json={"metrics": [LATENCY], "experiments": experiments})
    seen = {"unit_id": 1, "experiment": "x", "variant": "control", "attributes": {"os": "ios"}}
    answer = {"unit_id": 1, "name": "answer", "id": 1, "properties": {"latency_ms": 840}}
    await admin.post("/api/v1/events", json={"exposures": [seen]})
    await admin.post("/api/v1/events", json={"events": [answer]})
    page = (await admin.get("/dashboard/experiments/x")).text
    assert "&lt;i&gt;Wait" in page
    assert "<i>" not in page
    assert "The p95 of latency_ms over all answer events" in page
    assert len(re.findall(r'data-label="p95" class="num"><bdi>8\d\d ms', page)) == 2
    assert not re.search(r"\bmeans?\b", page, re.IGNORECASE)
