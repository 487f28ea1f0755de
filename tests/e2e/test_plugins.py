"""Adapters of other authors, which may do all that their ports allow."""

import time

import pytest

from tests.support.processes import eventually
from tests.support.service import Sortition, run

SOURCE = '''
import os
from pathlib import Path

from dishka import AnyOf, Provider, Scope, provide

from adapters.memory import store
from adapters.memory.conversions import MemoryConversions
from adapters.memory.events import MemoryEvents
from adapters.memory.identities import MemoryIdentities
from domain import ports


def note(what):
    with Path(__file__).with_name(what).open("a") as file:
        file.write(".")


class Eager:
    """A queue, stream and graph that have nothing, and say so without ever waiting."""

    async def receive(self, limit, hide_seconds):
        note("asked")
        return []

    async def poll(self, source):
        note("asked")
        return []

    async def depth(self):
        return ports.Depth(0, 0, 0)

    async def lag(self, source):
        return 0

    async def purchases(self, user_id):
        note("used")

    async def migrate(self):
        note("migrated")

    async def check(self):
        if reason := os.environ.get("UNUSABLE"):
            raise ports.Unusable(reason)


class QueueProvider(Provider):
    schema = health_check = Eager
    queue = provide(Eager, provides=AnyOf[Eager, ports.Queue], scope=Scope.APP)


class StreamProvider(Provider):
    schema = dict  # For its author's own use.
    stream = provide(Eager, provides=ports.Stream, scope=Scope.APP)


class StoreProvider(Provider):
    """With only the ports of the first release."""

    scope = Scope.APP
    experiments = provide(store.MemoryExperiments, provides=ports.ExperimentStore)
    enrollments = provide(store.MemoryEnrollments, provides=ports.EnrollmentStore)
    assignments = provide(store.MemoryAssignments, provides=ports.AssignmentStore)

    @provide
    def events(self, assignments: ports.AssignmentStore) -> ports.EventStore:
        return MemoryEvents(assignments, MemoryConversions(), MemoryIdentities(assignments))


class GraphProvider(Provider):
    graph = provide(Eager, provides=ports.Graph, scope=Scope.APP)
'''


@pytest.fixture
def env(tmp_path):
    (tmp_path / "eager.py").write_text(SOURCE)
    (info := tmp_path / "eager-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: eager\nVersion: 1\n")
    slots = ("queue", "stream", "graph", "store")
    (info / "entry_points.txt").write_text(
        "".join(f"[sortition.{slot}]\neager = eager:{slot.title()}Provider\n" for slot in slots)
    )
    chosen = {f"SORTITION_ADAPTER_{slot.upper()}": "eager" for slot in slots}
    return chosen | {"PYTHONPATH": str(tmp_path), "SORTITION_ADAPTER_HISTORY": "memory"}


@pytest.mark.parametrize("command", ["worker", "consume"])
def test_an_adapter_that_has_nothing_at_once_is_not_asked_without_rest(env, tmp_path, command):
    began, asked = time.monotonic(), tmp_path / "asked"
    with Sortition(env, command=command) as process:
        eventually(lambda: asked.exists() and asked.stat().st_size >= 10)
        assert process.http.get("/health", timeout=20).status_code == 200
    # A slow machine can only make it ask less often.
    assert asked.stat().st_size <= 2 + 10 * (time.monotonic() - began)


def test_migrate_prepares_a_declared_schema_and_uses_a_graph_that_declares_none(env, tmp_path):
    assert run("migrate", env=env).returncode == 0
    assert [(tmp_path / what).read_text() for what in ("migrated", "used")] == [".", "."]


def test_what_its_own_check_finds_is_in_ready(env):
    with Sortition(env | {"UNUSABLE": "the queue is paused"}) as service:
        assert service.problem("queue") == "the queue is paused"


def test_a_store_with_no_conversion_store_still_counts_once_and_says_what_it_lacks(env):
    with Sortition(env) as service:
        name, sent = service.create(), [{"user_id": "u", "metric": "m", "idempotency_key": "k"}]
        assert [service.record(name, "conversions", sent)["recorded"] for _ in range(2)] == [1, 0]
        assert "does not implement ConversionStore" in service.output


def test_a_store_of_the_first_release_names_the_slot_of_what_it_cannot_do(env):
    with Sortition(env) as service:
        metric, event = {"name": "m", "kind": "rate", "event": "e"}, {"unit_id": 1, "name": "e"}
        assert "store slot" in service.api("POST", "metrics", metric, 503)["message"]
        refused = service.api("POST", "events", {"events": [event | {"id": 1}]}, 503)
        assert "events slot" in refused["message"]
        assert service.api("GET", f"experiments/{service.create()}/results")["analysis"] is None
