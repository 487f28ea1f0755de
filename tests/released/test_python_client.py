"""Each release's Python client, from its wheel, against the service of this checkout."""

import json
import subprocess
import sys
from pathlib import Path
from textwrap import dedent

import pytest

from tests.released.clients import (
    FOLDERS,
    SMALL_QUOTA,
    batches,
    experiment,
    flag,
    packed,
    refusals,
    result,
    single_evaluations,
    tracked,
)
from tests.support.service import MEMORY, TOKENS, Sortition, environment

PROGRAM = """
import json, sys
from sortition_client import Sortition

url, *names = sys.argv[1:]
name, ios, north, dropped = names[0], {"os": "ios"}, {"shop": "north"}, []
sortition = Sortition(url, "client-secret", timeout=30, on_drop=dropped.append)
%s
sortition.close()
files = [m.__file__ for n, m in sys.modules.items() if n.startswith("sortition_client")]
print(json.dumps({"said": said, "dropped": [each.item["id"] for each in dropped], "files": files}))
"""


@pytest.fixture(scope="module")
def service():
    with Sortition(TOKENS | MEMORY | SMALL_QUOTA) as running:
        yield running


@pytest.fixture(params=FOLDERS)
def run(request, service, tmp_path):
    """It runs code in a process that imports from the wheel, and gives that code's `said`."""
    wheel = packed(request.param, "whl")

    def run(code, *names, dropped=()):
        command = [sys.executable, "-c", PROGRAM % dedent(code), service.url, *names]
        env = environment({"PYTHONPATH": str(wheel)})
        ended = subprocess.run(
            command, cwd=tmp_path, env=env, capture_output=True, text=True, timeout=120
        )
        # The client raises nothing, so trouble shows only in its log.
        assert (ended.returncode, ended.stderr) == (0, "")
        report = json.loads(ended.stdout)
        assert {Path(file).parent for file in report["files"]} == {wheel / "sortition_client"}
        assert report["dropped"] == list(dropped)
        return report["said"]

    return run


def test_each_release_with_clients_keeps_both_of_them_and_their_names():
    records = {path.stem: path.read_text("utf-8") for path in Path(__file__).parent.glob("*.txt")}
    assert {name for name in records if "python sortition_client\n" in records[name]} == {*FOLDERS}
    for folder in FOLDERS.values():
        assert sorted(path.suffix for path in folder.iterdir()) == [".tgz", ".txt", ".whl"]


def test_variants_values_and_events_reach_the_result(service, run):
    name = experiment(service, {"tone": "short"}, overrides={"qa": "control"})
    code = """
        said = [
            sortition.variant(name, "u1", "own", ios),
            sortition.value(name, 2, {}, ios),
            sortition.variant(name, "qa", "own", ios),
            sortition.variant(name, "u3", "own", {"os": "android"}),
            sortition.peek(name, "u4", ios).reason,
            sortition.peek("missing", "u1").reason,
        ]
        sortition.track(name, "u1", 10, id="order", properties=north)
        sortition.track(name, "u1", 10, id="order", properties=north)
        sortition.track("sortition.reserved", "u1", id="refused")
        sortition.track(name, 2, properties=north)
        sortition.track(name, 2, 100, properties={"shop": "south"})
    """
    said = run(code, name, dropped=["refused"])
    assert said == ["treatment", {"tone": "short"}, "control", "own", "SPLIT", "NOT_FOUND"]
    assert result(service, name) == {"treatment": (2, 5.5)}


def test_a_prefetch_answers_for_all_and_only_what_is_exposed_counts(service, run):
    seen, unseen = experiment(service), experiment(service, 3)
    before = single_evaluations(service)
    code = """
        said = [sortition.prefetch("u1", ios)]
        answers = [sortition.peek(each, "u1", ios) for each in names]
        sortition.expose(name, "u1", answers[0], ios)
        sortition.track(name, "u1", 4, properties=north)
        said += [answer.value for answer in answers] + [sortition.flush()]
        sortition.peek(name, "not fetched ahead", ios)
    """
    assert run(code, seen, unseen) == [True, "treated", 3, True]
    assert single_evaluations(service) - before == 1
    assert (result(service, seen), result(service, unseen)) == ({"treatment": (1, 4)}, {})


def test_the_openfeature_provider_gives_each_type_and_tracks(service, run):
    values = [True, "treated", 3, 0.5, {"tone": "short"}]
    names = [experiment(service, value) for value in values]
    code = """
        from openfeature import api
        from openfeature.evaluation_context import EvaluationContext
        from openfeature.track import TrackingEventDetails
        from sortition_client.openfeature import SortitionProvider

        api.set_provider_and_wait(SortitionProvider(sortition))
        client, user = api.get_client(), EvaluationContext("u1", ios)
        defaults = {"boolean": False, "string": "", "integer": 0, "float": 0.0, "object": {}}
        said = [client.get_boolean_details("missing", False, user).error_code]
        for flag, (kind, default) in zip(names, defaults.items()):
            details = getattr(client, f"get_{kind}_details")(flag, default, user)
            said.append([details.value, details.variant, details.reason])
            client.track(flag, user, TrackingEventDetails(12.5, north))
        api.shutdown()
    """
    assert run(code, *names) == ["FLAG_NOT_FOUND", *([v, "treatment", "SPLIT"] for v in values)]
    assert [result(service, name) for name in names] == [{"treatment": (1, 12.5)}] * 5


def test_flags_of_each_type_are_read_and_send_no_exposure(service, run):
    values = [True, "treated", 3, 0.5, {"tone": "short"}]
    names, before = [flag(service, value) for value in values], batches(service)
    code = """
        own = dict(zip(names, [False, "own", 9, 9.5, {"own": 1}]))
        said = [sortition.value(each, "u1", own[each], ios) for each in names]
        sortition.prefetch("u2")
        said += [sortition.value(each, "u2", own[each] or True) for each in names]
    """
    assert json.dumps(run(code, *names)) == json.dumps([*values, False, "", 0, 0.0, {}])
    assert batches(service) == before


@pytest.mark.slow
def test_a_device_that_is_over_its_quota_loses_no_event(service, run):
    name = experiment(service)
    code = """
        import logging
        from uuid import uuid4

        logging.getLogger("sortition_client").addHandler(logging.NullHandler())
        device = Sortition(url, "public-key", timeout=30, on_drop=dropped.append)
        unit_id = "anon_" + uuid4().hex
        for _ in range(25):
            device.track(name, unit_id)
        said = device.flush(60)
        device.close()
    """
    before = refusals(service)
    assert run(code, name) is True
    assert (tracked(service, name), refusals(service) > before) == (25, True)
