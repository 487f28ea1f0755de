"""The Kotlin client: its own checks, the rules of every client, and its README's example."""

import re
from hashlib import sha256
from textwrap import indent

import pytest

from tests.mobile.kotlin_build import CLIENT, kotlin_driver, maven
from tests.mobile.test_rules import fill, small_disk
from tests.support.readmes import examples
from tests.support.scenarios import Driver, run_scenario, scenario_service, scenarios_for
from tests.support.service import TOKENS, USER_TOKENS, Sortition, user_token

pytestmark = pytest.mark.timeout(900)


@pytest.fixture(scope="module")
def service(postgres):
    with scenario_service(postgres) as running:
        yield running


@pytest.fixture(scope="module")
def driver():
    with Driver(kotlin_driver()) as running:
        yield running


def test_it_passes_the_linter_the_check_for_android_21_and_its_unit_tests():
    kotlin_driver()
    output = maven("ktlint:check", "animal-sniffer:check", "surefire:test")
    assert re.search(r"Tests run: [1-9]\d*, Failures: 0, Errors: 0, Skipped: 0\n", output)


@pytest.mark.parametrize(("kind", "scenario"), scenarios_for("device"))
def test_scenario(service, driver, kind, scenario):
    run_scenario(service, driver, kind, scenario)


def test_with_no_public_key_a_visitors_event_is_sent_after_the_login(service, driver, folder):
    driver("start", url=service.url, storage=str(folder), timeoutMs=20_000)
    driver("track", name="browsed")
    assert driver("flush") is False
    assert driver("identify", userId="keyless", userToken=user_token("keyless")) is True
    assert driver("flush") is True
    driver("close")
    counts = {each["name"]: each["count"] for each in service.api("GET", "events")["events"]}
    assert counts["browsed"] == 1


def test_a_logout_on_a_full_disk_outlasts_the_process(service, folder):
    options = {"url": service.url, "publicKey": "public-key", "storage": str(folder)}
    with small_disk(folder) as (enter, filler):
        with Driver([*enter, *kotlin_driver()]) as app:
            app("start", timeoutMs=20_000, **options)
            assert app("identify", userId="leaver", userToken=user_token("leaver")) is True
            before = app("anonymousId")
            fill(filler)
            app("logOut")
            app("flush")  # The logout is stored in the background.
            after = app("anonymousId")
        with Driver([*enter, *kotlin_driver()]) as app:
            app("start", timeoutMs=20_000, **options)
            assert app("anonymousId") == after != before


@pytest.mark.parametrize("given", ["0b0e7d0c-5c1f-4d0a-9a55-3f1f6f1b2c77", "short id"])
def test_the_service_takes_the_events_of_a_given_anonymous_id(service, driver, folder, given):
    options = {"url": service.url, "publicKey": "public-key", "storage": str(folder)}
    driver("start", anonymousId=given, timeoutMs=20_000, **options)
    hashed = sha256(given.encode()).hexdigest()
    assert driver("anonymousId") == f"anon_{hashed if ' ' in given else given}"
    driver("track", name="opened")
    assert driver("flush") is True
    driver("close")
    assert driver("report")["dropped"] == 0


def test_the_readme_shows_the_example_project():
    readme = (CLIENT / "README.md").read_text()
    [dependency] = re.findall(r"(?ms)^```xml\n(.*?)^```", readme)
    assert indent(dependency, "    ") in (CLIENT / "example/pom.xml").read_text()
    shown = indent(examples("kotlin", "kotlin", "")[0], "    ")
    source = (CLIENT / "example/src/main/kotlin/Main.kt").read_text()
    assert shown in source.replace("a-public-key", "public-key")


def test_the_example_enrolls_a_user_whose_purchase_shows_in_the_result(postgres, folder):
    kotlin_driver()
    env = TOKENS | USER_TOKENS | {"SORTITION_DATABASE_URL": postgres.new_database()}
    with Sortition(env | {"SORTITION_PUBLIC_KEYS": "app:a-public-key"}) as service:
        metric = {"name": "revenue", "kind": "sum", "event": "purchase", "cap": None}
        service.api("POST", "metrics", metric, 201)
        service.create("checkout", (0, 1), analysis={"primary": "revenue"})

        arguments = f"-Dexec.args={service.url} {folder} ann {user_token('ann')}"
        output = maven("kotlin:compile", "exec:java", arguments, folder=CLIENT / "example")

        assert "layout: treatment, delivered: true, enrolled: true" in output
        assert service.user("ann")["state"] == "queued"
        [revenue] = service.api("GET", "experiments/checkout/results")["analysis"]["metrics"]
        treatment = revenue["variants"][1]
        assert (treatment["units"], treatment["mean"]) == (1, 12.5)
