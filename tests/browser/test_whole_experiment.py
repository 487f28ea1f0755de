"""A product manager's whole path, by keyboard, on an empty service. Only the app uses the API."""

import pytest
from playwright.sync_api import expect

from tests.browser.keyboard import fill, press, unfold
from tests.browser.usable import assert_usable
from tests.support.processes import scratch_folder
from tests.support.service import TOKENS, Sortition


@pytest.fixture(scope="module")
def service():
    with scratch_folder() as folder, Sortition(TOKENS, "--data-dir", folder) as running:
        yield running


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
        return service.variant("free_shipping", "unassigned", context={"country": "FR"})

    expect(page.get_by_text("/api/v1/assignments")).to_be_visible()
    assert_usable(page)

    # Metrics
    press(page, "Define a metric", "link")
    fill(page, {"Name": "bought", "Event": "purchase"})
    press(page, "Create the metric")
    expect(page.get_by_text("No event named purchase has been seen yet")).to_be_visible()
    press(page, "New metric", "link")
    fill(page, {"Name": "crashed", "Event": "crash", "Direction": "Lower is better"})
    press(page, "Create the metric")

    # Create, target and plan
    press(page, "Experiments", "link")
    press(page, "Create an experiment", "link")
    fill(page, {"Name": "free shipping", "Variant name": "banner", "Primary metric": "bought"})
    press(page, "Add a targeting condition")
    expect(page.get_by_label("Attribute")).to_be_focused()
    fill(page, {"Attribute": "country", "Value": "FR, DE"})
    press(page, "Add a guardrail metric")
    fill(page, {"Guardrail metric": "crashed", "Margin (%)": "80"})
    plan = {"Minimum detectable effect (%)": "50", "New users per day": "150"}
    fill(page, plan | {"Current rate (%)": "10"})
    press(page, "Calculate sample size")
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
    expect(page.get_by_text("Who is affected: Only users not yet assigned")).to_be_visible()
    assert_usable(page)
    press(page, "Save changes")
    play_the_app(service)

    # Look up users
    press(page, "Look up a user", "link")
    fill(page, {"Id": "7"})
    press(page, "Look up")
    row = page.get_by_role("row", name="free_shipping")
    expect(row).to_contain_text(f"Assigned to {service.variant('free_shipping', '7')}")
    fill(page, {"Id": "abroad", "Targeting attributes": "country = US"})
    press(page, "Look up")
    expect(row).to_contain_text("country is one of FR, DE, IT (it is US)")

    # Decide, ship, roll back, archive
    press(page, "free_shipping", "link")
    press(page, "Refresh")
    expect(page.get_by_role("listitem").filter(has_text="too_soon")).to_contain_text("7 days")
    assert_usable(page)
    press(page, "Edit", "link")
    fill(page, {"Minimum duration (days)": "0"})
    press(page, "Review changes")
    press(page, "Save changes")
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
    unfold(page, "Roll back the winner")
    press(page, "Roll back")
    assert served() == "not_active"
    unfold(page, "Archive the experiment", confirm=True)
    press(page, "Archive")
    expect(page.get_by_role("heading", name="Ship banner")).to_be_visible()
    press(page, "Experiments", "link")
    press(page, "Search the archived experiments", "link")
    press(page, "free_shipping", "link")
    press(page, "Unarchive")

    entries = service.api("GET", "experiments/free_shipping/audit")["entries"]
    assert {entry["actor"] for entry in entries} == {"ada"}
    assert [[change["field"] for change in entry["changes"]] for entry in entries[1:]] == [
        ["status"], ["targeting"], ["analysis"], ["status", "winner"], ["winner"], ["winner"],
        ["archived"], ["archived"],
    ]  # fmt: skip
