"""The service on one core. The load, PostgreSQL and Valkey share the other."""

import asyncio
import json
import os
import re
import subprocess
import sys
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
SERVICE_CORE, LOAD_CORE = sorted(os.sched_getaffinity(0))[:2]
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


ENROLL = post(
    "/consumer-graph-worker/enroll",
    ["fetch-auth-token: gateway-secret", "fetch-auth-userid: UNITUNITUNIT"],
)


def filled(template, prefix, numbers):
    return [template.replace("UNITUNITUNIT", unit(number, prefix)).encode() for number in numbers]


def alternating(*measures):
    """Each in turn, three times over: the median of each."""
    return [
        median(each)
        for each in zip(*([measure() for measure in measures] for _ in range(3)), strict=True)
    ]


@contextmanager
def on_service_core():
    os.sched_setaffinity(0, {SERVICE_CORE})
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
        print(f"| {work:46} | {measured:46} | {target:16} | {verdict:6} |", flush=True)

    def ratio(self, work, ours, base, at_least):
        self.row(
            work,
            f"{ours / base:.2f} ({ours:,.0f} against {base:,.0f} a second)",
            f"≥ {at_least}",
            ours / base >= at_least,
        )
