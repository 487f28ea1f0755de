"""What one more metric, a quantile of a property, adds to the cost of an analysis.

Each cost is the CPU time of the service and its databases together.
"""

from contextlib import ExitStack
from functools import partial

from tests.benchmarks.analysis import ANALYSIS, Store
from tests.benchmarks.cost import ROUNDS, Meter, add_experiment, read
from tests.benchmarks.rig import BOTH_CORES, alternating, on_cores
from tests.support import servers
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition

# Nearly two thirds of all the events are views.
P95 = {"name": "p95", "kind": "quantile", "quantile": 0.95, "event": "view", "value_property": "ms"}
LATENCIES = {
    "postgres": """
        UPDATE exp.events SET properties = jsonb_build_object('ms', 20 + id::bigint * 7919 % 5000)
        WHERE name = 'view'
    """,
    "clickhouse": """
        ALTER TABLE events UPDATE texts = map('ms', toString(20 + toUInt64(id) * 7919 % 5000))
        WHERE name = 'view' SETTINGS mutations_sync = 2
    """,
}


def measure(rig, events, units):
    with on_cores(BOTH_CORES), ExitStack() as stack:
        postgres = stack.enter_context(servers.postgres())
        databases = [servers.postmaster(postgres.embedded.folder.path).pid]
        env = TOKENS | {"SORTITION_MISMATCH_SECONDS": "86400"}
        env["SORTITION_DATABASE_URL"] = postgres.new_database()
        if events == "clickhouse":
            clickhouse = stack.enter_context(servers.clickhouse())
            databases.append(clickhouse.process.child.pid)
            env["SORTITION_CLICKHOUSE_URL"] = clickhouse.new_database()
        service = stack.enter_context(Sortition(env, "--no-worker"))
        store, cost = Store(service, events, units, False), Meter(service.child.pid, *databases)
        store.run(LATENCIES[events])
        service.api("POST", "metrics", P95, 201)
        add_experiment(store, "guarded", units)
        service.patch("guarded", analysis=ANALYSIS | {"guardrails": [{"metric": "p95"}]})
        sql(store.url, "VACUUM FULL ANALYZE")
        sql(store.url, "VACUUM")

        found = service.api("GET", "experiments/guarded/results", timeout=600)["analysis"]
        assert all(4600 < row["mean"] < 4900 for row in found["metrics"][1]["variants"])
        without, with_quantile = alternating(
            *(partial(cost, partial(read, service, name)) for name in ("x", "guarded")),
            rounds=ROUNDS,
        )
        work = f"An analysis of {units:,} units with a quantile / without, {events}"
        rig.ratio(work, with_quantile, without, at_most=2, unit="{:.2f} s")
