"""Whether the page that is open can be used by keyboard, on a phone, and with a screen reader."""

from axe_playwright_python.sync_playwright import Axe

_CONTROLS = """() => {
    document.querySelectorAll("details").forEach(each => each.open = true);
    const controls = document.querySelectorAll("a, button, input, select, textarea, summary");
    window.unreached = new Set([...controls]
        .filter(each => each.checkVisibility() && !each.ariaHidden && !each.matches(":disabled")));
    document.addEventListener("focusin", event => unreached.delete(event.target));
    document.activeElement.blur();
    document.querySelector(".skip").focus();
    return unreached.size;
}"""


def assert_usable(page):
    size = page.viewport_size
    controls = page.evaluate(_CONTROLS)
    for _ in range(controls + 40):  # A date has a stop for each of its parts.
        if not page.evaluate("unreached.size"):
            break
        page.keyboard.press("Tab")
    assert page.evaluate("[...unreached].map(each => each.outerHTML)") == []

    for width, scheme in ((size["width"], "light"), (390, "dark")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme)
        assert page.evaluate("document.documentElement.scrollWidth") == width
        found = Axe().run(page).response["violations"]
        assert [(each["id"], each["nodes"][0]["html"]) for each in found] == []
    page.set_viewport_size(size)
    page.emulate_media(color_scheme="light")
    page.evaluate("document.querySelectorAll('details').forEach(each => each.open = false)")
