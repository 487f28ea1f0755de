"""The Python client, against the real service and against one that is in trouble."""

import asyncio
import inspect
import json
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from decimal import Decimal
from time import monotonic, sleep

import pytest
from openfeature import api
from openfeature.evaluation_context import EvaluationContext
from sortition_client import AsyncSortition, Sortition, live, user_token
from sortition_client.openfeature import SortitionProvider
from sortition_client.testing import FakeAsyncSortition, FakeSortition

from tests.support import readmes
from tests.support import service as the
from tests.support.manual import ROOT
from tests.support.processes import eventually
from tests.support.service import TOKENS, USER_SECRET, environment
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


def test_a_wrong_address_is_logged(service, caplog):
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


def test_no_property_costs_an_event_and_a_notice_is_logged_once_for_each_name(service, caplog):
    dropped, circle = [], {}
    circle["self"] = circle
    with client_of(service, on_drop=dropped.append) as sortition:
        for _ in range(2):
            sortition.track("listed", "u1", "19.99", properties={"items": [1], "n": float("nan")})
            sortition.track("circular", "u1", properties={"circle": circle, "plan": "pro"})
    counts = {each["name"]: each["count"] for each in service.api("GET", "events")["events"]}
    assert (counts["listed"], counts["circular"], dropped) == (2, 2, [])
    first, second = (each.message for each in caplog.records if each.name == "sortition_client")
    assert first.startswith("a property of 'circular' cannot be written as JSON")
    assert second.startswith("'listed' was recorded, but not all of it: properties.items")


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


def test_a_context_value_that_cannot_be_sent_is_logged_once_by_its_key(service, caplog):
    name = service.create()
    with client_of(service) as sortition:
        for unit_id in range(3):
            assert sortition.variant(name, unit_id, "own", {"a": 1, "score": float("nan")}) == "own"
    assert ["'score'" in record.getMessage() for record in caplog.records] == [True]


class Flags(Stub):
    """Serves one experiment, whose variant is the context's `wanted`, and counts the requests."""

    def __init__(self):
        super().__init__()
        self.version, self.polls, self.reads = (200, {"version": "1"}), 0, 0
        self.slow_reply, self.has_slow_request = threading.Event(), threading.Event()

    def answer(self, request, body):
        if request.path.endswith("/version"):
            self.polls += 1
            return *self.version, {}
        self.reads += 1
        wanted = json.loads(body)["context"].get("wanted", "a")
        if wanted == "slow":
            self.has_slow_request.set()
            self.slow_reply.wait(30)
        flag = {"key": "x", "variant": wanted, "value": wanted, "reason": "STATIC"}
        return 200, flag | {"flags": [flag]}, {}

    def wait_for_polls(self):
        """The poll after a change drops the answers once more, and the third has then ended."""
        enough = self.polls + 4
        eventually(lambda: self.polls >= enough)


@pytest.fixture
def flags(monkeypatch):
    monkeypatch.setattr(live, "POLL_SECONDS", 0.01)
    with Flags() as running:
        yield running


def test_a_live_client_asks_again_only_when_the_version_changes(flags):
    def reads_for(*contexts):
        flags.wait_for_polls()
        before = flags.reads
        assert {sortition.variant("x", "u1", "own", each) for each in contexts * 3} == {"a"}
        return flags.reads - before

    with Sortition(flags.url, live=True, timeout=30) as sortition:
        contexts = {"os": "ios"}, {"os": "web"}, {"tags": ["a"]}
        assert [reads_for(*contexts), reads_for(*contexts)] == [3, 0]
        contexts[2]["tags"].append("changed in place")
        assert reads_for(*contexts) == 1
        flags.version = 503, {}
        assert reads_for(*contexts) == 0
        flags.version = 200, {"version": "2"}
        assert [reads_for(*contexts), reads_for(*contexts)] == [3, 0]


def test_a_live_answer_is_fresh_for_a_limited_time(flags, monkeypatch):
    monkeypatch.setattr(live, "FRESH_FOR_SECONDS", 0.05)
    with Sortition(flags.url, live=True, timeout=30) as sortition:
        flags.wait_for_polls()
        for _ in range(2):
            sortition.variant("x", "u1")
            sleep(0.06)
    assert flags.reads == 2


def test_a_service_with_no_version_is_not_trusted_to_be_unchanged(flags, caplog):
    flags.version = 404, {}
    with Sortition(flags.url, live=True, timeout=30) as sortition:
        for _ in range(2):
            flags.wait_for_polls()
            sortition.variant("x", "u1")
    assert (flags.reads, caplog.text.count("gave no version")) == (2, 1)


def test_a_partial_prefetch_updates_flags_and_keeps_variants(caplog):
    class Outage(Stub):
        is_down = False

        def answer(self, request, body):
            paths.append(request.path)
            is_bulk = request.path.endswith("/flags?partial=true")
            flag = {"key": "f", "variant": "v", "value": not self.is_down, "reason": "STATIC"}
            if not self.is_down:
                return 200, {"flags": [flag, {"key": "x", "variant": "a", "reason": "SPLIT"}]}, {}
            errors = [{"key": name, "errorCode": "GENERAL"} for name in ("x", "unseen")]
            return (200, {"flags": [flag, *errors]}, {}) if is_bulk else (503, {}, {})

    paths = []
    with Outage() as stub, Sortition(stub.url, timeout=30) as sortition:
        assert sortition.prefetch("u1")
        stub.is_down = True
        assert not sortition.prefetch("u1")
        assert sortition.peek("f", "u1").value is False
        kept = sortition.peek("x", "u1")
        assert (kept.reason, kept.variant, kept.is_stale) == ("SPLIT", "a", True)
        assert paths[2:] == ["/ofrep/v1/evaluate/flags/x"]
        assert sortition.peek("unseen", "u1").reason == "ERROR"
    assert "unseen" not in caplog.text


def test_a_slow_reply_does_not_replace_a_newer_one(flags):
    with Sortition(flags.url, timeout=30) as sortition:
        slow = threading.Thread(target=sortition.prefetch, args=("u1", {"wanted": "slow"}))
        slow.start()
        flags.has_slow_request.wait(30)
        assert sortition.prefetch("u1", {"wanted": "new"})
        flags.slow_reply.set()
        slow.join()
        assert (sortition.variant("x", "u1", "own", {"wanted": "new"}), flags.reads) == ("new", 2)


async def test_the_async_client_leaves_the_event_loop_free_while_it_waits(flags):
    async with AsyncSortition(flags.url, timeout=30) as sortition:
        slow = asyncio.create_task(sortition.variant("x", "u1", "own", {"wanted": "slow"}))
        assert await sortition.variant("x", "u2") == "a"
        assert not slow.done()
        flags.slow_reply.set()
        assert await slow == "slow"


def test_the_async_client_has_the_same_methods_and_options():
    for name, method in inspect.getmembers(Sortition, inspect.isfunction):
        if name == "__init__" or not name.startswith("_"):
            twin = getattr(AsyncSortition, name)
            assert (
                inspect.signature(twin).parameters.keys()
                == inspect.signature(method).parameters.keys()
            )
            assert inspect.iscoroutinefunction(twin) == (name != "__init__")


def test_a_backend_links_a_visitor_and_signs_a_token_for_its_user(service):
    visitor = "anon_" + "c" * 22
    with client_of(service) as sortition:
        assert [sortition.identify(visitor, user_id) for user_id in (41, 41, 42)] == [
            True,
            True,
            False,
        ]

    def enroll(token):
        headers = {"Authorization": f"Bearer {token}"}
        return service.http.post("/consumer-graph-worker/enroll", headers=headers).status_code

    assert enroll(user_token(41, USER_SECRET, expires_in=-1)) == 401
    assert (enroll(user_token(41, USER_SECRET)), service.user("41")["user_id"]) == (200, "41")


async def test_the_test_doubles_serve_a_flag_with_no_exposure():
    fake, awaited = FakeSortition(flags={"search": True}), FakeAsyncSortition(flags={"limit": 3})
    assert fake.value("search", "u1", False) is True
    fake.flags["search"] = False
    assert fake.value("search", "u1", True) is False
    assert await awaited.value("limit", "u1", 0) == 3
    assert fake.exposures == awaited.exposures == []


async def test_the_test_doubles_serve_fixed_variants_and_record_events():
    with FakeSortition({"checkout": "b"}, values={"prompt": {"tone": "short"}}) as fake:
        assert [fake.variant(name, "u1", "a") for name in ("checkout", "checkout", "other")] == [
            "b",
            "b",
            "a",
        ]
        assert fake.value("prompt", "u1", {}) == {"tone": "short"}
        fake.track("purchase", "u1", 12.5, id="order-9")
    assert [each["experiment"] for each in fake.exposures] == ["checkout", "prompt"]
    assert [(e["unit_id"], e["name"], e["value"]) for e in fake.events] == [
        ("u1", "purchase", 12.5)
    ]

    async with FakeAsyncSortition({"checkout": "b"}) as fake:
        assert await fake.variant("checkout", "u1", "a") == "b"
        assert await fake.identify("anon_1", "u1")
    assert (len(fake.exposures), fake.links) == (1, {"anon_1": "u1"})


def test_one_bad_call_costs_no_other_user_their_variant(flags):
    with Sortition(flags.url, timeout=30) as sortition:
        assert [sortition.variant(name, "u1", "own") for name in (None, "x")] == ["own", "a"]


def test_a_live_client_asks_again_after_a_link_and_once_it_is_closed(service, monkeypatch):
    monkeypatch.setattr(live, "POLL_SECONDS", 3600)
    name, visitor = service.create(allocations=(1, 0), anonymous=True), "anon_" + "d" * 22
    with client_of(service, live=True) as sortition:
        assert sortition.variant(name, visitor) == "control"
        service.patch(name, traffic=0)
        assert sortition.variant(name, "member", "own") == "own"
        assert sortition.identify(visitor, "member")
        assert sortition.variant(name, "member", "own") == "control"
    service.patch(name, status="paused")
    assert sortition.variant(name, "member", "own") == "own"
