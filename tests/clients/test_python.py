"""The Python client, against the real service and against one that is in trouble."""

import json
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from decimal import Decimal
from time import monotonic

from openfeature import api
from openfeature.evaluation_context import EvaluationContext
from sortition_client import Sortition
from sortition_client.openfeature import SortitionProvider

from tests.support import readmes
from tests.support import service as the
from tests.support.manual import ROOT
from tests.support.processes import eventually
from tests.support.service import TOKENS, environment
from tests.support.stubs import Stub


def client_of(service, **options):
    return Sortition(service.url, "client-secret", **{"timeout": 30} | options)


def exposures(service, name):
    return service.api("GET", f"experiments/{name}/ingestion")["exposures_total"]


def test_the_packed_client_runs_the_examples_of_its_readme(service, tmp_path):
    pip = [sys.executable, "-m", "pip", "--quiet"]
    options = ["--no-deps", "--no-build-isolation", "--no-index"]
    subprocess.run([*pip, "wheel", *options, "-w", tmp_path, ROOT / "clients/python"], check=True)
    [wheel] = tmp_path.glob("*.whl")
    subprocess.run([*pip, "install", *options, "--target", tmp_path / "site", wheel], check=True)
    variants = [{"name": "concise", "allocation": 1, "config": {"tone": "short"}}]
    service.create("assistant_prompt", config_format="plain", variants=variants)

    for number, code in enumerate(readmes.examples("python", "python", service.url), 1):
        code += "import sortition_client; print(sortition_client.__file__)"
        command = [sys.executable, "-c", code.replace("user-123", f"reader-{number}")]
        env = environment({"PYTHONPATH": str(tmp_path / "site")})
        ended = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
        assert (ended.stderr, ended.stdout.split("/site/")[0]) == ("", f"concise\n{tmp_path}")
        assert readmes.counts(service, "assistant_prompt") == (number, number)


def test_only_a_read_of_a_split_is_an_exposure_and_it_is_sent_once(service):
    running = service.create(allocations=(1, 0), overrides={"qa": "treatment"})
    shipped = service.create(status="completed", winner="treatment")
    nobody = service.create(traffic=0)
    before = service.metric("tracked_items_total")
    with client_of(service) as sortition:
        assert sortition.prefetch("ahead")
        assert sortition.peek(running, "peeker").variant == "control"
        assert sortition.value(running, "of another type", False) is False
        assert sortition.variant(running, "qa") == sortition.variant(shipped, "u1") == "treatment"
        for name in (nobody, "missing", "no/such?name"):
            assert sortition.variant(name, "u1", default="own") == "own"
        context = {"os": "ios", "org": {"plan": 1}, "long": "x" * 256, "": 1, "n": Decimal(1)}
        assert {sortition.variant(running, 7, "own", context) for _ in range(3)} == {"control"}
    assert service.metric("tracked_items_total") - before == exposures(service, running) == 1


def test_a_prefetch_forgets_the_variant_of_an_experiment_that_was_paused(service):
    name = service.create(allocations=(1, 0))
    with client_of(service) as sortition:
        assert sortition.prefetch("u1")
        assert sortition.peek(name, "u1").variant == "control"
        service.patch(name, status="paused")
        assert sortition.prefetch("u1")
        assert sortition.peek(name, "u1").reason == "DISABLED"


def test_a_wrong_address_is_logged_and_an_unknown_experiment_is_not(service, caplog):
    with client_of(service) as sortition:
        assert (sortition.peek("unknown", "u1").reason, caplog.text) == ("NOT_FOUND", "")
    with Sortition(f"{service.url}/api/v1", "client-secret", timeout=30) as sortition:
        assert sortition.variant("unknown", "u1", "own") == "own"
    assert "it answered 404" in caplog.text


def test_openfeature_gets_typed_values_and_names_each_failure(service):
    def flag(value):
        variants = [{"name": "a", "allocation": 1, "config": {"value": value}}]
        return service.create(config_format="plain", variants=variants)

    api.set_provider_and_wait(SortitionProvider(client_of(service)))
    client, user, switch = api.get_client(), EvaluationContext("u1"), flag(True)
    assert client.get_integer_details(switch, 0, user).error_code == "TYPE_MISMATCH"
    assert client.get_boolean_details(switch, False).error_code == "TARGETING_KEY_MISSING"
    assert client.get_boolean_details("missing", False, user).error_code == "FLAG_NOT_FOUND"
    assert client.get_boolean_value(flag(True), False, user) is True
    assert client.get_float_value(flag(2), 0.5, user) == 2.0
    api.shutdown()
    assert exposures(service, switch) == 0


def test_bad_items_are_reported_and_hold_up_no_other(service):
    dropped = []
    with client_of(service, on_drop=dropped.append) as sortition:
        sortition.track("good", "u1", Decimal("1.5"))
        sortition.track("nan", "u1", float("nan"))
        sortition.track("nobody", None)
        sortition.track("huge", "u1", properties={"a": "x" * 2**20})
        sortition.track("good", "u1", id=1)
    sortition.track("late", "u1")
    assert [each.item["name"] for each in dropped] == ["nan", "nobody", "huge", "late"]
    assert {"name": "good", "count": 2}.items() <= service.api("GET", "events")["events"][0].items()


def test_a_forked_child_sends_its_own_events(service):
    name = service.create()
    program = f"""
import os, sortition_client
sortition = sortition_client.Sortition({service.url!r}, "client-secret", timeout=30)
sortition.variant({name!r}, "parent")
os.wait() if os.fork() else sortition.variant({name!r}, "child")
"""
    env = environment({"PYTHONPATH": str(ROOT / "clients/python")})
    subprocess.run([sys.executable, "-W", "ignore", "-c", program], env=env, check=True)
    assert exposures(service, name) == 2


@contextmanager
def killed(service):
    service.kill()
    yield
    service.start()


@contextmanager
def frozen(service):
    service.child.send_signal(signal.SIGSTOP)
    yield
    service.child.send_signal(signal.SIGCONT)


def test_with_the_service_killed_or_frozen_it_answers_stays_bounded_and_loses_nothing(database_url):
    with the.Sortition(TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        name = service.create(allocations=(1, 0))
        for number, trouble in enumerate((killed, frozen), 1):
            dropped, threads = [], threading.active_count()
            sortition = client_of(service, timeout=0.3, max_queue=50, on_drop=dropped.append)
            eventually(lambda s=sortition: s.variant(name, "known") and s.flush())
            with trouble(service):
                # The trouble ends only after these return, so one that waited for it would hang.
                assert sortition.variant(name, "known", "own") == "control"
                assert {sortition.variant(name, n, "own") for n in range(500)} == {"own"}
                for _ in range(80):
                    sortition.track("purchase", "known")
                assert not sortition.flush()
                assert threading.active_count() <= threads + 9
            eventually(sortition.flush)
            sortition.close()
            assert [each.why for each in dropped] == ["the queue is full"] * 30
            assert readmes.counts(service, name) == (1, 50 * number)


def test_retry_after_is_heeded_and_the_same_event_goes_again():
    bodies, replies = [], [(200, b"<html>", {}), (429, {}, {"Retry-After": 1})]

    def answer(_request, body):
        bodies.append(json.loads(body) | {"at": monotonic()})
        return replies.pop(0) if replies else (200, {"accepted": 1, "rejected": []}, {})

    with Stub(answer) as stub, Sortition(stub.url) as sortition:
        sortition.track("purchase", "u1")
        eventually(lambda: sortition.flush(0.01))
    assert [body["events"] for body in bodies] == [bodies[0]["events"]] * 3
    assert bodies[2]["at"] - bodies[1]["at"] >= 1


def test_a_429_for_a_variant_gives_the_default_and_stops_the_asking():
    calls = []

    def answer(request, _body):
        calls.append(request.path)
        return 429, {}, {"Retry-After": "Fri, 01 Jan 2100 00:00:00 GMT"}

    with Stub(answer) as stub, Sortition(stub.url) as sortition:
        assert {sortition.variant("x", n, "own") for n in range(50)} == {"own"}
    assert len(calls) == 1
