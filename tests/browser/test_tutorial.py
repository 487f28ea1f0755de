"""Follow the browser tutorial as it is written, against the demo that `make run` serves."""

import re
import subprocess
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.keyboard import fill, press, unfold
from tests.support.processes import scratch_folder
from tests.support.service import Sortition

TUTORIAL = Path(__file__).parents[2] / "docs/start/tutorial-browser.md"
# Every bold label must be on screen at that point of the tutorial. The reader clicks or ticks it
# if the word before it says so, and fills it in if the next cell of its table has a value.
STEP = re.compile(
    r"(?:(?P<verb>[Cc]lick|[Tt]ick) )?\*\*(?P<label>.+?)\*\*(?: \| `(?P<value>.+?)`)?"
    r"|(?P<paste>paste the first block)"
)


@pytest.fixture
def service():
    with scratch_folder() as folder, Sortition({}, "--demo", "--data-dir", folder) as running:
        yield running


def follow(page, verb, label, value, paste):
    if paste:
        commands = page.locator("section", has_text="For your developers").locator("pre").first
        subprocess.run(["bash", "-ec", commands.inner_text()], check=True, timeout=30)
        return
    shown = page.get_by_text(label, exact=True).filter(visible=True).first
    expect(shown).to_be_visible()
    if value:
        fill(page, {label: value})
    elif verb.lower() == "tick":
        page.get_by_role("checkbox", name=label, exact=True).check()
    elif verb and (tag := shown.evaluate("each => each.tagName")) == "SUMMARY":
        unfold(page, label)
    elif verb:
        press(page, label, "link" if tag == "A" else "button")


def test_the_tutorial_names_what_is_on_screen_and_does_what_it_says(browser, service):
    with browser.new_page(base_url=service.url) as page:
        page.goto("/")
        for step in STEP.findall(" ".join(TUTORIAL.read_text("utf-8").split())):
            follow(page, *step)

    created = service.api("GET", "experiments/one_page_checkout")
    assert (created["status"], created["analysis"]["primary"]) == ("active", "bought")
    assert created["analysis"]["plan"]["units"] == 3354
    assert sum(service.api("GET", "experiments/one_page_checkout/results")["srm"]["observed"]) == 1
    entries = service.api("GET", "experiments/loyalty_points/audit")["entries"]
    changes = [change for entry in entries[1:] for change in entry["changes"]]
    assert [change["after"] for change in changes] == ["completed", "points", None]
