"""What readers, charts, idling and small experiments cost, as ratios to one analysis.

Each cost is the CPU time of the service and its databases together.
"""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from functools import partial

import psutil

from tests.benchmarks.analysis import ANALYSIS, DAY, EVENTS, START, UNITS, WANTED, Store
from tests.benchmarks.rig import BOTH_CORES, alternating, on_cores
from tests.support import servers
from tests.support.processes import eventually
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, definition

ROUNDS = 3
IDLE_SECONDS = 60
SMALL_UNITS = 200
OLD_ANONYMOUS_EVENTS = 1_000_000


class Meter:
    """Measure the CPU seconds that some processes and their children spend on a piece of work."""

    def __init__(self, *process_ids):
        self._roots = [psutil.Process(each) for each in process_ids]

    def __call__(self, work):
        before = self._seconds()
        work()
        time.sleep(0.2)  # A worker process that has ended counts once its parent has reaped it.
        return self._seconds() - before

    def _seconds(self):
        seconds = 0
        for process in (each for root in self._roots for each in (root, *root.children())):
            with suppress(psutil.NoSuchProcess):
                seconds += sum(process.cpu_times()[:4])
        return seconds


def add_experiment(store, name, units, **fields):
    """Its units are the first so many of the store's."""
    stored = store.service.api(
        "POST", "experiments", definition(name, analysis=ANALYSIS, **fields), 201
    )
    arms = [variant["id"] for variant in stored["variants"]]
    sql(store.url, UNITS.format(id=stored["id"], arms=arms, units=units))


def read(service, name, times=1):
    for _ in range(times):
        service.api("GET", f"experiments/{name}/results", timeout=600)


def read_at_once(service, name):
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(partial(read, service), [name] * 4))


def draw_chart(store, name):
    """The results are stored already, so the page has only the chart to compute."""
    sql(store.url, "UPDATE exp.results SET charts = NULL")
    store.service.http.get(f"/dashboard/experiments/{name}").raise_for_status()
    drawn = (
        "SELECT json_array_length(charts::json -> 'points') FROM exp.results WHERE charts NOTNULL"
    )
    while not (points := sql(store.url, drawn)):
        time.sleep(1)
    assert points == [(15,)]


def add_old_rows(store, units):
    """Add events of anonymous ids from years ago, and date one exposure in 1970."""
    first = 100 * units
    insert = EVENTS[store.events].replace("'u'", "'anon_0000000000000000'")
    rows = {"first": first, "last": first + OLD_ANONYMOUS_EVENTS, "units": 10**7}
    store.run(insert.format(name=WANTED, seconds=f"{START - 900 * DAY} + n % {DAY * 300}", **rows))
    sql(store.url, "UPDATE exp.exposures SET occurred_at = 'epoch' WHERE user_id = 'u0'")
    sql(store.url, "VACUUM ANALYZE")


def idle_minute(env, databases, experiments):
    """A worker analyses each experiment and draws its chart first. Then nothing happens."""
    with Sortition(env) as service:
        done = "SELECT count(*) FROM exp.results WHERE tried_at IS NOT NULL AND charts IS NOT NULL"
        url = env["SORTITION_DATABASE_URL"]
        eventually(lambda: sql(url, done) == [(experiments,)], 1800)
        time.sleep(10)
        return Meter(service.child.pid, *databases)(partial(time.sleep, IDLE_SECONDS))


def measure(rig, events, units):
    with on_cores(BOTH_CORES), ExitStack() as stack:
        postgres = stack.enter_context(servers.postgres())
        databases = [servers.postmaster(postgres.embedded.folder.path).pid]
        clickhouse = stack.enter_context(servers.clickhouse()) if events == "clickhouse" else None
        databases += [clickhouse.process.child.pid] if clickhouse else []

        def settings():
            env = TOKENS | {"SORTITION_DATABASE_URL": postgres.new_database()}
            return env | (
                {"SORTITION_CLICKHOUSE_URL": clickhouse.new_database()} if clickhouse else {}
            )

        def ratio(work, costs, analyses, at_most):
            rig.ratio(f"{work}, {events}", costs, analyses, at_most=at_most, unit="{:.2f} s")

        env = settings()
        with Sortition(env | {"SORTITION_MISMATCH_SECONDS": "86400"}, "--no-worker") as service:
            store, cost = Store(service, events, units, False), Meter(service.child.pid, *databases)
            end = datetime.fromtimestamp(START + 30 * DAY, UTC).isoformat()
            add_experiment(store, "month", units, end_at=end)
            add_experiment(store, "small", SMALL_UNITS)
            for name in ("y", "z"):
                add_experiment(store, name, units)
            sql(store.url, "VACUUM ANALYZE")
            read(service, "month")

            one, four, small, month, chart = alternating(
                lambda: cost(partial(read, service, "x")),
                lambda: cost(partial(read_at_once, service, "x")),
                lambda: cost(partial(read, service, "small", 5)) / 5,
                lambda: cost(partial(read, service, "month")),
                lambda: cost(partial(draw_chart, store, "month")),
                rounds=ROUNDS,
            )
            ratio(f"Four readers of {units:,} units at once", four, one, 1.5)
            ratio("A chart of 30 days", chart, month, 2)
            ratio(f"An experiment of {SMALL_UNITS} units", small, one, 0.05)
            add_old_rows(store, units)
            among_old = [cost(partial(read, service, "x")) for _ in range(ROUNDS)]
            ratio("With old anonymous events, and a unit from 1970", among_old, one, 1.2)

        sql(store.url, "UPDATE exp.results SET charts = NULL")
        idle, empty = idle_minute(env, databases, 5), idle_minute(settings(), databases, 0)
        ratio("An idle minute, beyond an empty service's", [idle - empty] * ROUNDS, one, 0.1)
