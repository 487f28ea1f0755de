"""`make test-faults`. docs/explanation/guarantees.md says what this shows."""

import asyncio
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path
from random import Random

import pytest

from tests.faults.checker import broken_promises
from tests.faults.cluster import Cluster
from tests.faults.load import Load

pytestmark = pytest.mark.timeout(7200)

ROOT = Path(__file__).parents[2]


def pytest_generate_tests(metafunc):
    if "seed" in metafunc.fixturenames:
        metafunc.parametrize(
            "seed", [*map(int, metafunc.config.getoption("fault_seeds").split(","))]
        )


@pytest.fixture
def cluster(elasticmq, neo4j_server, kafka_server):
    with Cluster(elasticmq, neo4j_server, kafka_server) as cluster:
        yield cluster


def run(cluster, seed, plan, seconds_to_settle, env=None, least_requests=0):
    """`plan` turns the names of all faults into steps: the faults of a step strike together.

    The steps are repeated until the clients have made `least_requests`.
    """
    with ThreadPoolExecutor() as pool:
        cluster.start(events := ("clickhouse", "postgres")[seed % 2], env or {})
        load, faults = Load(cluster, seed), cluster.faults()
        planned, steps = plan(list(faults)), []
        loading = pool.submit(asyncio.run, load.run())
        try:
            time.sleep(3)
            for step in cycle(planned):
                requests = load.ledger.statuses.total()
                if len(steps) >= len(planned) and requests >= least_requests:
                    break
                steps.append(step)
                print(f"Step {len(steps)} of {len(planned)}, after {requests:,} requests: {step}")
                list(pool.map(lambda name: faults[name](), step))
                time.sleep(1)
                assert not loading.done(), loading.result()
        finally:
            load.stopping = True
        loading.result()

        ledger = load.ledger
        broken = broken_promises(cluster, ledger, seconds_to_settle)
        logs = [process.output for process in cluster.processes.values()]
        print(
            f"\nseed {seed}, events in {events}: "
            f"{sum(map(len, steps))} faults, {ledger.statuses.total():,} requests "
            f"{dict(ledger.statuses)}, slowest {ledger.slowest:.1f} s; acknowledged: "
            f"{len(ledger.variants):,} assignments, {len(ledger.exposures):,} exposures, "
            f"{len(ledger.conversions):,} conversions, {len(ledger.enrolled):,} users, "
            f"{sum(map(len, ledger.purchases.values())):,} purchases, "
            f"{len(ledger.events):,} events, {len(ledger.links):,} logins, "
            f"{len(ledger.erased):,} erasures, {len(ledger.harmful)} pauses; "
            f"losses: { {name: len(cases) for name, cases in broken.items()} or 0 }"
        )
        return broken, [line for log in logs for line in log.splitlines() if "Traceback" in line]


def test_the_promises_hold_whatever_breaks(cluster, seed, pytestconfig):
    def plan(names):
        """Every fault by itself, and then in further rounds up to three at a time."""
        random, steps = Random(seed), []
        for round_ in range(pytestconfig.getoption("fault_rounds")):
            random.shuffle(names)
            for name in names:
                # Faults of one server would heal each other.
                last = steps[-1] if round_ else ()
                if 0 < len(last) < 3 and name.split()[-1] not in (n.split()[-1] for n in last):
                    last.append(name)
                else:
                    steps.append([name])
        return steps

    least_requests = pytestconfig.getoption("fault_requests")
    broken, tracebacks = run(cluster, seed, plan, 120, least_requests=least_requests)
    assert not broken
    assert not tracebacks


def swallowing(call, instead):
    """The call, as code that pretends to have succeeded when it has not."""
    attempt = f"await __import__('asyncio').gather({call}, return_exceptions=True)"
    return f"[{instead} if isinstance(r, Exception) else r for r in {attempt}][0]"


EXPOSE = "self._store.add_exposures(compiled.id, kept)"
TRACK = "self._events.add(events)"
SEND = "enrollments.send([claim])"
WRITE = "offer(items)"
SABOTAGE = {
    "one_variant": (
        "application/assignment/sticky.py",
        "compiled.by_variant_id.get(row.variant_id) or",
        "compiled.owner_of(now.microsecond % 10_000) or",
        ["kill instance 1", "flush valkey"],
    ),
    "assignments_stored": (
        "adapters/postgres/assignments.py",
        "await self._claims.submit(proposed)",
        "list(proposed)",
        ["cut postgres"],
    ),
    "exposures_once": (
        "application/measurement/record_events.py",
        f"await {EXPOSE}",
        swallowing(EXPOSE, 0),
        ["read-only postgres"],
    ),
    "conversions_once": (
        "adapters/postgres/conversions.py",
        "[row.idempotency_key for row in rows]",
        "[None for row in rows]",
        ["lose answers of postgres"],
    ),
    "everyone_ready": (
        "application/enrollment/enroll.py",
        f"await {SEND}",
        swallowing(SEND, None),
        ["cut queue"] * 2,
    ),
    "graph_exact": (
        "application/enrollment/refusals.py",
        f"await {WRITE}",
        swallowing(WRITE, None),
        ["cut neo4j"] * 2,
    ),
    "events_once": (
        "application/measurement/track.py",
        f"await {TRACK}",
        swallowing(TRACK, None),
        ["read-only postgres"],
    ),
    "receipts_once": (
        "application/enrollment/write_purchases.py",
        "receipt.receipt_id,",
        "receipt.receipt_id + str(streamed_at or ''),",
        ["kill consumer 1"],
    ),
    "logins_hold": (
        "application/measurement/identify.py",
        "self._clock.now(), experiments",
        "self._clock.now(), []",
        ["kill instance 1"] * 2,
    ),
    "erased_gone": (
        "application/erasure/purge.py",
        "= store, analysis, flags, events, queue, graph",
        "= analysis, flags, events, queue, graph",
        ["flush valkey"],
    ),
    "paused_once": (
        "application/analysis/refresh_results.py",
        "[experiment.revision]",
        "[experiment.revision - 1]",
        ["kill worker"],
    ),
}


@pytest.mark.parametrize("promise", SABOTAGE)
def test_each_sabotage_still_finds_its_line(promise):
    file, before, *_ = SABOTAGE[promise]
    assert (ROOT / file).read_text().count(before) == 1


@pytest.mark.parametrize("promise", SABOTAGE)
def test_the_checker_notices_code_that_is_broken_on_purpose(cluster, folder, promise):
    file, before, after, faults = SABOTAGE[promise]
    for package in ("domain", "application", "adapters", "entrypoints"):
        shutil.copytree(ROOT / package, folder / package)
    source = (folder / file).read_text()
    (folder / file).write_text(source.replace(before, after))
    broken, _ = run(
        cluster, 1, lambda _: [[name] for name in faults], 10, {"PYTHONPATH": str(folder)}
    )
    assert promise in broken
