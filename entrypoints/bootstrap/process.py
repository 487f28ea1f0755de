"""One running process: start its parts, run them until a signal, and stop them in order."""

import asyncio
import gc
import logging
import signal
from collections.abc import Awaitable, Callable, Coroutine, Mapping
from contextlib import AsyncExitStack
from functools import partial
from socket import socket
from typing import Any

import uvloop
from dishka import AsyncContainer

from adapters.telemetry.tallies import Tallies
from application.analysis.report import Report
from application.enrollment import watch_backlog
from application.enrollment.backfill import Backfill
from application.enrollment.ingest_purchases import IngestPurchases
from application.enrollment.reconcile import Reconcile
from application.experiments.definitions import Definitions
from domain import ports
from entrypoints.bootstrap import plugins
from entrypoints.bootstrap.background import repeat
from entrypoints.bootstrap.dependencies import NEEDS, NO_HISTORY, Roles, health_of, migrate_all
from entrypoints.bootstrap.health import Health
from entrypoints.bootstrap.settings import Settings
from entrypoints.bootstrap.wiring import build_container
from entrypoints.http.app import build_app
from entrypoints.http.server import serve_http
from entrypoints.queue.consumer import consume
from entrypoints.queue.worker import Worker

log = logging.getLogger(__name__)

Announce = Callable[[AsyncContainer], Awaitable[None]]
Chore = tuple[str, Callable[[], Awaitable[object]], float]
Job = Callable[[asyncio.Event], Coroutine[Any, Any, None]]


def prepare(environ: Mapping[str, str]) -> None:
    async def migrate() -> None:
        container = build_container(environ)
        try:
            await migrate_all(container)
        finally:
            await container.close()

    uvloop.run(migrate())


def run(
    environ: Mapping[str, str], roles: Roles, listener: socket | None, when_ready: Announce
) -> None:
    uvloop.run(_run(environ, roles, listener, when_ready))


async def _run(
    environ: Mapping[str, str], roles: Roles, listener: socket | None, when_ready: Announce
) -> None:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
            asyncio.get_running_loop().add_signal_handler(number, stop.set)

    async with AsyncExitStack() as stack:
        container = build_container(environ)
        stack.push_async_callback(container.close)
        health, settings = await health_of(container, roles), await container.get(Settings)
        stack.callback(health.stop)
        await _unless(stop, health.wait_at_start(NEEDS[roles[0]], settings.start_timeout_seconds))
        if stop.is_set():
            return
        if _wants_otlp(environ):
            from adapters.telemetry.otlp import exporting

            stack.enter_context(exporting(await container.get(Tallies)))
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


async def _unless(stop: asyncio.Event, work: Coroutine[Any, Any, None]) -> None:
    tasks = [asyncio.create_task(work), asyncio.create_task(_wait(stop))]
    done, pending = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    for task in pending:
        task.cancel()
    for task in done:
        task.result()


async def _chores(container: AsyncContainer, settings: Settings, roles: Roles) -> list[Chore]:
    """Steps that are repeated, and that may be cut off at any point."""
    telemetry, health = await container.get(ports.Telemetry), await container.get(Health)
    check = partial(health.watch, settings.start_timeout_seconds)
    chores: list[Chore] = [("checking dependencies", check, settings.gauge_seconds)]
    if "consumer" in roles:
        watch = partial(watch_backlog.watch_stream, await container.get(ports.Stream), telemetry)
        return [*chores, ("measuring consumer lag", watch, settings.gauge_seconds)]

    store, clock = await container.get(ports.EnrollmentStore), await container.get(ports.Clock)
    users = partial(watch_backlog.watch_enrollments, store, clock, telemetry)
    queue = partial(watch_backlog.watch_queue, await container.get(ports.Queue), telemetry)
    chores += [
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


async def _jobs(container: AsyncContainer, settings: Settings, roles: Roles) -> list[Job]:
    """Work that is given time to finish, once it is told to stop."""
    if "consumer" in roles:
        return [partial(consume, await container.get(IngestPurchases))]
    if (await container.get(plugins.Adapters)).names["history"] == plugins.NONE:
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
