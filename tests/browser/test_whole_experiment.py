"""A product manager's whole path, by keyboard, on an empty service. Only the app uses the API."""

import pytest
from playwright.sync_api import expect

from tests.browser.usable import assert_usable
from tests.support.processes import scratch_folder
from tests.support.service import TOKENS, Sortition


@pytest.fixture(scope="module")
def service():
    with scratch_folder() as folder, Sortition(TOKENS, "--data-dir", folder) as running:
        yield running


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=True).press("Enter")


def fill(page, fields):
    for label, value in fields.items():
        field = page.get_by_label(label, exact=True).last
        if field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)


def unfold(page, summary, confirm=False):
    page.get_by_text(summary, exact=True).press("Enter")
    if confirm:
        page.locator("details[open]").get_by_role("checkbox").press("Space")


def play_the_app(service):
    """With the variant, 3 in 10 buy and not 1. One in 5 crashes, whichever they have."""
    exposures, events, counts = [], [], {"control": 0, "banner": 0}
    for unit in map(str, range(1200)):
        variant = service.variant("free_shipping", unit, context={"country": "FR"})
        counts[variant] += 1
        exposures.append({"unit_id": unit, "experiment": "free_shipping", "variant": variant})
        names = ["purchase"] * (counts[variant] % 10 < (3 if variant == "banner" else 1))
        names += ["crash"] * (counts[variant] % 5 == 0)
        events += [{"unit_id": unit, "name": name, "id": 1} for name in names]
    service.api("POST", "events", {"exposures": exposures, "events": events})


def test_an_experiment_from_its_metrics_to_the_archive(page, service):
    def served():
        return service.variant("free_shipping", "newcomer", context={"country": "FR"})

    expect(page.get_by_text("/api/v1/assignments")).to_be_visible()
    assert_usable(page)

    # Metrics
    press(page, "Define a metric", "link")
    fill(page, {"Name": "bought", "Event": "purchase"})
    press(page, "Create the metric")
    expect(page.get_by_text("No event named purchase has been seen yet")).to_be_visible()
    press(page, "New metric", "link")
    fill(page, {"Name": "crashed", "Event": "crash", "Better when": "It is lower"})
    press(page, "Create the metric")

    # Create, target and plan
    press(page, "Experiments", "link")
    press(page, "Create an experiment", "link")
    fill(page, {"Name": "free shipping", "Variant name": "banner", "Primary metric": "bought"})
    press(page, "Add a condition")
    expect(page.get_by_label("Attribute")).to_be_focused()
    fill(page, {"Attribute": "country", "Value": "FR, DE"})
    press(page, "Add a guardrail")
    fill(page, {"Metric to protect": "crashed", "Harm you accept (%)": "80"})
    plan = {"Smallest change that matters (%)": "50", "Newcomers a day": "150"}
    fill(page, plan | {"Or a rate (%)": "10"})
    press(page, "Work out the size")
    expect(page.get_by_role("status")).to_contain_text("1,208 users, which takes 2 weeks")
    press(page, "Create the draft")
    expect(page.get_by_label("Name", exact=True)).to_have_attribute("aria-invalid", "true")
    assert_usable(page)
    fill(page, {"Name": "free_shipping"})
    press(page, "Create the draft")
    assert_usable(page)

    # Launch, and change it while it runs
    assert served() == "not_active"
    press(page, "Launch")
    expect(page.get_by_role("heading", name="Keep testing banner")).to_be_visible()
    press(page, "Edit", "link")
    fill(page, {"Value": "FR, DE, IT"})
    press(page, "Review changes")
    expect(page.get_by_text("Whom it affects: Only newcomers")).to_be_visible()
    assert_usable(page)
    press(page, "Make these changes")
    play_the_app(service)

    # Look up users
    press(page, "Look up a user", "link")
    fill(page, {"Id": "7"})
    press(page, "Look up")
    row = page.get_by_role("row", name="free_shipping")
    expect(row).to_contain_text(f"Was given {service.variant('free_shipping', '7')}")
    fill(page, {"Id": "abroad", "What their app sends": "country = US"})
    press(page, "Look up")
    expect(row).to_contain_text("country is one of FR, DE, IT (it is US)")

    # Decide, ship, withdraw, archive
    press(page, "free_shipping", "link")
    press(page, "Refresh")
    expect(page.get_by_role("listitem").filter(has_text="too_soon")).to_contain_text("7 days")
    assert_usable(page)
    press(page, "Edit", "link")
    fill(page, {"Minimum duration (days)": "0"})
    press(page, "Review changes")
    press(page, "Make these changes")
    press(page, "Refresh")
    expect(page.get_by_role("heading", level=2).first).to_have_text("Ship banner")
    expect(page.get_by_text("1,200 of 1,208 users")).to_be_visible()
    unfold(page, "Ship it", confirm=True)
    press(page, "Ship to everyone")
    assert served() == "banner"
    assert_usable(page)
    unfold(page, "Ship another variant instead")
    press(page, "Ship to everyone")
    assert served() == "control"
    unfold(page, "Withdraw the winner")
    press(page, "Withdraw")
    assert served() == "not_active"
    unfold(page, "Archive the experiment", confirm=True)
    press(page, "Archive")
    expect(page.get_by_role("heading", name="Ship banner")).to_be_visible()
    press(page, "Experiments", "link")
    press(page, "Look among the archived ones", "link")
    press(page, "free_shipping", "link")
    press(page, "Bring it back")

    entries = service.api("GET", "experiments/free_shipping/audit")["entries"]
    assert {entry["actor"] for entry in entries} == {"ada"}
    assert [[change["field"] for change in entry["changes"]] for entry in entries[1:]] == [
        ["status"], ["targeting"], ["analysis"], ["status", "winner"], ["winner"], ["winner"],
        ["archived"], ["archived"],
    ]  # fmt: skip
