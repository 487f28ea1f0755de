"""`sortition import` and `sortition track` on a file, and on one that has ten times the rows."""

import random
import re
import subprocess
import time
import uuid
from datetime import UTC, datetime, timedelta
from pathlib import Path

from tests.benchmarks.rig import PINNED
from tests.support.servers import BIN
from tests.support.service import environment

MOST_MEGABYTES = 500
START = datetime(2025, 1, 6, tzinfo=UTC)
COMMANDS = {
    "Import, a row a unit": (
        "import past FILE --create --unit=id --variant=group --time=at --metric=paid --metric=total"
    ),
    "Import, a row an event": (
        "import past FILE --create --unit=user --variant=group --time=at --event-column=action "
        "--metric=click"
    ),
    "Track with --id": (
        "track FILE --unit=user --time=at --name-column=action --id=id --value=total "
        "--property=group"
    ),
}


def write_file(path, rows):
    """Each row has an id of its own, and a user has five rows on average. Both are UUIDs."""
    rng = random.Random(rows)
    with path.open("w") as file:
        file.write("id,user,group,at,action,paid,total\n")
        for row in range(rows):
            number = rng.randrange(rows // 5)
            user = uuid.UUID(int=number * 0x9E3779B97F4A7C15F39CC0605CEDC835 % 2**128)
            at = START + timedelta(milliseconds=row * 137)
            paid = rng.random() < 0.2
            file.write(
                f"{uuid.UUID(int=rng.getrandbits(128))},{user},{'ab'[number % 2]},{at.isoformat()},"
                f"{'click' if paid else 'view'},{paid},{paid * rng.randrange(100, 99999) / 100}\n"
            )


def run(service, command, file):
    """Run the command to its end, and give its seconds and its peak memory in megabytes."""
    words = [file if word == "FILE" else word for word in command.split()]
    env = environment({"SORTITION_URL": service.url, "SORTITION_TOKEN": "admin-secret"})
    started = time.perf_counter()
    line = [str(word) for word in (*PINNED, BIN / "sortition", *words)]
    peak = 0
    with subprocess.Popen(line, env=env, stdout=subprocess.DEVNULL) as child:
        # The peak that `wait4` reports would include this process's memory from before `exec`.
        while child.poll() is None:
            status = Path(f"/proc/{child.pid}/status").read_text()
            peak = max([peak, *map(int, re.findall(r"VmHWM:\s+(\d+)", status))])
            time.sleep(0.02)
    assert child.returncode == 0
    return time.perf_counter() - started, peak / 1024


def measure(rig, sizes):
    files = [rig.folder / f"rows-{rows}.csv" for rows in sizes]
    for file, rows in zip(files, sizes, strict=True):
        write_file(file, rows)
    for work, command in COMMANDS.items():
        figures = []
        for file in files:
            with rig.service() as service:
                figures.append(run(service, command, file))
        (small, _), (large, peak) = figures
        at_most = round(1.3 * sizes[1] / sizes[0], 1)
        sized = f"{sizes[1]:,} / {sizes[0]:,} rows"
        rig.ratio(f"{work}, {sized}", [large], [small], at_most=at_most, unit="{:.1f} s")
        rig.row(
            f"{work}, peak memory", f"{peak:.0f} MB", f"< {MOST_MEGABYTES}", peak < MOST_MEGABYTES
        )
    for file in files:
        file.unlink()
