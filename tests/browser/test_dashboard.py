"""The dashboard in a real Chromium."""

from urllib.parse import quote

import pytest
from playwright.sync_api import expect

from domain.json_values import encode
from tests.browser.usable import assert_usable
from tests.support.awkward import AWKWARD, METRICS
from tests.support.processes import scratch_folder
from tests.support.service import TOKENS, Sortition


@pytest.fixture(scope="module")
def service():
    with scratch_folder() as folder, Sortition(TOKENS, "--demo", "--data-dir", folder) as running:
        yield running


def test_a_wrong_token_is_refused_and_signing_out_ends_the_session(page):
    assert page.evaluate("document.cookie") == ""
    page.get_by_role("button", name="Sign out").click()
    page.goto("/dashboard/enrollment")
    for token in ("client-secret", "admin-secret"):
        page.get_by_label("Token").fill(token)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("alert")).to_have_count(int(token != "admin-secret"))
    expect(page.get_by_role("heading", name="Off switch")).to_be_visible()


@pytest.mark.parametrize(
    ("name", "headline", "verdict"),
    [
        ("loyalty_points", "Ship points", "Better"),
        ("assistant_prompt", "Ship concise", "Better"),
        ("payment_form", "Stop rewritten", "Worse"),
        ("checkout_button", "No decision", "Higher than control"),
        ("onboarding_tour", "No decision", "No clear difference yet"),
        ("search_ranking", "These results cannot be trusted", "Invalid"),
    ],
)
def test_the_demo_leads_with_each_decision(page, name, headline, verdict):
    page.get_by_role("link", name=name).click()
    expect(page.get_by_role("heading", level=2).first).to_have_text(headline)
    expect(page.locator(".verdict").get_by_text(verdict).first).to_be_visible()
    expect(page.get_by_role("img", name="Confidence interval").first).to_be_visible()
    expect(page.get_by_role("img", name="The lift in").first).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(int(name in ("search_ranking", "payment_form")))


def test_colour_goes_by_better_and_worse_and_not_by_higher_and_lower(page):
    def colour(name, verdict):
        page.goto(f"/dashboard/experiments/{name}")
        badge = page.locator(".verdict").get_by_text(verdict).first
        expect(page.locator("tr", has=page.get_by_text(verdict)).first).to_contain_text("+")
        return badge.evaluate("badge => getComputedStyle(badge).color")

    assert colour("loyalty_points", "Better") == "rgb(14, 107, 65)"
    assert colour("payment_form", "Worse") == "rgb(179, 38, 30)"
    assert colour("checkout_button", "Higher than control") == "rgb(92, 100, 120)"


def test_an_experiment_is_started_paused_resumed_ramped_and_completed(page, service):
    name = service.create(status="draft", allocations=(1, 0))
    page.goto(f"/dashboard/experiments/{name}")
    for button, status, answer in (
        ("Launch", "Active", "control"),
        ("Pause", "Paused", "not_active"),
        ("Resume", "Active", "control"),
    ):
        page.get_by_role("button", name=button).press("Enter")
        expect(page.get_by_role("heading", level=1)).to_contain_text(status)
        assert service.variant(name, "u1") == answer

    page.get_by_label("Traffic").fill("12.5")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Traffic: 100% → 12.5%")).to_be_visible()

    page.get_by_text("Complete the experiment").press("Enter")
    page.get_by_label("Variant to ship").select_option("treatment")
    page.get_by_role("checkbox").check()
    page.get_by_role("button", name="Complete").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Completed")
    assert service.variant(name, "u1") == "treatment"


def test_users_text_stays_text_on_every_page(page, service):
    text = """'"></textarea></option><img src=x><script>document.title = 'ran'</script>"""
    metric = {"name": "marked", "kind": "sum", "event": text, "where": {text: text}}
    service.api("POST", "metrics", metric, 201)
    name = service.create(
        description=text,
        config_format="plain",
        variants=[
            {"name": "<script>", "allocation": 0.5, "description": text},
            {"name": text, "allocation": 0.5, "config": {text: text}},
        ],
        layer={"name": text, "range": [0, 1]},
        targeting=[{"attribute": text, "op": "eq", "value": text}],
        analysis={"primary": "marked", "segments": [text]},
    )
    service.patch(name, overrides={f"{text}1": text}, excluded=[f"{text}2"], description=text * 2)
    seen = {"unit_id": text, "experiment": name, "variant": text, "attributes": {text: text}}
    did = {"unit_id": text, "name": text, "id": text, "properties": {text: text}}
    service.api("POST", "events", {"exposures": [seen], "events": [did]})
    service.record(name, "conversions", [{"user_id": text, "metric": text}])

    one, query = f"/dashboard/experiments/{name}", quote(text)
    for path in (
        f"/?search={query}",
        one,
        f"/dashboard/new?copy={name}",
        "/dashboard/metrics",
        "/dashboard/metrics/marked",
        f"/dashboard/users?id={query}&context={query}=1",
        f"/dashboard/plan?action=plan&metric={query}",
        f"{one}/edit",
    ):
        page.goto(path)
        assert "&lt;img src=x&gt;" in page.content()
        assert page.locator("script, main img").count() == 0, path

    page.get_by_label("Description", exact=True).press_sequentially("!")
    page.get_by_role("button", name="Review changes").click()
    assert page.locator("script, main img").count() == 0
    page.get_by_role("button", name="Save changes").click()
    expect(page.get_by_role("heading", name="History")).to_be_visible()
    [*_, entry] = service.api("GET", f"experiments/{name}/audit")["entries"]
    assert [change["field"] for change in entry["changes"]] == ["description"]


def test_chromium_saves_an_awkward_definition_unchanged(page, service):
    document = {"metrics": METRICS, "experiments": [AWKWARD | {"name": "awkward"}]}
    assert service.http.post("/api/v1/apply", content=encode(document)).status_code == 200
    page.goto("/dashboard/experiments/awkward/edit")
    page.get_by_label("Name", exact=True).press("Enter")
    expect(page.get_by_role("heading", name="History")).to_be_visible()
    assert service.api("GET", "experiments/awkward")["revision"] == 1


def test_the_off_switch_needs_a_confirmation(page, service):
    service.enroll("u1")
    page.get_by_role("link", name="Purchase history").click()
    page.get_by_text("Switch enrollment off for everyone").click()
    page.get_by_role("button", name="Revoke everyone").click()
    assert service.api("GET", "enrollments")["open"]
    page.get_by_role("checkbox").check()
    page.get_by_role("button", name="Revoke everyone").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Closed")
    assert service.enroll("u1").status_code == 403


@pytest.mark.parametrize(
    "path",
    [
        "/",
        "/?search=nothing",
        "/dashboard/new",
        "/dashboard/new-rollout",
        "/dashboard/experiments/image_cache",
        "/dashboard/metrics",
        "/dashboard/metrics/revenue",
        "/dashboard/plan?action=plan",
        "/dashboard/users?id=generated-loyalty_points-1",
        "/dashboard/enrollment",
        "/dashboard/experiments/loyalty_points",
        "/dashboard/experiments/loyalty_points/edit",
        "/dashboard/experiments/payment_form",
        "/dashboard/experiments/search_ranking",
        "/dashboard/experiments/assistant_prompt",
        "/dashboard/experiments/missing",
    ],
)
def test_a_page_is_usable_by_everyone(page, path):
    page.goto(path)
    assert_usable(page)


def test_a_viewer_is_offered_no_change(page):
    page.get_by_role("button", name="Sign out").click()
    assert_usable(page)
    page.get_by_label("Token").fill("viewer-secret")
    page.keyboard.press("Enter")
    page.get_by_role("link", name="loyalty_points").click()
    expect(page.get_by_role("heading", name="Ship points")).to_be_visible()
    expect(page.get_by_role("button")).to_have_text(["Sign out", "Refresh"])
    assert page.goto("/dashboard/users").status == 403


def test_a_flag_is_created_and_switched_off_in_one_click(page, service):
    page.get_by_role("link", name="Flags").click()
    expect(page.get_by_role("link", name="saved_carts")).to_be_visible()
    page.get_by_role("link", name="New flag").click()
    page.get_by_label("Name", exact=True).fill("dark_mode")
    page.get_by_role("button", name="Add a rule").click()
    expect(page.get_by_label("Share (%)")).to_be_focused()
    page.keyboard.type("25")
    page.get_by_role("button", name="Add a targeting condition").click()
    page.get_by_label("Attribute").fill("country")
    page.get_by_label("Value", exact=True).fill("FR, DE")
    assert_usable(page)
    page.get_by_label("Attribute").press("Enter")
    expect(page.get_by_text("25% of users whose country is one of FR, DE").first).to_be_visible()
    assert_usable(page)
    page.get_by_role("link", name="Flags").click()
    page.get_by_role("button", name="Turn off dark_mode").click()
    expect(page.get_by_role("button", name="Turn on dark_mode")).to_be_visible()
    assert service.api("GET", "flags/dark_mode")["enabled"] is False
    assert_usable(page)
