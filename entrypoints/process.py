"""One running process: start its parts, run them until a signal, and stop them in order."""

import asyncio
import gc
import logging
import signal
from collections.abc import AsyncIterator, Awaitable, Callable, Coroutine, Mapping
from contextlib import AsyncExitStack, asynccontextmanager
from functools import partial
from socket import socket
from typing import Any, Literal

import uvloop
from dishka import AsyncContainer

from adapters.telemetry.tallies import Tallies
from application import watch_backlog
from application.backfill import Backfill
from application.definitions import Definitions
from application.ingest_purchases import IngestPurchases
from application.reconcile import Reconcile
from application.report import Report
from domain import ports
from domain.errors import Misconfigured
from entrypoints import plugins
from entrypoints.background import repeat
from entrypoints.health import NO_HISTORY, Health
from entrypoints.http.app import build_app
from entrypoints.http.server import serve_http
from entrypoints.queue.consumer import consume
from entrypoints.queue.worker import Worker
from entrypoints.settings import Settings
from entrypoints.wiring import build_container

log = logging.getLogger(__name__)

Role = Literal["api", "worker", "consumer"]
Announce = Callable[[AsyncContainer], Awaitable[None]]
Chore = tuple[str, Callable[[], Awaitable[object]], float]
Job = Callable[[asyncio.Event], Coroutine[Any, Any, None]]
# What a process cannot start without. The API answers with nothing but the store.
NEEDS: dict[Role, set[str]] = {
    "api": {"store"},
    "worker": {"store", "queue", "graph"},
    "consumer": {"store", "stream", "graph"},
}


@asynccontextmanager
async def _started(
    environ: Mapping[str, str], roles: list[Role], stop: asyncio.Event
) -> AsyncIterator[AsyncContainer]:
    """A container whose dependencies have been checked for the first of the roles."""
    async with AsyncExitStack() as stack:
        container = build_container(environ)
        stack.push_async_callback(container.close)
        health, settings = await container.get(Health), await container.get(Settings)
        stack.callback(health.stop)
        await _add_probes(container, health, roles)
        await health.check_at_start(NEEDS[roles[0]], settings.start_timeout_seconds, stop)
        if _wants_otlp(environ):
            from adapters.telemetry.otlp import exporting

            stack.enter_context(exporting(await container.get(Tallies)))
        yield container


def prepare(environ: Mapping[str, str]) -> None:
    """An adapter migrates its schema when it is first used. Here that has no time limit."""

    async def use_each() -> None:
        container = build_container(environ)
        try:
            await (await container.get(ports.EnrollmentStore)).switch()
            await (await container.get(ports.Graph)).purchases("")
            if (await container.get(Health)).adapters["queue"] == "postgres":
                await (await container.get(ports.Queue)).depth()
        finally:
            await container.close()

    uvloop.run(use_each())


def run(
    environ: Mapping[str, str], roles: list[Role], listener: socket | None, when_ready: Announce
) -> None:
    uvloop.run(_run(environ, roles, listener, when_ready))


async def _run(
    environ: Mapping[str, str], roles: list[Role], listener: socket | None, when_ready: Announce
) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
            asyncio.get_running_loop().add_signal_handler(number, stop.set)

    async with _started(environ, roles, stop) as container:
        if stop.is_set():
            return
        settings = await container.get(Settings)
        jobs = await _jobs(container, settings, roles)
        if listener:
            app = await build_app(container, api="api" in roles)
            jobs.append(partial(serve_http, app, listener, settings))
        steps = await _chores(container, settings, roles)
        await when_ready(container)
        chores = [asyncio.create_task(repeat(*step, asyncio.Event())) for step in steps]
        # What start-up made lives for good, and the collector need not walk it again and again.
        gc.freeze()
        # The default would walk the objects of all requests in flight several times over.
        gc.set_threshold(20_000)

        tasks = [asyncio.create_task(job(stop)) for job in (*jobs, _wait)]
        done, _ = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
        stop.set()
        log.info("stopping: finishing the work in flight")
        await asyncio.wait(tasks, timeout=settings.stop_timeout_seconds)
        for task in tasks + chores:
            task.cancel()
        await asyncio.wait(tasks + chores, timeout=5)
        for task in done:
            task.result()


async def _wait(stop: asyncio.Event) -> None:
    await stop.wait()


async def _add_probes(container: AsyncContainer, health: Health, roles: list[Role]) -> None:
    if "consumer" in roles and health.adapters["stream"] == plugins.NONE:
        raise Misconfigured("there is no stream to consume; set SORTITION_KAFKA_BROKERS")
    probes = health.probes
    if "api" in roles:
        probes["store"] = (await container.get(Definitions)).refresh
        health.notes["definitions"] = "loaded"
    else:
        probes["store"] = (await container.get(ports.EnrollmentStore)).switch
    probes["cache"] = partial((await container.get(ports.KeyCache)).get, ["ready"])
    probes["graph"] = partial((await container.get(ports.Graph)).purchases, "")
    if "consumer" in roles:
        stream = await container.get(ports.Stream)
        probes["stream"] = partial(watch_backlog.watch_stream, stream, await container.get(Tallies))
    else:
        probes["queue"] = (await container.get(ports.Queue)).depth
        history = health.adapters["history"]
        health.notes["history"] = NO_HISTORY if history == plugins.NONE else f"set ({history})"


async def _chores(container: AsyncContainer, settings: Settings, roles: list[Role]) -> list[Chore]:
    """Steps that are repeated, and that may be cut off at any point."""
    telemetry = await container.get(ports.Telemetry)
    if "consumer" in roles:
        watch = partial(watch_backlog.watch_stream, await container.get(ports.Stream), telemetry)
        return [("measuring consumer lag", watch, settings.gauge_seconds)]

    store, clock = await container.get(ports.EnrollmentStore), await container.get(ports.Clock)
    users = partial(watch_backlog.watch_enrollments, store, clock, telemetry)
    queue = partial(watch_backlog.watch_queue, await container.get(ports.Queue), telemetry)
    chores: list[Chore] = [
        ("counting enrollments", users, settings.gauge_seconds),
        ("measuring the queue", queue, settings.gauge_seconds),
    ]
    if "api" in roles:
        definitions, report = await container.get(Definitions), await container.get(Report)
        chores += [
            ("refreshing definitions", definitions.refresh, settings.definitions_poll_seconds),
            ("watching for mismatches", report.watch_mismatches, settings.mismatch_seconds),
        ]
    if "worker" in roles:
        reconcile = await container.get(Reconcile)
        chores += [
            ("reconciling requests", reconcile.requests, settings.reconcile_seconds),
            ("reconciling keys", reconcile.keys, 2 * settings.reconcile_seconds),
        ]
    return chores


async def _jobs(container: AsyncContainer, settings: Settings, roles: list[Role]) -> list[Job]:
    """Work that is given time to finish, once it is told to stop."""
    if "consumer" in roles:
        return [partial(consume, await container.get(IngestPurchases))]
    if (await container.get(Health)).adapters["history"] == plugins.NONE:
        log.warning("the history source is %s", NO_HISTORY)
    elif "worker" in roles:
        queue, backfill = await container.get(ports.Queue), await container.get(Backfill)
        return [Worker(queue, backfill, settings.worker_concurrency).run]
    return []


def _wants_otlp(environ: Mapping[str, str]) -> bool:
    exporters = environ.get("OTEL_METRICS_EXPORTER", "")
    if environ.get("OTEL_SDK_DISABLED", "").lower() == "true":
        return False
    if exporters:
        return "otlp" in exporters.replace(" ", "").split(",")
    names = ("OTEL_EXPORTER_OTLP_ENDPOINT", "OTEL_EXPORTER_OTLP_METRICS_ENDPOINT")
    return any(environ.get(name) for name in names)
