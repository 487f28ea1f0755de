"""`make bench`. docs/reference/benchmarks.md has the method."""

import argparse
import shutil
import sys
from functools import partial

from tests.benchmarks import (
    analysis,
    clients,
    cost,
    files,
    flags,
    gate,
    growth,
    ingestion,
    latency,
    many_experiments,
    overload,
    quantile,
    segment,
    throughput,
)
from tests.benchmarks.rig import Rig

parser = argparse.ArgumentParser()
parser.add_argument("--quick", action="store_true", help="shorter runs, and fewer stored units")
parser.add_argument("parts", nargs="*", help="only these parts")
parser.add_argument(
    "--rows", type=int, nargs=2, metavar=("SMALL", "LARGE"), help="the sizes for the part files"
)
arguments = parser.parse_args()
if not shutil.which("wrk"):
    sys.exit("The benchmark needs wrk on the PATH.")

sizes = (30_000, 300_000) if arguments.quick else (200_000, 2_000_000)
units = 50_000 if arguments.quick else 1_000_000
rows = arguments.rows or ((20_000, 200_000) if arguments.quick else (500_000, 5_000_000))
parts = {
    "throughput": throughput.measure,
    "small": throughput.measure_small_events,
    "flags": flags.measure,
    "ingestion": ingestion.measure,
    "segment": segment.measure,
    "clients": clients.measure,
    "gate": gate.measure,
    "latency": latency.measure,
    "overload": overload.measure,
    "growth": partial(growth.measure, sizes=sizes),
    "files": partial(files.measure, sizes=rows),
    "experiments": many_experiments.measure,
    "postgres": partial(analysis.measure, events="postgres", units=units),
    "clickhouse": partial(analysis.measure, events="clickhouse", units=units),
    "postgres-quantile": partial(quantile.measure, events="postgres", units=sizes[0]),
    "clickhouse-quantile": partial(quantile.measure, events="clickhouse", units=sizes[0]),
    "postgres-cost": partial(cost.measure, events="postgres", units=sizes[0]),
    "clickhouse-cost": partial(cost.measure, events="clickhouse", units=sizes[0]),
}
with Rig(seconds=1 if arguments.quick else 3) as rig:
    rig.start()
    rig.row("Work", "Measured", "Target")
    for name in arguments.parts or parts:
        parts[name](rig)
print(f"Missed: {'; '.join(rig.missed)}" if rig.missed else "Every target holds.")
