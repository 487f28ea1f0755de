"""A roll-out is started, followed and edited in the dashboard."""

import pytest

from tests.support.pages import Page

API, PAGE = "/api/v1/experiments/cache", "/dashboard/experiments/cache"
TYPED = {"name": "cache", "analysis.guardrails[0].metric": "crashed"}


@pytest.fixture
async def form(admin):
    metric = {"name": "crashed", "kind": "rate", "event": "crash", "better": "lower"}
    assert (await admin.post("/api/v1/metrics", json=metric)).status_code == 201
    return await Page.open(admin, "/dashboard/new-rollout")


async def test_a_name_and_a_guardrail_start_one_that_apps_read_as_a_boolean(admin, form):
    assert (await form.press("start", TYPED)).reply.status_code == 303
    stored = (await admin.get(API)).json()
    assert (stored["status"], stored["traffic"]) == ("active", 0.02)
    assert stored["rollout"] == {"steps": [0.02, 0.1, 0.5, 1], "hold_hours": 24, "finish": True}
    assert [variant["config"] for variant in stored["variants"]] == [
        {"value": False},
        {"value": True},
    ]
    page = (await admin.get(PAGE)).text
    assert 'aria-current="step">2% now' in page
    assert "The roll-out is at step 1 of 4, with 2% of the traffic. It is waiting for" in page
    assert "Rolling out, at 2% of traffic" in (await admin.get("/")).text


async def test_enter_saves_a_draft_and_starts_nothing(admin, form):
    await form.press("save", TYPED)
    assert (await admin.get(API)).json()["status"] == "draft"
    assert 'aria-current="step"' not in (await Page.open(admin, PAGE)).text


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("rollout.steps", "10, 2"),
        ("rollout.steps", "2, lots"),
        ("rollout.steps", ""),
        ("rollout.hold_hours", "-1"),
        ("analysis.guardrails[0].metric", ""),
    ],
)
async def test_an_error_stands_at_its_field_and_nothing_is_created(admin, form, name, typed):
    page = await form.press("start", TYPED | {name: typed})
    assert page.reply.status_code == 400
    assert page.text.count('class="fault"') == 1
    assert f'id="{name}-fault"' in page.text
    assert (page.values["name"], page.values[name]) == ("cache", typed)
    assert (await admin.get(API)).status_code == 404


async def test_the_experiments_form_edits_the_steps_and_leaves_the_traffic(admin, form):
    await form.press("start", TYPED)
    await admin.patch(API, json={"traffic": 0.1})
    editor = await Page.open(admin, f"{PAGE}/edit")
    assert (await editor.press()).reply.status_code == 303
    review = await editor.press("save", {"rollout.steps": "2, 10, 25, 100"})
    assert "2%, 10%, 25%, 100%, each for 24 hours, then ships automatically" in review.text
    await review.press("confirm")
    stored = (await admin.get(API)).json()
    assert (stored["revision"], stored["traffic"]) == (3, 0.1)
    assert stored["rollout"]["steps"] == [0.02, 0.1, 0.25, 1]
