"""One flag against a repeat assignment, and the bulk route among 10, 100 and 1,000 flags."""

import json
from contextlib import ExitStack
from functools import partial
from itertools import pairwise

from tests.benchmarks.rig import UNITS, alternating, assignment, filled, new_prefix, post

SIZES = (10, 100, 1000)
STAFF = {"attribute": "email", "op": "ends_with", "value": "@example.com"}
RULES = [{"targeting": [STAFF], "value": True}, {"share": 0.1, "value": True}]


def evaluation(path=""):
    """Its unit fails the first rule's targeting, and so needs a bucket for the second rule."""
    body = json.dumps({"context": {"targetingKey": "UNITUNITUNIT", "email": "a@example.org"}})
    return post(f"/ofrep/v1/evaluate/flags{path}", ["Authorization: Bearer client-secret"], body)


def fill(service, size):
    flags = [{"name": f"flag_{n}", "default": False, "rules": RULES} for n in range(size)]
    service.api("POST", "apply", {"flags": flags})


def measure(rig):
    known = new_prefix()
    with rig.service() as service:
        fill(service, 10)
        repeat = assignment(service.create())
        rig.send_all(service, filled(repeat, known, range(UNITS)))
        requests = evaluation("/flag_0"), repeat
        rates = alternating(*(partial(rig.rate, service, each, known) for each in requests))
        rig.ratio("One flag / repeat assignment", *rates, at_least=1)

    def milliseconds(service):
        return 1000 / rig.rate(service, evaluation(), known, connections=4)

    with ExitStack() as stack:
        services = [stack.enter_context(rig.service()) for _ in SIZES]
        for service, size in zip(services, SIZES, strict=True):
            fill(service, size)
        costs = alternating(*(partial(milliseconds, each) for each in services))
        for (few, of_few), (many, of_many) in pairwise(zip(SIZES, costs, strict=True)):
            work = f"The bulk route, {many:,} / {few} flags"
            rig.ratio(work, of_many, of_few, at_most=many // few, unit="{:.2f} ms")
