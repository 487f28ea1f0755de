"""The Swift client follows the rules of every client, and does what its README says."""

import os
import re
import subprocess
import threading
from hashlib import sha256
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest

from tests.mobile.swift_build import PACKAGE, build, command_for, swift, swift_driver
from tests.mobile.test_rules import fill, small_disk
from tests.support.proxy import Proxy
from tests.support.scenarios import Driver, run_scenario, scenario_service, scenarios_for
from tests.support.servers import sql
from tests.support.service import user_token

pytestmark = pytest.mark.timeout(900)

EXAMPLE = PACKAGE / "Example"


@pytest.fixture(scope="module")
def service(postgres):
    with scenario_service(postgres) as running:
        yield running


def test_the_linter_finds_nothing():
    sources = ["Package.swift", "Sources", "Tests", "Example/Package.swift", "Example/Sources"]
    assert swift("format", "lint", "--strict", "--recursive", *sources) == ""


def test_the_unit_tests_pass():
    build()
    assert re.search(r"Executed [1-9]\d* tests, with 0 failures", swift("test", "--skip-build"))


@pytest.mark.parametrize(("kind", "scenario"), scenarios_for("device"))
def test_scenario(service, kind, scenario):
    with Driver(swift_driver()) as driver:
        run_scenario(service, driver, kind, scenario)


def test_a_token_that_the_service_refuses_loses_no_event(service, folder):
    with Driver(swift_driver()) as app:
        app("start", url=service.url, publicKey="public-key", storage=str(folder), timeoutMs=20_000)
        assert app("identify", userId="renée", userToken=user_token("renée")) is True
        app("identify", userId="renée", userToken=user_token("renée", exp=1))
        app("track", name="renewal")
        assert app("flush") is False
        assert any("could not send events: 401" in line for line in app("report")["logs"])
        app("identify", userId="renée", userToken=user_token("renée"))
        assert app("flush") is True
    counts = {each["name"]: each["count"] for each in service.api("GET", "events")["events"]}
    assert counts["renewal"] == 1


def test_with_no_public_key_a_visitors_events_are_sent_once_they_log_in(service, folder):
    with Driver(swift_driver()) as app:
        app("start", url=service.url, storage=str(folder), timeoutMs=20_000)
        app("track", name="keyless")
        assert app("flush") is False
        assert app("identify", userId="keyless", userToken=user_token("keyless")) is True
        assert app("flush") is True
    query = "SELECT person_id FROM exp.events_v1 WHERE name = 'keyless'"
    [(person,)] = sql(service.env["SORTITION_DATABASE_URL"], query)
    assert person == "keyless"


def test_a_refresh_of_unchanged_answers_gets_a_304(service, folder):
    experiment = service.create(None, (1, 0), anonymous=True)
    with Driver(swift_driver()) as app, Proxy(service.port) as network:
        url = f"http://127.0.0.1:{network.port}"
        app("start", url=url, publicKey="public-key", storage=str(folder), timeoutMs=20_000)
        assert app("fetch") is True
        network.lose_answer_to(b'If-None-Match: "')
        assert [app("fetch"), app("fetch")] == [True, True]
        assert network.answers_lost == 1
        assert app("read", experiment=experiment, default="own") == "control"


@pytest.mark.parametrize("status", [302, 307])
def test_a_redirect_is_not_followed(folder, status):
    paths = set()

    class Redirect(BaseHTTPRequestHandler):
        def do_POST(self):
            paths.add(self.path)
            self.rfile.read(int(self.headers.get("Content-Length", 0)))
            self.send_response(404 if self.path == "/elsewhere" else status)
            self.send_header("Location", "/elsewhere")
            self.send_header("Content-Length", "0")
            self.end_headers()

        def do_GET(self):
            self.do_POST()

    with ThreadingHTTPServer(("127.0.0.1", 0), Redirect) as server, Driver(swift_driver()) as app:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        app.callback(server.shutdown)
        url = f"http://127.0.0.1:{server.server_port}"
        app("start", url=url, publicKey="public-key", storage=str(folder))
        assert app("fetch") is False
        assert app("report")["logs"] == [f"could not get variants: {status}"]
    assert paths == {"/ofrep/v1/evaluate/flags?partial=true"}


def test_a_logout_on_a_full_disk_outlasts_the_process(service, folder):
    options = {"url": service.url, "publicKey": "public-key", "storage": str(folder)}
    options["anonymousId"] = "an analytics library's id"
    with small_disk(folder) as (enter, filler):
        with Driver([*enter, *swift_driver()]) as app:
            app("start", timeoutMs=20_000, **options)
            assert app("identify", userId="leaver", userToken=user_token("leaver")) is True
            before = app("anonymousId")
            assert before == f"anon_{sha256(options['anonymousId'].encode()).hexdigest()}"
            assert app("fetch") is True
            fill(filler)
            app("logOut")
            after = app("anonymousId")
        with Driver([*enter, *swift_driver()]) as app:
            app("start", **options)
            assert app("anonymousId") == after != before


def test_the_readme_shows_the_example():
    manifest, code = re.findall(r"(?ms)^```swift\n(.*?)^```", (PACKAGE / "README.md").read_text())
    in_this_clone = manifest.replace("../sortition/clients/swift", "../../swift")
    assert in_this_clone == (EXAMPLE / "Package.swift").read_text()
    assert code in (EXAMPLE / "Sources/main.swift").read_text()


def test_the_examples_purchase_shows_in_the_result(service, folder):
    swift("build", folder=EXAMPLE)
    service.api("POST", "metrics", {"name": "revenue", "event": "purchase", "kind": "sum"}, 201)
    variants = [{"name": "a", "allocation": 0}, {"name": "b", "allocation": 1}]
    service.create("checkout", variants=variants, analysis={"primary": "revenue"})

    arguments = [service.url, "public-key", "shopper", user_token("shopper")]
    home = dict.fromkeys(["HOME", "CFFIXED_USER_HOME", "XDG_DATA_HOME"], str(folder))
    command = [*command_for(EXAMPLE / ".build/debug/Example"), *arguments]
    ran = subprocess.run(command, env=os.environ | home, capture_output=True, text=True, timeout=60)

    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "The checkout has layout b.\n", "")
    results = service.api("GET", "experiments/checkout/results")
    assert [variant["units"] for variant in results["variants"]] == [0, 1]
    assert results["analysis"]["metrics"][0]["variants"][1]["mean"] == 12.5
    assert service.user("shopper")["state"] == "queued"
    assert list(folder.glob("**/sortition/v1/identity.json"))
