"""The ledger against what is stored. Each check returns what breaks its promise."""

import time
from collections import Counter

from tests.support.servers import sql

_JOINED = (
    "JOIN exp.experiments x ON x.id = t.experiment_id JOIN exp.variants v ON v.id = variant_id"
)


def one_variant(_cluster, ledger):
    return [key for key, seen in ledger.variants.items() if len(seen) > 1]


def assignments_stored(cluster, ledger):
    rows = sql(
        cluster.database_url, f"SELECT x.name, unit_id, v.name FROM exp.assignments t {_JOINED}"
    )
    stored = Counter(rows)
    return [key for key, seen in ledger.variants.items() if sum(stored[*key, v] for v in seen) != 1]


def exposures_once(cluster, ledger):
    rows = sql(
        cluster.database_url, f"SELECT x.name, user_id, v.name FROM exp.exposures t {_JOINED}"
    )
    return _differences(rows, [(*key, variant) for key, variant in ledger.exposures.items()])


def conversions_once(cluster, ledger):
    rows = sql(cluster.database_url, "SELECT value::int FROM exp.conversions")
    return _differences([value for (value,) in rows], ledger.conversions)


def everyone_ready(cluster, ledger):
    states = dict(sql(cluster.database_url, "SELECT user_id, state FROM exp.enrollments"))
    return [
        (user, states.get(user), told_new)
        for user, told_new in ledger.enrolled.items()
        if states.get(user) != "ready" or told_new > 1
    ]


def graph_exact(cluster, ledger):
    wrong = []
    for user, lines in ledger.purchases.items():
        expected = len({receipt for _, receipt in lines}), Counter(product for product, _ in lines)
        found = cluster.instances[0].http.get(f"/api/v1/users/{user}/purchases").json()
        times = {product["product_id"]: product["times"] for product in found.get("products", ())}
        if (found.get("receipts"), times) != expected:
            wrong.append((user, found, expected))
    return wrong


def clean_answers(_cluster, ledger):
    """No request hung, and none failed in a way that a client is not told to expect."""
    return [s for s in ledger.statuses if s not in (200, 429, 503, "500 of enroll", "no answer")]


def _differences(found, expected):
    found, expected = Counter(found), Counter(expected)
    return list((found - expected) + (expected - found))


CHECKS = (
    one_variant,
    assignments_stored,
    exposures_once,
    conversions_once,
    everyone_ready,
    graph_exact,
    clean_answers,
)


def broken_promises(cluster, ledger, seconds_to_settle):
    deadline = time.monotonic() + seconds_to_settle
    while time.monotonic() < deadline and (
        everyone_ready(cluster, ledger) or graph_exact(cluster, ledger)
    ):
        time.sleep(1)
    return {check.__name__: broken for check in CHECKS if (broken := check(cluster, ledger))}
