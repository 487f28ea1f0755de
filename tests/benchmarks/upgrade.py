"""Upgrade a large data folder while an earlier release serves it.

python -m tests.benchmarks.upgrade COMMIT
"""

import argparse
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from adapters.postgres.embedded import USER, EmbeddedPostgres
from tests.benchmarks.growth import FILL
from tests.benchmarks.rig import checked_out, timed, unit
from tests.support.processes import eventually, scratch_folder
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, run

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("commit")
parser.add_argument("--units", type=int, default=1_000_000)
arguments = parser.parse_args()


def use(service, stop):
    """New units, until told to stop. Any reply but a 200 ends the run."""
    variants, slowest = {}, 0
    while not stop.is_set() and len(variants) < 100_000:
        began, new = time.monotonic(), f"new-{len(variants)}"
        variants[new] = service.variant("x", new)
        service.record("x", "exposures", [{"user_id": new, "variant": variants[new]}])
        service.record(
            "x", "conversions", [{"user_id": new, "metric": "m", "idempotency_key": new}]
        )
        slowest = max(slowest, time.monotonic() - began)
    return variants, slowest


with scratch_folder() as folder, ExitStack() as stack, ThreadPoolExecutor() as pool:
    env = TOKENS | {"SORTITION_DATA_DIR": str(folder / "data")}
    old = stack.enter_context(Sortition(env | checked_out(arguments.commit, folder)))
    stored = old.api("GET", f"experiments/{old.create('x')}")
    url = f"postgresql://{USER}@/postgres?host={EmbeddedPostgres(folder / 'data').socket_folder}"
    arms = [variant["id"] for variant in stored["variants"]]
    sql(url, FILL.format(id=stored["id"], prefix="-old", arms=arms, units=arguments.units))
    known = {
        u: old.variant("x", u) for u in (unit(n, "-old") for n in range(0, arguments.units, 997))
    }
    [(before,)] = sql(url, "SELECT max(version) FROM exp.migrations")

    using = pool.submit(use, old, stop := threading.Event())
    try:
        seconds = timed(lambda: run("migrate", env=env).check_returncode())
        new = stack.enter_context(Sortition(env))
    finally:
        stop.set()
    variants, slowest = using.result()
    totals = old.api("GET", "experiments/x/ingestion")
    old.stop()  # The first release takes its server with it, and the new one starts another.
    gap = timed(eventually, lambda: new.http.get("/ready").is_success)

    assert {u: new.variant("x", u) for u in known | variants} == known | variants
    assert new.api("GET", "experiments/x/ingestion") == totals
    units = sum(new.api("GET", "experiments/x/results")["srm"]["observed"])
    assert units == arguments.units + len(variants)
    [(after,)] = sql(url, "SELECT max(version) FROM exp.migrations")
    print(
        f"Schema {before} to {after} in {seconds:.1f} s, with {arguments.units:,} units. Meanwhile "
        f"{arguments.commit} answered {3 * len(variants):,} requests, three in at most "
        f"{slowest:.2f} s. Once it had stopped, the new one was ready in {gap:.1f} s. "
        "Nothing was lost, and no variant changed."
    )
