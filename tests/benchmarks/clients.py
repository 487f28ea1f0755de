"""User tokens, batches of assignments, and the live cache of the client libraries."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from growthbook import Experiment, GrowthBook
from sortition_client import Sortition

from tests.benchmarks.rig import PAIRS, alternating, assignment, filled, new_prefix, timed, unit
from tests.support.processes import eventually
from tests.support.service import CLIENT, USER_TOKENS, user_token

BATCH = 10_000
USERS = 1000


def measure(rig):
    with rig.service(rig.settings() | USER_TOKENS) as service:
        _batches(rig, service)
        _live_reads(rig, service)
        _live_reads_in_node(rig, service)
    # One user makes all the requests here, so neither side has a rate limit that it could reach.
    unlimited = {"SORTITION_RATE_LIMIT_PER_MINUTE": str(10**9)}
    with rig.service(rig.settings() | USER_TOKENS | unlimited) as service:
        _user_tokens(rig, service)


def _user_tokens(rig, service):
    request, prefix = assignment(service.create()), new_prefix()
    with_token = request.replace("client-secret", user_token(unit(0, prefix)))
    rig.send_all(service, filled(with_token, prefix, [0]))
    # The two differ by less than the noise of one pair, so this takes three times as many.
    measures = (partial(rig.rate, service, each, prefix, 1) for each in (with_token, request))
    rates = alternating(*measures, rounds=3 * PAIRS)
    rig.ratio("Repeat assignment, user token / client secret", *rates, at_least=0.9)


def _batches(rig, service):
    """Two batches are in flight at once, and 100 single requests."""
    name = service.create()

    def send(body):
        path = "/api/v1/assignments/batch"
        service.http.post(path, content=body, headers=CLIENT).raise_for_status()

    def batches():
        prefix, bodies = new_prefix(), []
        for start in range(0, 6 * BATCH, BATCH):
            units = [{"unit_id": unit(start + n, prefix)} for n in range(BATCH)]
            bodies.append(json.dumps({"units": units, "requested_experiments": [name]}))
        with ThreadPoolExecutor(2) as pool:
            return 6 * BATCH / timed(lambda: list(pool.map(send, bodies)))

    rates = alternating(batches, lambda: rig.rate(service, assignment(name), new_prefix(), 0))
    rig.ratio("First assignments, in batches / singly", *rates, at_least=5)


def _live_reads(rig, service):
    name, users = service.create(), [f"user-{n}" for n in range(USERS)]
    contexts = {user: {"id": user, "platform": "ios"} for user in users}
    experiment = Experiment(key=name, variations=["control", "treatment"])
    # Each user has an instance that is made beforehand, which is GrowthBook's fastest case.
    theirs = {
        user: GrowthBook(attributes=contexts[user], on_experiment_viewed=lambda **_: None)
        for user in users
    }

    def rate(read):
        return 50 * USERS / timed(lambda: [read(user) for _ in range(50) for user in users])

    with Sortition(service.url, "client-secret", live=True, attributes=["platform"]) as ours:

        def read(user):
            return ours.variant(name, user, "own", contexts[user])

        time.sleep(3)  # The first two polls of the version expire the cache.
        assert {*map(read, users)} == {"control", "treatment"}
        assert ours.flush(30)
        rates = alternating(
            partial(rate, read), partial(rate, lambda user: theirs[user].run(experiment).value)
        )
        rig.ratio("Python: live read / GrowthBook's local one", *rates, at_least=2)

        def seconds_to_pause(delay):
            service.patch(name, status="active")
            eventually(lambda: read(users[0]) != "own")
            time.sleep(2.5 + delay)
            read(users[0])
            service.patch(name, status="paused")
            return timed(eventually, lambda: read(users[0]) == "own")

        slowest = max(seconds_to_pause(n / 5) for n in range(5))
        rig.row(
            "Python: a pause reaches it, slowest of 5", f"{slowest:.2f} s", "≤ 2 s", slowest <= 2
        )


def _live_reads_in_node(rig, service):
    script = Path(__file__).with_name("live_read.mjs")
    command = ["node", script, service.url, "client-secret", service.create()]
    rates = json.loads(subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout)
    ours, theirs = rates["sortition"], rates["growthbook"]
    rig.ratio("Node: live read / GrowthBook's local one", ours, theirs, at_least=1)
