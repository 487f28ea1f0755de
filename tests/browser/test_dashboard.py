"""The dashboard in a real Chromium."""

import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.processes import scratch_folder
from tests.support.service import TOKENS, Sortition

SCRIPT = "<script>document.title = 'ran'</script>"


@pytest.fixture(scope="module")
def service():
    with scratch_folder() as folder, Sortition(TOKENS, "--demo", "--data-dir", folder) as running:
        yield running


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    assert chromium, "these tests need Chromium on the PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=chromium, args=["--disable-background-networking"]
        )


@pytest.fixture
def page(browser, service):
    """Signed in by keyboard. Nothing may come from another host, or break the security policy."""
    page = browser.new_page(base_url=service.url)
    urls, messages = [], []
    page.on("request", lambda request: urls.append(request.url))
    page.on("console", lambda message: messages.append(message.text))
    page.goto("/")
    expect(page.get_by_label("Admin token")).to_be_focused()
    page.keyboard.type("admin-secret\n")
    expect(page.get_by_role("heading", name="Experiments")).to_be_visible()
    yield page
    assert all(url.startswith(service.url) for url in urls)
    assert not [message for message in messages if "Content Security Policy" in message]
    page.close()


def test_a_wrong_token_is_refused_and_signing_out_ends_the_session(page):
    assert page.evaluate("document.cookie") == ""
    page.get_by_role("button", name="Sign out").click()
    page.goto("/dashboard/enrollment")
    for token in ("client-secret", "admin-secret"):
        page.get_by_label("Admin token").fill(token)
        page.get_by_role("button", name="Sign in").click()
        expect(page.get_by_role("alert")).to_have_count(int(token != "admin-secret"))
    expect(page.get_by_role("heading", name="Off switch")).to_be_visible()


@pytest.mark.parametrize(
    ("name", "verdict"),
    [
        ("checkout_button", "Higher than control"),
        ("onboarding_tour", "No clear difference yet"),
        ("search_ranking", "Invalid"),
    ],
)
def test_the_demo_shows_a_winner_an_undecided_experiment_and_a_mismatch(page, name, verdict):
    page.get_by_role("link", name=name).click()
    expect(page.get_by_text(verdict).first).to_be_visible()
    expect(page.get_by_role("img", name="95% interval").first).to_be_visible()
    expect(page.get_by_role("alert")).to_have_count(int(name == "search_ranking"))


def test_an_experiment_is_started_paused_resumed_ramped_and_completed(page, service):
    name = service.create(status="draft", allocations=(1, 0))
    page.goto(f"/dashboard/experiments/{name}")
    for button, status, answer in (
        ("Start", "Active", "control"),
        ("Pause", "Paused", "not_active"),
        ("Resume", "Active", "control"),
    ):
        page.get_by_role("button", name=button).press("Enter")
        expect(page.get_by_role("heading", level=1)).to_contain_text(status)
        assert service.variant(name, "u1") == answer

    page.get_by_label("Let in").fill("12.5")
    page.keyboard.press("Enter")
    expect(page.get_by_text("traffic: 1 → 0.125")).to_be_visible()

    page.get_by_text("Complete the experiment").press("Enter")
    page.get_by_label("Winner").select_option("treatment")
    page.get_by_role("checkbox").check()
    page.get_by_role("button", name="Complete").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Completed")
    assert service.variant(name, "u1") == "treatment"


def test_users_text_is_shown_as_text(page, service):
    variants = [
        {"name": "<script>", "allocation": 0.5},
        {"name": SCRIPT, "allocation": 0.5, "config": {"a": SCRIPT}},
    ]
    name = service.create(description=SCRIPT, config_format="plain", variants=variants)
    service.record(name, "exposures", [{"user_id": "u1", "variant": "<script>"}])
    service.record(name, "conversions", [{"user_id": "u1", "metric": '"><img src=x>'}])
    page.goto(f"/dashboard/experiments/{name}")
    expect(page.get_by_text("<script>", exact=True).first).to_be_visible()
    expect(page.get_by_role("heading", name='"><img src=x>')).to_be_visible()
    assert page.locator("script, main img").count() == 0


def test_the_off_switch_needs_a_confirmation(page, service):
    service.enroll("u1")
    page.get_by_role("link", name="Enrollment").click()
    page.get_by_text("Switch enrollment off").click()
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
        "/dashboard/enrollment",
        "/dashboard/experiments/checkout_button",
        "/dashboard/experiments/assistant_prompt",
    ],
)
def test_no_page_is_wider_than_a_phone(page, path):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto(path)
    assert page.evaluate("document.documentElement.scrollWidth") == 340
