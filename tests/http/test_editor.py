"""The forms of experiments and metrics lose nothing, and change only what was changed."""

from html import unescape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.json_values import canonical, encode
from entrypoints.http.dashboard.editing import typed
from tests.support.awkward import AWKWARD, METRICS
from tests.support.pages import Page
from tests.support.service import definition

API, EDIT = "/api/v1/experiments/x", "/dashboard/experiments/x/edit"


async def create(admin, document):
    body = encode({"metrics": METRICS, "experiments": [document]})
    assert (await admin.post("/api/v1/apply", content=body)).status_code == 200


async def last_change(admin, path=API):
    entry = (await admin.get(f"{path}/audit")).json()["entries"][-1]
    return entry["revision"], entry["actor"], [change["field"] for change in entry["changes"]]


@given(
    st.lists(
        st.text() | st.booleans() | st.integers(-(10**30), 10**30) | st.decimals(-9, 9, places=3)
    )
)
def test_any_list_of_values_is_read_as_it_is_shown(values):
    assert canonical(typed.scalars(typed.show_scalars(values))) == canonical(values)
    texts = [value for value in values if isinstance(value, str)]
    assert typed.words(typed.show_words(texts)) == texts


@pytest.mark.parametrize(
    "document",
    [
        AWKWARD,
        AWKWARD | {"status": "active"},
        AWKWARD | {"status": "completed", "winner": "<b>", "archived": True},
        definition("x", description="", allocations=(1,)),
        definition("x", excluded=[f"{n:0200}" for n in range(10_000)]),
        definition(
            "x",
            variants=[{"name": f"v{n}", "allocation": 0.01} for n in range(100)],
            targeting=[{"attribute": "a", "op": "ne", "value": n} for n in range(100)],
            overrides={f"u{n}": f"v{n % 100}" for n in range(1000)},
        ),
    ],
    ids=["draft", "active", "archived", "bare", "too long to show", "most rows"],
)
async def test_saving_an_experiment_unchanged_changes_nothing(admin, document):
    await create(admin, document)
    assert (await (await Page.open(admin, EDIT)).press()).reply.status_code == 303
    assert (await admin.get(API)).json()["revision"] == 1


async def test_a_change_leaves_the_rest_of_its_section_exactly_as_it_was(admin):
    await create(admin, AWKWARD)
    before = (await admin.get(API)).json()
    edits = {
        "variants[2].description": "new",
        "targeting[4].value": "2.20",
        "layer.range.from": "0",
        "analysis.guardrails[0].margin": "10%",
    }
    assert (await (await Page.open(admin, EDIT)).press(typed=edits)).reply.status_code == 303

    before["variants"][0]["description"] = None
    before["variants"][2]["description"] = "new"
    before["targeting"][4]["value"] = "2.20"
    before["layer"]["range"][0] = 0
    before["analysis"]["guardrails"][0]["margin"] = 0.1
    after = (await admin.get(API)).json()
    assert canonical(after | {"updated_at": 0}) == canonical(
        before | {"updated_at": 0, "revision": 2}
    )
    assert (await last_change(admin))[1] == "ada"


async def test_a_copy_has_all_but_the_ids_and_dates(admin):
    long = [f"{n:0200}" for n in range(3000)]
    await create(admin, AWKWARD | {"status": "completed", "winner": "c", "excluded": long})
    assert (await (await Page.open(admin, "/dashboard/new?copy=x")).press()).reply.is_redirect
    source, copy = [(await admin.get(path)).json() for path in (API, f"{API}_2")]
    for name in ("description", "traffic", "layer", "targeting", "overrides", "excluded"):
        assert canonical(copy[name]) == canonical(source[name])
    assert copy["analysis"] == source["analysis"] | {"plan": None}
    assert (copy["status"], copy["winner"], copy["start_at"]) == ("draft", None, None)
    assert copy["variants"][2]["id"] != source["variants"][2]["id"]


async def test_every_fault_stands_beside_its_field_and_nothing_typed_is_lost(admin):
    page = await (await Page.open(admin, "/dashboard/new")).press("add targeting")
    wrong = {
        "name": "no spaces",
        "traffic": "half",
        "variants[0].config": "{",
        "variants[1].name": "control",
        "variants[1].overrides": "null",
        "targeting[0].attribute": "v",
        "targeting[0].op": "version_gte",
        "targeting[0].value": "2.x",
        "layer.range.to": "101",
        "end_at": "soon",
    }
    refused = await page.press(typed=wrong | {"variants[0].allocation": "40"})
    assert refused.reply.status_code == 400
    assert wrong.items() <= refused.values.items()
    for name in (wrong.keys() - {"targeting[0].attribute", "targeting[0].op"}) | {"variants"}:
        assert f'id="{name}-fault"' in refused.text
    assert "add up to 90%" in refused.text
    assert (await admin.get("/api/v1/experiments")).json()["experiments"] == []


async def test_a_running_experiment_changes_only_as_it_was_reviewed(admin):
    await create(admin, definition("x"))
    review = await (await Page.open(admin, EDIT)).press(typed={"traffic": "20"})
    assert "100%</bdi> → <bdi>20%" in review.text
    assert "Only users not yet assigned are affected" in review.text

    again = await review.press("confirm", {"name": "y"})
    assert "asks by the old name" in again.text
    assert (await admin.get(API)).json()["revision"] == 1
    await (await again.press(typed={"name": "x"})).press("confirm")
    assert await last_change(admin) == (2, "ada", ["traffic"])


async def test_two_peoples_edits_never_overwrite_each_other(admin):
    await create(admin, definition("x", status="draft"))
    mine, clashing = await Page.open(admin, EDIT), await Page.open(admin, EDIT)
    await admin.patch(API, json={"traffic": 0.3})

    warned = await mine.press(typed={"description": "mine"})
    assert (warned.reply.status_code, warned.values["traffic"]) == (412, "30")
    await warned.press()
    saved = (await admin.get(API)).json()
    assert (saved["traffic"], saved["description"]) == (0.3, "mine")

    warned = await clashing.press(typed={"traffic": "70"})
    assert "You both changed: Traffic." in warned.text
    assert (warned.values["traffic"], warned.values["description"]) == ("70", "mine")
    assert (await admin.get(API)).json() == saved


async def test_edits_of_different_parts_of_one_section_are_both_kept(admin):
    await create(admin, written := definition("x", status="draft", analysis={"primary": "spent"}))
    mine = await Page.open(admin, EDIT)
    theirs = {"primary": "spent", "guardrails": [{"metric": "bought"}]}
    variants = [v | {"allocation": a} for v, a in zip(written["variants"], (0.9, 0.1), strict=True)]
    await admin.patch(API, json={"analysis": theirs, "variants": variants})

    warned = await mine.press(typed={"analysis.segments": "os", "variants[1].description": "new"})
    assert "You both changed" not in warned.text
    await warned.press()
    saved = (await admin.get(API)).json()
    assert (len(saved["analysis"]["guardrails"]), saved["analysis"]["segments"]) == (1, ["os"])
    assert [saved["variants"][1][name] for name in ("allocation", "description")] == [0.1, "new"]

    mine = await (await Page.open(admin, EDIT)).press("remove variants[0]")
    await admin.patch(API, json={"overrides": {"qa": "control"}})
    warned = await mine.press()
    assert "You both changed: Variants." in warned.text
    assert warned.values["variants[0].overrides"] == ""


async def test_a_draft_or_a_metric_is_deleted_only_as_it_was_seen(admin):
    await create(admin, definition("x", status="draft"))
    metric, draft = await Page.open(admin, "/dashboard/metrics/some"), "/dashboard/experiments/x"
    await admin.patch("/api/v1/metrics/some", json={"event": "other"})
    assert (warned := await metric.press("delete")).reply.status_code == 412
    assert (await warned.press("delete")).reply.status_code == 303

    form = {"action": "delete", "confirm": "yes", "_csrf_token": metric.values["_csrf_token"]}
    for revision, status in ((2, 412), (1, 303), (1, 404)):
        assert (await admin.post(draft, data=form | {"revision": revision})).status_code == status


async def test_the_plan_allows_for_the_split_and_the_metrics_window(admin):
    await admin.post("/api/v1/metrics", json=METRICS[0] | {"window_days": 7})
    asked = {"planner.lift": "10", "planner.rate": "10", "planner.units_per_day": "4,000"}
    page = await Page.open(admin, "/dashboard/new")
    planned = await page.press("plan", asked | {"analysis.primary": "bought"})
    assert "30,180 users, which takes 3 weeks" in planned.text
    assert planned.values["analysis.plan.units"] == "30180"
    uneven = {"variants[0].allocation": "90", "variants[1].allocation": "10"}
    assert (await planned.press("plan", uneven)).values["analysis.plan.units"] == "83832"


@pytest.mark.parametrize("name", [metric["name"] for metric in METRICS])
async def test_saving_a_metric_unchanged_changes_nothing(admin, name):
    await create(admin, AWKWARD)
    page, path = await Page.open(admin, f"/dashboard/metrics/{name}"), f"/api/v1/metrics/{name}"
    assert (await page.press()).reply.status_code == 303
    assert (await admin.get(path)).json()["revision"] == 1
    better = "higher" if page.values["better"] == "lower" else "lower"
    await page.press(typed={"better": better})
    assert await last_change(admin, path) == (2, "ada", ["better"])


async def test_a_metric_in_use_changes_after_a_review_and_over_nobodys_edit(admin):
    await create(admin, AWKWARD | {"status": "active"})
    page, path = await Page.open(admin, "/dashboard/metrics/spent"), "/api/v1/metrics/spent"
    review = await page.press(typed={"kind": "rate"})
    assert "their decisions may change" in review.text
    await admin.patch(path, json={"senders": "backend"})

    warned = await review.press("confirm")
    assert (warned.reply.status_code, warned.values["senders"]) == (412, "backend")
    await (await warned.press()).press("confirm")
    assert await last_change(admin, path) == (3, "ada", ["kind"])


async def test_the_library_warns_of_an_event_that_was_never_seen(admin):
    await admin.post("/api/v1/events", json={"events": [{"unit_id": 1, "name": "buy", "id": 1}]})
    page = await Page.open(admin, "/dashboard/new-metric")
    assert '<option value="buy">' in page.text
    await page.press(typed={"name": "bought", "event": "Buy"})
    library = unescape((await admin.get("/dashboard/metrics")).text)
    assert "No event named Buy has been seen yet. Did you mean buy?" in library


async def test_a_part_of_a_ratio_shows_the_experiments_that_use_it(admin):
    parts = [{"name": kind, "kind": kind, "event": "buy"} for kind in ("sum", "count")]
    metrics = [*parts, {"name": "basket", "kind": "ratio", "of": "sum", "per": "count"}]
    experiments = [definition("by_basket", analysis={"primary": "basket"})]
    await admin.post("/api/v1/apply", json={"metrics": metrics, "experiments": experiments})
    assert "by_basket" in (await admin.get("/dashboard/metrics/count")).text


async def test_the_planner_names_what_a_guardrail_needs_or_why_it_cannot_say(admin):
    await admin.post("/api/v1/apply", json={"metrics": METRICS})
    asked = {"planner.lift": "20", "planner.rate": "20"}
    page = await admin.get(
        "/dashboard/plan", params=asked | {"action": "plan", "guardrail.rate": 3}
    )
    assert "Guardrail 1 needs 455,9" in page.text
    form = await (await Page.open(admin, "/dashboard/new")).press("add analysis.guardrails")
    planned = await form.press("plan", asked | {"analysis.guardrails[0].metric": "bought"})
    assert planned.values["analysis.plan.units"] == "3354"
    assert (
        "The guardrail bought is not in this plan, because its metric has too little"
        in planned.text
    )


async def test_a_new_experiment_from_the_form_runs_for_at_least_a_week(admin):
    await admin.post("/api/v1/apply", json={"metrics": METRICS})
    page = await Page.open(admin, "/dashboard/new")
    typed = {"name": "new", "analysis.primary": "bought", "analysis.follow_up_days": "400"}
    refused = await page.press("save", typed)
    assert 'id="analysis.follow_up_days-fault"' in refused.text
    await refused.press("save", {"analysis.follow_up_days": "3"})
    analysis = (await admin.get("/api/v1/experiments/new")).json()["analysis"]
    assert (analysis["min_days"], analysis["follow_up_days"]) == (7, 3)


async def test_a_change_of_the_order_of_a_configs_keys_alone_is_saved(admin):
    variants = [{"name": "a", "allocation": 1, "config": {"label": 1, "why": 2}}]
    await create(admin, definition("x", status="draft", config_format="plain", variants=variants))
    page = await Page.open(admin, EDIT)
    await page.press(typed={"variants[0].config": '{"why": 2, "label": 1}'})
    assert await last_change(admin) == (2, "ada", ["variants[0].config"])
    assert list((await admin.get(API)).json()["variants"][0]["config"]) == ["why", "label"]
