"""Runs clients/scenarios.yaml on a client library, against the real service.

Each library has a driver: a program that reads one JSON object from each line of its input, calls
the library, and prints one line, `{"result": ...}`. The object's `call` is one of these:

start        Make a client from `url`, `timeoutMs`, and either `token`, or `publicKey` with the
             folder `storage`. It may have `live`, `attributes`, `maxQueue` and `maxQueueBytes`.
identify     A device logs `userId` in, with the user token `userToken`. A server client passes
             `userId` as the unit of all later calls.
variant      Read `experiment`, with `default` and perhaps `context`.
value        Do the same for the value. If the result can be changed, change it after copying it.
refresh      Fetch all answers again.
track        Track `name`, perhaps with `value`, `id` and `properties`.
flush        Flush, and return whether the queue is empty. It may have a `timeoutMs` of its own.
close, logOut, anonymousId
report       Return `logs`, which lists the logged lines, and `dropped`, which counts the items.
"""

import json
import subprocess
import time
import uuid
from collections import Counter
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime
from string import Template

import pytest
from ruamel.yaml import YAML

from tests.support.manual import ROOT
from tests.support.processes import eventually, scratch_folder
from tests.support.proxy import Proxy
from tests.support.servers import sql
from tests.support.service import TOKENS, USER_TOKENS, Sortition, user_token

SCENARIOS = YAML(typ="safe").load(ROOT / "clients/scenarios.yaml")
_CREDENTIALS = {"server": {"token": "client-secret"}, "device": {"publicKey": "public-key"}}


def scenarios_for(*kinds):
    """Returns the parameters `kind` and `scenario` for a test."""
    return [
        pytest.param(kind, scenario, id=f"{kind}: {scenario['name']}")
        for kind in kinds
        for scenario in SCENARIOS
        if kind in scenario.get("for", kinds)
    ]


@contextmanager
def scenario_service(postgres):
    env = TOKENS | USER_TOKENS | {"SORTITION_DATABASE_URL": postgres.new_database()}
    with Sortition(env, "--no-worker") as service:
        yield service


class Driver(ExitStack):
    def __init__(self, command, **options):
        super().__init__()
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True, "bufsize": 1}
        self.process = self.enter_context(subprocess.Popen(command, **pipes, **options))
        self.callback(self.process.kill)

    def __call__(self, call, **arguments):
        print(json.dumps({"call": call, **arguments}), file=self.process.stdin)
        line = self.process.stdout.readline()
        assert line, f"the driver ended during {call}, so the client has thrown"
        return json.loads(line).get("result")


def run_scenario(service, driver, kind, scenario):
    with Proxy(service.port) as proxy, scratch_folder() as folder:
        run = _Run(service, driver, kind, scenario, proxy, folder)
        before_start = [scenario["before_start"]] if "before_start" in scenario else []
        run.create_flags()
        for step in [{"create": {}}, *before_start, {"call": "start"}, *scenario["steps"]]:
            try:
                run.take(step)
            except AssertionError as error:
                error.add_note(f"The step was {step}")
                raise
        proxy.heal()
        driver("close")


class _Run:
    def __init__(self, service, driver, kind, scenario, proxy, folder):
        self._service, self._driver, self._kind = service, driver, kind
        self._scenario, self._proxy, self._folder = scenario, proxy, folder
        self._storage = None
        self._sent_before = service.metric("tracked_items_total")
        unique = uuid.uuid4().hex[:10]
        self._names = {name: f"{name}_{unique}" for name in ("x", "event", "ann", "bob")}
        self._names["long"] = "x" * 250

    def create_flags(self):
        for key, fields in self._scenario.get("flags", {}).items():
            flag = {"name": f"{self._names['x']}.{key}", "anonymous": True} | fields
            self._service.api("POST", "flags", flag, 201)

    def take(self, step):
        match json.loads(Template(json.dumps(step)).substitute(self._names)):
            case {"call": "start", **options}:
                self._start(**options)
            case {"call": "identify", "user": user_id}:
                self._driver("identify", userId=user_id, userToken=user_token(user_id))
            case {"call": call, **arguments}:
                self._call(call, **arguments)
            case {"network": state}:
                self._set_network(state)
            case {"create": fields}:
                fields |= {"anonymous": True} | self._scenario.get("experiment", {})
                self._service.create(self._names["x"], (1, 0), **fields)
            case {"edit": fields}:
                self._service.api("PATCH", f"experiments/{self._names['x']}", fields)
            case {"edit_flag": key, "to": fields}:
                self._service.api("PATCH", f"flags/{self._names['x']}.{key}", fields)
            case {"wait_seconds": seconds, **rest}:
                time.sleep(seconds)
                self._names[rest.get("save_time")] = datetime.now(UTC)
            case {"stored": expected}:
                eventually(lambda: self._driver("flush"))
                found = self._stored(expected.get("all_before"))
                assert {name: found[name] for name in expected} == expected
            case {"reported": {"dropped": count}}:
                assert self._driver("report")["dropped"] == count
            case {"reported": {"logs_with": text, "count": count}}:
                logs = self._driver("report")["logs"]
                assert len([line for line in logs if text in line]) == count, logs
            case _:
                raise AssertionError("no such step")

    def _start(self, new_storage=False):
        if new_storage or self._storage is None:
            (storage := self._folder / uuid.uuid4().hex).mkdir()
            self._storage = str(storage)
        options = {"url": f"http://127.0.0.1:{self._proxy.port}", "timeoutMs": 20_000}
        options |= _CREDENTIALS[self._kind] | self._scenario.get("options", {})
        if self._kind == "device":
            self._driver("start", storage=self._storage, **options)
        else:
            self._driver("start", **options)
            self._driver("identify", userId=self._names["ann"])

    def _call(self, call, times=1, save=None, **fields):
        checks = {
            key: fields.pop(key) for key in {"gives", "gives_soon", "differs_from"} & {*fields}
        }
        if "gives_soon" in checks:
            eventually(lambda: self._driver(call, **fields) == checks["gives_soon"])
        if call == "flush" and "timeoutMs" not in self._scenario.get("options", {}):
            fields["timeoutMs"] = 300  # It is expected to fail, which need not take long.
        for _ in range(times):
            result = self._driver(call, **fields)
        assert result == checks.get("gives", result)
        assert "differs_from" not in checks or result != checks["differs_from"]
        self._names[save] = result

    def _set_network(self, state):
        if state == "reset":
            self._proxy.lose_answer_to(b"POST ")
        else:
            {"down": self._proxy.cut, "silent": self._proxy.stall, "up": self._proxy.heal}[state]()

    def _stored(self, time_name):
        url, names = self._service.env["SORTITION_DATABASE_URL"], self._names
        exposures = sql(
            url, f"SELECT attributes::text FROM exp.exposures_v1 WHERE experiment = '{names['x']}'"
        )
        events = sql(
            url,
            "SELECT person_id, value, occurred_at FROM exp.events_v1 "
            f"WHERE name = '{names['event']}'",
        )
        is_early = time_name and all(at < names[time_name] for *_, at in events)
        return {
            "exposures": len(exposures),
            "exposures_sent": self._service.metric("tracked_items_total") - self._sent_before,
            "attributes": json.loads(exposures[0][0] or "{}") if exposures else None,
            "events": len(events),
            "events_by": Counter(person for person, *_ in events),
            "value": sum(value for _, value, _ in events),
            "all_before": time_name if is_early else None,
        }
