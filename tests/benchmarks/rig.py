"""The service on one core. The load, PostgreSQL and Valkey share the other."""

import asyncio
import json
import os
import re
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path
from statistics import median

import redis

from tests.support import servers
from tests.support.processes import Process, free_port, scratch_folder
from tests.support.service import TOKENS, Sortition

CONNECTIONS = 100
UNITS = 30_000
PAIRS = 7
SERVICE_CORE, LOAD_CORE = BOTH_CORES = sorted(os.sched_getaffinity(0))[:2]
PINNED = ("taskset", "-c", SERVICE_CORE)
_PREFIXES = (f"-{number:03}" for number in count())


def new_prefix():
    return next(_PREFIXES)


def unit(number, prefix):
    """As load.lua makes them."""
    return f"{number * 7654321 % 100_000_000:08}{prefix}"


def post(path, headers, body=""):
    lines = [f"POST {path} HTTP/1.1", "Host: localhost", *headers, f"Content-Length: {len(body)}"]
    return "\r\n".join([*lines, "", body])


def assignment(*names):
    body = json.dumps({"unit_id": "UNITUNITUNIT", "requested_experiments": names})
    return post("/api/v1/assignments", ["Authorization: Bearer client-secret"], body)


def from_phone(path, body):
    headers = ["fetch-auth-token: gateway-secret", "fetch-auth-userid: UNITUNITUNIT"]
    return post(path, headers, json.dumps(body) if body else "")


ENROLL = from_phone("/consumer-graph-worker/enroll", None)


def filled(template, prefix, numbers):
    return [template.replace("UNITUNITUNIT", unit(number, prefix)).encode() for number in numbers]


def alternating(*measures, rounds=PAIRS):
    """Each in turn, forward and backward by turns: a list of figures for each."""
    figures = [[] for _ in measures]
    for number in range(rounds):
        for measure, so_far in list(zip(measures, figures, strict=True))[
            :: -1 if number % 2 else 1
        ]:
            so_far.append(measure())
    return figures


def timed(work, *arguments):
    started = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - started


def checked_out(commit, folder):
    """The setting under which the service runs that commit's code."""
    (earlier := folder / "earlier").mkdir()
    archive = subprocess.run(["git", "archive", commit], capture_output=True, check=True)
    subprocess.run(["tar", "-x", "-C", earlier], input=archive.stdout, check=True)
    return {"PYTHONPATH": str(earlier)}


def peak_megabytes(service):
    with open(f"/proc/{service.child.pid}/status") as status:
        return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024


@contextmanager
def on_cores(cores):
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, {LOAD_CORE})


async def read_status(reader):
    head = await reader.readuntil(b"\r\n\r\n")
    await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
    return int(head[9:12])


class Rig(ExitStack):
    def __init__(self, seconds):
        super().__init__()
        self.seconds = seconds
        self.missed = []

    def start(self):
        os.sched_setaffinity(0, {LOAD_CORE})
        self.folder = self.enter_context(scratch_folder())
        self.postgres = self.enter_context(servers.postgres())
        valkey = self.enter_context(servers.valkey_process())
        self.valkey, self._valkey_url = redis.Redis("127.0.0.1", valkey.port), valkey.url
        self.floor = self._floor()

    def _floor(self):
        port = free_port()
        command = [*PINNED, sys.executable, Path(__file__).with_name("floor.py"), port]
        return self.enter_context(Process(command, port))

    def settings(self):
        """For a new, empty database and cache. All else is as it is by default."""
        self.valkey.flushall()
        urls = {
            "SORTITION_DATABASE_URL": self.postgres.new_database(),
            "SORTITION_VALKEY_URL": self._valkey_url,
        }
        return TOKENS | urls

    def service(self, env=None):
        return Sortition(env or self.settings(), prefix=PINNED)

    def wrk(self, server, template, prefix, units, connections=CONNECTIONS):
        (file := self.folder / "request").write_bytes(template.encode())
        script = Path(__file__).with_name("load.lua")
        options = ["-t1", f"-c{connections}", f"-d{self.seconds}s", "--timeout=20s", "-s", script]
        command = [
            "wrk",
            *options,
            f"http://127.0.0.1:{server.port}",
            "--",
            file,
            prefix,
            str(units),
        ]
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout

    def rate(self, server, template, prefix, units=UNITS, connections=CONNECTIONS):
        report = self.wrk(server, template, prefix, units, connections)
        assert "Non-2xx" not in report, report
        assert "Socket errors" not in report, report
        return float(re.search(r"Requests/sec: +([\d.]+)", report)[1])

    def send_all(self, server, requests):
        async def connection():
            reader, writer = await asyncio.open_connection("127.0.0.1", server.port)
            while requests:
                writer.write(requests.pop())
                assert await read_status(reader) == 200
            writer.close()

        async def run():
            await asyncio.gather(*(connection() for _ in range(CONNECTIONS)))

        asyncio.run(run())

    def row(self, work, measured, target="", holds=None):
        verdict = {True: "ok", False: "MISSED", None: ""}[holds]
        self.missed += [work] if holds is False else []
        print(f"| {work:56} | {measured:54} | {target:12} | {verdict:6} |", flush=True)

    def ratio(self, work, ours, base, at_least=None, at_most=None, unit="{:,.0f}"):
        """The median and the range of the pairs' ratios, and then the median of each side."""
        ratios = [a / b for a, b in zip(ours, base, strict=True)]
        sides = " against ".join(unit.format(median(each)) for each in (ours, base))
        measured = f"{median(ratios):.2f} ({min(ratios):.2f} to {max(ratios):.2f}); {sides}"
        if at_least:
            self.row(work, measured, f"≥ {at_least}", median(ratios) >= at_least)
        elif at_most:
            self.row(work, measured, f"≤ {at_most}", median(ratios) <= at_most)
        else:
            self.row(work, measured)
