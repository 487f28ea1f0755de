"""Feature flags on two instances, of which the second reaches the database through a proxy."""

from concurrent.futures import ThreadPoolExecutor

import pytest
import sortition_client

from tests.support.processes import eventually
from tests.support.proxy import Proxy, socket_of, through
from tests.support.service import TOKENS, Sortition, definition

pytestmark = pytest.mark.slow
FILE = """\
flags:
  - name: 2024
    default: 1.0
    rules:
      - targeting: [{attribute: app, op: version_gte, value: 2.10}]
        share: "0.5"
        value: 2
  - {name: off_by_default, default: false, archived: true}
"""


@pytest.fixture(scope="module")
def instances(local_postgres):
    url = local_postgres.new_database()
    with (
        Proxy(socket_of(local_postgres)) as proxy,
        Sortition(TOKENS | {"SORTITION_DATABASE_URL": url}) as first,
        Sortition(TOKENS | {"SORTITION_DATABASE_URL": through(proxy, url)}) as second,
    ):
        yield first, second, proxy


def create(service, name):
    service.api("POST", "flags", {"name": name, "default": False, "rules": [{"value": True}]}, 201)


def read(service, path, unit_id="u1"):
    body = {"context": {"targetingKey": unit_id}}
    return service.http.post(f"/ofrep/v1/evaluate/flags{path}", json=body)


def test_switching_off_holds_everywhere_and_so_does_the_time_of_a_read(instances):
    first, second, _ = instances
    create(first, "switch")
    eventually(lambda: read(second, "/switch").json().get("value") is True)
    first.api("PATCH", "flags/switch", {"enabled": False})
    eventually(lambda: read(second, "/switch").json()["value"] is False, 1)
    assert first.api("GET", "version") == second.api("GET", "version")
    eventually(lambda: first.api("GET", "flags/switch")["last_read_at"])


def test_only_one_of_a_racing_flag_and_experiment_gets_a_name(instances):
    first, second, _ = instances
    with ThreadPoolExecutor(2) as pool:
        for number in range(12):
            name = f"race{number}"
            draft = first.create(status="draft")
            method, path, body = [
                ("POST", "experiments", definition(name, status="draft")),
                ("PATCH", f"experiments/{draft}", {"name": name}),
            ][number % 2]
            replies = [
                pool.submit(first.http.request, method, f"/api/v1/{path}", json=body),
                pool.submit(second.http.post, "/api/v1/flags", json={"name": name, "default": 1}),
            ]
            won, lost = sorted(each.result().status_code for each in replies)
            assert (won in (200, 201), lost) == (True, 409)


def test_a_file_of_flags_is_applied_and_its_export_reads_back_unchanged(instances):
    first, *_ = instances
    printed = first.cli("apply", "-", input=FILE).stdout
    assert "+ flag 2024" in printed
    assert "    default: false" in printed
    [rule] = first.api("PATCH", "flags/2024", {"enabled": False})["rules"]
    assert (rule["targeting"][0]["value"], rule["share"]) == ("2.10", 0.5)
    assert "= flag 2024 (left off" in first.cli("apply", "-", input=FILE).stdout
    exported = first.cli("export").stdout
    assert "off_by_default" in exported
    assert "0 created, 0 updated" in first.cli("apply", "-", input=exported).stdout
    refused = first.cli("apply", "-", input=FILE.replace("value: 2\n", "value: two\n"))
    assert ":7: flags[0].rules[0].value: must be a number" in refused.stderr


def test_flags_are_served_while_the_database_is_down(instances):
    _, second, proxy = instances
    create(second, "steady")
    experiment = second.create()
    known = read(second, "").json()
    proxy.cut()
    try:
        assert read(second, "/steady", "new").json()["value"] is True
        assert read(second, "").json() == read(second, "?partial=true").json() == known
        assert read(second, "", "new").status_code == 503
        partial = {
            each["key"]: each for each in read(second, "?partial=true", "new").json()["flags"]
        }
        assert (partial["steady"]["value"], partial[experiment]["errorCode"]) == (True, "GENERAL")
    finally:
        proxy.heal()
    eventually(lambda: read(second, "", "new").status_code == 200)


def test_a_client_that_gets_no_variant_in_an_outage_still_gets_its_flags(instances):
    _, second, proxy = instances
    create(second, "unmoved")
    experiment = second.create()
    with sortition_client.Sortition(second.url, "client-secret", timeout=30) as client:
        assert client.value("unmoved", "first", False) is True
        proxy.cut()
        try:
            for user_id in ("second", "third", "fourth"):
                assert client.variant(experiment, user_id, "own") == "own"
                assert client.value("unmoved", user_id, False) is True
        finally:
            proxy.heal()
    eventually(lambda: read(second, "", "later").status_code == 200)
