"""The ledger against what is stored. Each check returns what breaks its promise."""

import re
import time
from collections import Counter

from tests.support import dumps
from tests.support.servers import clickhouse_sql, sql

_LEAVER = re.compile(r"leaver-\w+-\d+-")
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


def events_once(cluster, ledger):
    return _differences([int(value) for *_, value in _events(cluster, "tap")], ledger.events)


def receipts_once(cluster, ledger):
    due = {(user, receipt) for user, lines in ledger.purchases.items() for _, receipt in lines}
    return _differences([row[:2] for row in _events(cluster, "sortition.receipt")], due)


def logins_hold(cluster, ledger):
    links = sql(cluster.database_url, "SELECT anonymous_id, unit_id FROM exp.links")
    moved = [user for user, seen in ledger.people.items() if len(seen) > 1]
    return moved + _differences(links, ledger.links.items())


def erased_gone(cluster, ledger):
    held = dumps.of_postgres(cluster.database_url) | dumps.of_valkey(cluster.valkey.url)
    held |= dumps.of_graph(cluster.neo4j.settings)
    held |= dumps.of_clickhouse(cluster.clickhouse_url) if cluster.clickhouse_url else {}
    left = {(user, place) for place, text in held.items() for user in _LEAVER.findall(text)}
    return [(user, place) for user, place in left if user in ledger.erased]


def paused_once(cluster, ledger):
    def story(name):
        entries = cluster.instances[0].http.get(f"/api/v1/experiments/{name}/audit").json()
        return [entry["actor"] for entry in entries.get("entries", ())]

    return [name for name in ledger.harmful if story(name) != ["ada", "guardrail:paid"]]


def clean_answers(_cluster, ledger):
    """No request hung, and none failed in a way that a client is not told to expect."""
    return [s for s in ledger.statuses if s not in (200, 429, 503, "500 of enroll", "no answer")]


def _events(cluster, name):
    select = f"SELECT unit_id, id, value FROM {{}} WHERE name = '{name}'"
    if not cluster.clickhouse_url:
        return sql(cluster.database_url, select.format("exp.events"))
    lines = clickhouse_sql(cluster.clickhouse_url, select.format("events FINAL")).splitlines()
    return [tuple(line.split("\t")) for line in lines]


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
    events_once,
    receipts_once,
    logins_hold,
    erased_gone,
    paused_once,
    clean_answers,
)


def broken_promises(cluster, ledger, seconds_to_settle):
    deadline = time.monotonic() + seconds_to_settle
    for check in (everyone_ready, graph_exact, receipts_once, paused_once):
        while time.monotonic() < deadline and check(cluster, ledger):
            time.sleep(1)
    return {check.__name__: broken for check in CHECKS if (broken := check(cluster, ledger))}
