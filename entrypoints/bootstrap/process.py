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
from application.analysis.change_tracker import ChangeTracker
from application.erasure.guard import ErasureGuard
from application.flags.reads import FlagReads
from application.measurement.track import Track
from domain.errors import Misconfigured
from entrypoints.bootstrap import plugins
from entrypoints.bootstrap.allocator import keep_freed_memory
from entrypoints.bootstrap.background import repeat
from entrypoints.bootstrap.dependencies import NEEDS, Roles, health_of, migrate_all
from entrypoints.bootstrap.settings import Settings, wants_otlp
from entrypoints.bootstrap.wiring import build_container
from entrypoints.bootstrap.work import Chore, Job, chores_of, jobs_of
from entrypoints.http.app import build_app
from entrypoints.http.transport.server import serve_http
from entrypoints.version import VERSION

log = logging.getLogger(__name__)

Announce = Callable[[AsyncContainer], Awaitable[None]]


def migrate(environ: Mapping[str, str]) -> None:
    async def in_container() -> None:
        async with build_container(environ) as container:
            await migrate_all(container)

    uvloop.run(in_container())


def copy_events(environ: Mapping[str, str], report: Callable[[int], None]) -> None:
    """Copy the events from PostgreSQL to the adapter that the events slot has now."""
    from adapters.postgres.tracked import PostgresTrackedEvents

    if plugins.choose(environ)["events"] in ("postgres", "memory", plugins.NONE):
        raise Misconfigured(
            "there is no ClickHouse to copy events to; set SORTITION_CLICKHOUSE_URL"
        )
    earlier = {**environ, plugins.setting_of("events"): "postgres"}

    async def in_containers() -> None:
        async with build_container(earlier) as source, build_container(environ) as target:
            await migrate_all(target)
            track = await target.get(Track)
            async for page in (await source.get(PostgresTrackedEvents)).everything():
                await track.add(page)
                report(len(page))
            await (await target.get(ErasureGuard)).finish()

    uvloop.run(in_containers())


def run(
    environ: Mapping[str, str], roles: Roles, listener: socket | None, when_ready: Announce
) -> None:
    uvloop.run(_run(environ, roles, listener, when_ready))


async def _run(
    environ: Mapping[str, str], roles: Roles, listener: socket | None, when_ready: Announce
) -> None:
    stop = _set_by_signals()
    async with build_container(environ) as container, AsyncExitStack() as stack:
        health, settings = await health_of(container, roles), await container.get(Settings)
        stack.callback(health.stop)
        await _unless(stop, health.wait_at_start(NEEDS[roles[0]], settings.start_timeout_seconds))
        if stop.is_set():
            return
        if wants_otlp(environ):
            from adapters.telemetry.otlp import exporting

            stack.enter_context(exporting(await container.get(Tallies)))

        jobs, chores = await jobs_of(container, roles), await chores_of(container, roles)
        if "api" in roles:
            keep_freed_memory()
        if listener:
            app = await build_app(container, api="api" in roles)
            jobs.append(partial(serve_http, app, listener, settings))
        log.info("started", extra={"version": VERSION, "roles": ", ".join(roles)})
        await when_ready(container)
        # What start-up made is never freed, so the collector need not walk it again and again.
        gc.freeze()
        await _work(jobs, chores, stop, settings.stop_timeout_seconds)
        await (await container.get(ErasureGuard)).finish()
        await (await container.get(ChangeTracker)).finish()
        await (await container.get(FlagReads)).finish()


def _set_by_signals() -> asyncio.Event:
    stop = asyncio.Event()
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # As under nohup.
            asyncio.get_running_loop().add_signal_handler(number, stop.set)
    return stop


async def _unless(stop: asyncio.Event, work: Coroutine[Any, Any, None]) -> None:
    tasks = [asyncio.create_task(work), asyncio.create_task(stop.wait())]
    done, pending = await asyncio.wait(tasks, return_when=asyncio.FIRST_COMPLETED)
    for task in pending:
        task.cancel()
    for task in done:
        task.result()


async def _work(jobs: list[Job], chores: list[Chore], stop: asyncio.Event, grace: float) -> None:
    """Until told to stop, or until a job ends by itself. Chores go on while the jobs finish."""
    repeating = [asyncio.create_task(repeat(*chore, asyncio.Event())) for chore in chores]
    running = [asyncio.create_task(stop.wait()), *(asyncio.create_task(job(stop)) for job in jobs)]
    first, _ = await asyncio.wait(running, return_when=asyncio.FIRST_COMPLETED)
    stop.set()
    log.info("stopping: finishing the work in flight")
    await asyncio.wait(running, timeout=grace)
    for task in (*running, *repeating):
        task.cancel()
    await asyncio.wait([*running, *repeating], timeout=5)
    for task in first:
        task.result()
