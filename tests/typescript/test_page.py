"""The packed client in Chromium's pages, against the real service."""

import json
import subprocess
import uuid

import pytest
from playwright.sync_api import expect

from tests.support.manual import PAGES, code_blocks
from tests.support.processes import eventually
from tests.support.proxy import Proxy
from tests.support.readmes import against
from tests.support.service import MEMORY, TOKENS, USER_TOKENS, Sortition, definition, user_token
from tests.typescript.shop import Shop, bundle

PAGE = """<!doctype html><script type="module">
import { Sortition } from "/dist/index.js";
window.dropped = [];
window.sortition = new Sortition("%s", {
  publicKey: "public-key", timeoutMs: 30000, flushIntervalMs: 600000,
  userToken: () => new Promise((resolve) => setTimeout(resolve, 20, window.token)),
  onDrop: ({ item }) => dropped.push(item), ...%s,
});
</script>"""
FILL_THE_STORAGE = """() => {
  localStorage.clear();
  for (let size = 2 ** 22, key = 0; size >= 1; ) {
    try { localStorage.setItem(key++, "x".repeat(size)); } catch { size /= 2; }
  }
}"""
GOOGLEBOT = (
    "Mozilla/5.0 AppleWebKit/537.36 (KHTML, like Gecko; compatible; Googlebot/2.1) "
    "Chrome/130.0.0.0 Safari/537.36"
)
CUBOT_PHONE = "Mozilla/5.0 (Linux; Android 10; CUBOT X30) Chrome/130.0.0.0 Mobile Safari/537.36"
# Chromium takes every name under `localhost` for the loopback address.
SUBDOMAINS = ("www.shop.localhost", "app.shop.localhost")


@pytest.fixture(scope="module")
def shop(app):
    with Shop(app) as running:
        yield running


@pytest.fixture(scope="module")
def service(shop):
    origins = ",".join([shop.url, *(f"http://{host}:{shop.port}" for host in SUBDOMAINS)])
    with Sortition(TOKENS | USER_TOKENS | MEMORY | {"SORTITION_CORS_ORIGINS": origins}) as running:
        yield running


@pytest.fixture
def new_browser(browser, shop, service):
    """Makes a browser with a storage of its own. No page may throw."""
    shop.page = PAGE % (service.url, "{}")
    contexts, errors = [], []

    def new_browser(**options):
        contexts.append(context := browser.new_context(**options))
        context.on("weberror", lambda error: errors.append(error.error))
        return context

    yield new_browser
    for context in contexts:
        context.close()
    assert errors == []


def load(page, url):
    page.goto(url)
    page.wait_for_function("window.sortition")
    return page


def variant(page, name):
    """Reads the variant, and sends its exposure."""
    found = page.evaluate("name => sortition.variant(name, 'own')", name)
    assert page.evaluate("sortition.flush()")
    return found


def visitor(page):
    return page.evaluate("sortition.anonymousId()")


def log_in(page, user):
    page.evaluate("token => { window.token = token; }", user_token(user))
    assert page.evaluate("user => sortition.identify(user)", user)


def exposures(service, name):
    return service.api("GET", f"experiments/{name}/ingestion")["exposures_total"]


def events(service, name):
    listed = service.api("GET", "events")["events"]
    return sum(each["count"] for each in listed if each["name"] == name)


@pytest.mark.parametrize("user", [None, "ann"])
def test_a_page_that_is_left_sends_a_click_while_a_request_is_in_flight(
    new_browser, shop, service, user
):
    event = uuid.uuid4().hex
    with Proxy(service.port) as network:
        shop.page = PAGE % (f"http://127.0.0.1:{network.port}", "{}")
        page = load(new_browser().new_page(), shop.url)
        if user:
            log_in(page, user)
        network.stall()
        with page.expect_request("**/events"):
            page.evaluate("name => { sortition.track(name); sortition.flush(); }", event)
        page.evaluate("name => sortition.track(name)", event)
        page.goto("about:blank")
        network.heal()
        eventually(lambda: events(service, event) == 2)


def test_a_full_storage_makes_no_units(new_browser, shop, service):
    name = service.create(allocations=(1, 0), anonymous=True)
    page = load(new_browser().new_page(), shop.url)
    visitor(page)
    page.evaluate(FILL_THE_STORAGE)
    for _ in range(8):
        assert variant(load(page, shop.url), name) == "control"
        assert [item["experiment"] for item in page.evaluate("dropped")] == [name]
    assert exposures(service, name) == 0


def test_a_crawler_is_served_and_nothing_is_recorded(new_browser, shop, service):
    name = service.create(allocations=(1, 0), anonymous=True)
    for user_agent, recorded in ((GOOGLEBOT, 0), (CUBOT_PHONE, 1)):
        page = load(new_browser(user_agent=user_agent).new_page(), shop.url)
        page.evaluate("name => sortition.track(name)", name)
        assert (variant(page, name), page.evaluate("dropped")) == ("control", [])
        assert (exposures(service, name), events(service, name)) == (recorded, recorded)


def test_a_user_with_a_token_has_one_variant_in_every_browser_and_can_enroll(
    new_browser, shop, service
):
    name = service.create(allocations=(1, 0))
    for _ in range(3):
        log_in(page := load(new_browser().new_page(), shop.url), "bob")
        assert variant(page, name) == "control"
        # From here on, whoever draws anew gets the other variant.
        service.patch(name, variants=definition(allocations=(0, 1))["variants"])
    assert (exposures(service, name), page.evaluate("sortition.enroll()")) == (1, True)


def test_after_a_logout_the_backend_can_link_the_browser_to_the_next_user(
    new_browser, shop, service
):
    page = load(new_browser().new_page(), shop.url)
    for user in ("first", "second"):
        service.api("POST", "identify", {"anonymous_id": visitor(page), "unit_id": user})
        page.evaluate("sortition.logOut()")
        load(page, shop.url)


def test_tabs_that_open_together_are_one_visitor(new_browser, shop):
    context = new_browser()
    (opener := context.new_page()).goto(f"{shop.url}/dist/version.js")
    opener.evaluate("() => { for (let tabs = 0; tabs < 3; tabs++) open('/', '', 'noopener'); }")
    eventually(lambda: opener.evaluate("1") and len(context.pages) == 4)
    for tab in context.pages[1:]:
        tab.wait_for_function("window.sortition")
    eventually(lambda: len({visitor(tab) for tab in context.pages[1:]}) == 1)


def test_a_cookie_makes_one_visitor_of_a_whole_domain(new_browser, shop, service):
    www, other = (f"http://{host}:{shop.port}" for host in SUBDOMAINS)
    page = new_browser().new_page()
    before_the_cookie = visitor(load(page, www))
    shop.page = PAGE % (service.url, json.dumps({"cookieDomain": "shop.localhost"}))
    assert visitor(load(page, www)) == before_the_cookie
    log_in(page, "cy")
    assert visitor(load(page, other)) == before_the_cookie

    page.evaluate("sortition.logOut()")
    after_the_logout = visitor(page)
    assert visitor(load(page, www)) == after_the_logout != before_the_cookie
    assert page.evaluate("sortition.person().userId") is None


REACT_APP = """
import { Sortition } from "sortition-client";
const sortition = new Sortition("%(url)s", {
  publicKey: "public-key", timeoutMs: 30000, userToken: async () => window.token,
});
%(manual)s
"""
ON_THE_SERVER = """
import { renderToString } from "react-dom/server";
const backend = new Sortition("%(url)s", { token: "client-secret", timeoutMs: 30000 });
backend.forUnit("dee").answers("signup_banner").then((answers) => {
  console.log(JSON.stringify([renderToString(<App answers={answers} />), answers]));
});
"""
IN_THE_PAGE = """
import { StrictMode } from "react";
import { hydrateRoot } from "react-dom/client";
window.sortition = sortition;
const root = document.querySelector("main");
hydrateRoot(root, <StrictMode><App answers={window.answers} /></StrictMode>);
window.shown = [];
new MutationObserver(() => shown.push(root.textContent))
  .observe(root, { subtree: true, childList: true, characterData: true });
"""


def test_the_manuals_react_app_starts_from_the_servers_answers_and_follows_changes(
    app, new_browser, shop, service
):
    def giving(discount):
        allocations = {"plain": 1 - discount, "with_discount": discount}
        return [{"name": name, "allocation": share} for name, share in allocations.items()]

    name = service.create("signup_banner", anonymous=True, variants=giving(1))
    blocks = code_blocks(PAGES[next(page for page in PAGES if "a-web-page" in str(page))])
    manual = against(service.url, "".join(code for kind, code in blocks if kind == "jsx"))
    fields = {"url": service.url, "manual": manual}
    on_the_server = bundle(app, (REACT_APP + ON_THE_SERVER) % fields, "--platform=node")
    html, answers = json.loads(subprocess.check_output(["node"], input=on_the_server, text=True))
    assert ("10% off" in html, exposures(service, name)) == (True, 0)

    # From here on, whoever draws anew gets the other variant.
    service.patch(name, variants=giving(0))
    script = bundle(app, REACT_APP % fields + IN_THE_PAGE, "--minify")
    shop.page = (
        f"<!doctype html><main>{html}</main><script>answers = {json.dumps(answers)}</script>"
        f"<script>{script}</script>"
    )
    page = load(new_browser().new_page(), shop.url)
    page.wait_for_function("name => sortition.last(name).variant === 'plain'", arg=name)
    log_in(page, "dee")
    page.wait_for_function("name => sortition.last(name).variant === 'with_discount'", arg=name)
    assert page.evaluate("sortition.flush()")
    assert (page.evaluate("shown"), exposures(service, name)) == ([], 1)

    service.patch(name, status="paused")
    page.evaluate("sortition.prefetch()")
    expect(page.get_by_role("button")).to_have_text("Sign up", timeout=30_000)
    service.patch(name, status="active")
    page.evaluate("sortition.prefetch()")
    expect(page.get_by_role("button")).to_contain_text("10% off", timeout=30_000)

    page.evaluate("sortition.logOut()")
    expect(page.get_by_role("button")).to_have_text("Sign up", timeout=30_000)
    page.get_by_role("button").click()
    eventually(lambda: page.evaluate("sortition.flush()") and exposures(service, name) == 2)
    assert events(service, "banner_clicked") == 1
