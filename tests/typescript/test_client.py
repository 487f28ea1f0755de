"""The packed TypeScript client against the real service, in Node and in Chromium."""

import json
import subprocess

import pytest

from tests.clients.test_python import frozen, killed
from tests.support import readmes
from tests.support.gateway import gateway_to
from tests.support.manual import PAGES, ROOT, code_blocks
from tests.support.processes import eventually
from tests.support.proxy import Proxy
from tests.support.service import MEMORY, TOKENS, USER_TOKENS, Sortition, definition, user_token
from tests.typescript.shop import Shop


def test_the_examples_of_the_readme_compile_and_run(app):
    with Sortition(TOKENS | MEMORY) as service:
        service.create("checkout", allocations=(0, 1), anonymous=True)
        for number, code in enumerate(readmes.examples("typescript", "js", service.url), 1):
            code = code.replace('"u1"', f'"u{number}"') + "console.log(variant);"
            for suffix in ("js", "ts"):
                (app / f"example{number}.{suffix}").write_text(code)
            ended = subprocess.run(
                ["node", f"example{number}.js"], cwd=app, capture_output=True, text=True
            )
            assert (ended.stdout, ended.stderr) == ("treatment\n", "")
            assert readmes.counts(service, "checkout") == (number, number)
    tsc = ROOT / "clients/typescript/node_modules/.bin/tsc"
    options = [
        "--noEmit",
        "--strict",
        "--skipLibCheck",
        "--module",
        "nodenext",
        "--target",
        "es2022",
    ]
    subprocess.run([tsc, *options, *app.glob("example*.ts")], cwd=app, check=True)


def blocks_of(page, language):
    return [code for written_in, code in code_blocks(PAGES[page]) if written_in == language]


@pytest.mark.parametrize("page", [page for page in PAGES if blocks_of(page, "js")])
def test_the_examples_of_the_manual_record_an_exposure_and_an_event(app, page):
    """A page's `js` blocks run as one program, on the experiment in its `yaml` block."""
    with (
        Sortition(TOKENS | USER_TOKENS | MEMORY) as service,
        gateway_to(service) as (gateway, provider),
    ):
        [definitions] = blocks_of(page, "yaml")
        (app / "experiments.yaml").write_text(definitions)
        service.cli("apply", app / "experiments.yaml")
        [experiment] = service.api("GET", "experiments")["experiments"]

        code = readmes.against(service.url, "".join(blocks_of(page, "js")))
        code = code.replace("https://gateway.example", gateway)
        code += f"function accessToken() {{ return '{provider.token('member-42')}'; }}"
        code += f"async function currentToken() {{ return '{user_token('member-42')}'; }}"
        (app / "manual.js").write_text(code)
        ended = subprocess.run(["node", "manual.js"], cwd=app, capture_output=True, text=True)

        assert (ended.returncode, ended.stderr) == (0, "")
        assert service.api("GET", f"experiments/{experiment['id']}/ingestion")["exposures_total"]
        assert [each["count"] for each in service.api("GET", "events")["events"]] == [1]


IN_TROUBLE = """
import { createInterface } from "node:readline";
import { Sortition } from "sortition-client";

const steps = createInterface({ input: process.stdin })[Symbol.asyncIterator]();
const say = (value) => (console.log(JSON.stringify(value)), steps.next());
const pause = () => new Promise((go) => setTimeout(go, 50));
const dropped = [];
const sortition = new Sortition(process.argv[2], {
  token: "client-secret", timeoutMs: 300, maxAgeMs: 0, maxQueue: 50,
  onDrop: ({ why }) => dropped.push(why), onError() {},
});
const read = (unitId) => sortition.variant("x", "own", { unitId });
while ((await read("known")) === "own" || !(await sortition.flush())) await pause();
await say("ready");

const answers = new Set([await read("known")]);
for (let n = 0; n < 500; n++) answers.add(await read(n));
for (let n = 0; n < 80; n++) sortition.track("purchase", { unitId: "known" });
await say([[...answers], await sortition.flush(), dropped.length]);
while (!(await sortition.flush())) await pause();
await say(dropped.length);
"""


def test_with_the_service_killed_or_frozen_it_answers_stays_bounded_and_loses_nothing(
    app, database_url
):
    (app / "trouble.js").write_text(IN_TROUBLE)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        service.create("x", allocations=(1, 0))
        for number, trouble in enumerate((killed, frozen), 1):
            with subprocess.Popen(["node", "trouble.js", service.url], cwd=app, **pipes) as node:
                assert json.loads(node.stdout.readline()) == "ready"
                with trouble(service):
                    node.stdin.write("\n")
                    assert json.loads(node.stdout.readline()) == [["control", "own"], False, 30]
                node.stdin.write("\n")
                assert json.loads(node.stdout.readline()) == 30
            assert (node.returncode, readmes.counts(service, "x")) == (0, (1, 50 * number))


PAGE = """<!doctype html><script type="module">
import { Sortition } from "/dist/index.js";
const gateway = { url: "%(gateway)s", headers: () => ({ Authorization: "Bearer %(token)s" }) };
window.sortition = new Sortition("%(service)s", { publicKey: "public-key", gateway, maxAgeMs: 0 });
</script>"""


def test_a_visitor_goes_offline_reloads_comes_back_and_logs_in(app, browser):
    with (
        Shop(app) as shop,
        Sortition(TOKENS | MEMORY | {"SORTITION_CORS_ORIGINS": shop.url}) as service,
        Proxy(service.port) as network,
        gateway_to(service) as (gateway, provider),
    ):
        direct = f"http://127.0.0.1:{network.port}"
        shop.page = PAGE % {"service": direct, "gateway": gateway, "token": provider.token("ada")}
        service.api(
            "POST",
            "metrics",
            {"name": "spent", "kind": "sum", "event": "purchase", "cap": None},
            201,
        )
        name = service.create(allocations=(1, 0), anonymous=True, analysis={"primary": "spent"})
        context = browser.new_context()
        page, errors = context.new_page(), []
        page.on("pageerror", errors.append)

        def variant():
            page.wait_for_function("window.sortition")
            return page.evaluate("name => sortition.variant(name, 'own')", name)

        def buy(value):
            page.evaluate("value => sortition.track('purchase', { value })", value)

        def results():
            found = service.api("GET", f"experiments/{name}/results")["analysis"]["metrics"][0]
            return [(row["units"], row["mean"]) for row in found["variants"]]

        page.goto(shop.url)
        assert variant() == "control"
        # From here on, whoever draws anew gets the other variant.
        service.patch(name, variants=definition(allocations=(0, 1))["variants"])

        network.cut()
        context.set_offline(True)
        buy(1)
        assert (variant(), page.evaluate("sortition.flush()")) == ("control", False)
        context.set_offline(False)  # For the page itself. The service stays cut off.
        page.reload()
        page.wait_for_function("window.sortition")
        context.set_offline(True)
        assert variant() == "control"
        buy(2)
        assert (page.evaluate("sortition.flush()"), readmes.counts(service, name)[1]) == (False, 0)

        network.heal()
        context.set_offline(False)
        eventually(lambda: page.evaluate("1") and readmes.counts(service, name)[1] == 2)
        assert page.evaluate("sortition.identify('ada')") is True
        assert variant() == service.variant(name, "ada") == "control"
        assert page.evaluate("sortition.enroll()") is True
        buy(4)
        page.goto("about:blank")  # Leaving the page sends it.
        eventually(lambda: results() == [(1, 7), (0, None)])

        page.goto(shop.url)
        assert (variant(), page.evaluate("sortition.flush()")) == ("control", True)
        assert (results(), readmes.counts(service, name), errors) == (
            [(1, 7), (0, None)],
            (2, 3),
            [],
        )

        (other_tab := context.new_page()).goto(shop.url)
        other_tab.wait_for_function("window.sortition")
        visitor = other_tab.evaluate("sortition.logOut().then(() => sortition.anonymousId())")
        eventually(lambda: page.evaluate("sortition.anonymousId()") == visitor)
        context.close()
