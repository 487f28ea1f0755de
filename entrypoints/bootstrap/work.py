"""What each role does once it has started."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Coroutine
from functools import partial
from typing import Any, NamedTuple

from dishka import AsyncContainer

from application.analysis import refresh_charts
from application.analysis.change_tracker import SAVE_SECONDS, ChangeTracker
from application.analysis.expire_events import ExpireEvents
from application.analysis.monitor_sample_ratio import MonitorSampleRatio
from application.analysis.refresh_charts import RefreshCharts
from application.analysis.refresh_results import RefreshResults
from application.enrollment import watch_backlog
from application.enrollment.backfill import Backfill
from application.enrollment.ingest_purchases import IngestPurchases
from application.enrollment.reconcile import Reconcile
from application.erasure.finish_erasures import CHECK_SECONDS, FinishErasures
from application.erasure.guard import POLL_SECONDS, ErasureGuard
from application.experiments.definitions import Definitions
from application.flags.reads import SAVE_READS_SECONDS, FlagReads
from domain import ports
from entrypoints.bootstrap import own_flag
from entrypoints.bootstrap.dependencies import NO_HISTORY, Roles
from entrypoints.bootstrap.health import Health
from entrypoints.bootstrap.plugins import NONE, Adapters
from entrypoints.bootstrap.settings import Settings
from entrypoints.queue.consumer import consume
from entrypoints.queue.worker import BackfillWorker

log = logging.getLogger(__name__)

# Runs until the event is set, and is then given time to finish.
Job = Callable[[asyncio.Event], Coroutine[Any, Any, None]]


class Chore(NamedTuple):
    """A step that is repeated, and that may be cut off at any point."""

    name: str
    step: Callable[[], Awaitable[object]]
    rest_seconds: float


async def jobs_of(container: AsyncContainer, roles: Roles) -> list[Job]:
    """List what these roles do without a pause: backfilling, or consuming the stream."""
    if "consumer" in roles:
        return [partial(consume, await container.get(IngestPurchases))]
    if (await container.get(Adapters)).names["history"] == NONE:
        log.warning("the history source is %s", NO_HISTORY)
    elif "worker" in roles:
        queue, backfill = await container.get(ports.Queue), await container.get(Backfill)
        return [
            BackfillWorker(queue, backfill, (await container.get(Settings)).worker_concurrency).run
        ]
    return []


async def chores_of(container: AsyncContainer, roles: Roles) -> list[Chore]:
    """List these roles' periodic steps. A worker's include the analysis, `RefreshResults`."""
    settings, telemetry = await container.get(Settings), await container.get(ports.Telemetry)
    check = partial((await container.get(Health)).watch, settings.start_timeout_seconds)
    changes = await container.get(ChangeTracker)
    # This process may replace one that was killed before it had noted its last writes.
    changes.note_all_running()
    flag_reads = await container.get(FlagReads)
    chores = [
        Chore("checking dependencies", check, settings.gauge_seconds),
        Chore("recording which experiments have new data", changes.save, SAVE_SECONDS),
        Chore("recording which experiments have new logins", changes.resolve_links, SAVE_SECONDS),
        Chore("recording when flags were read", flag_reads.save, SAVE_READS_SECONDS),
    ]
    if "consumer" in roles:
        lag = partial(watch_backlog.watch_stream, await container.get(ports.Stream), telemetry)
        chores.append(Chore("measuring consumer lag", lag, settings.gauge_seconds))
        if (await container.get(Adapters)).names["flag"] == own_flag.NAME:
            refresh = (await container.get(Definitions)).refresh
            chores.append(Chore("refreshing the flags", refresh, settings.definitions_poll_seconds))
    else:
        store, clock = await container.get(ports.EnrollmentStore), await container.get(ports.Clock)
        users = partial(watch_backlog.watch_enrollments, store, clock, telemetry)
        depth = partial(watch_backlog.watch_queue, await container.get(ports.Queue), telemetry)
        chores += [
            Chore("counting enrollments", users, settings.gauge_seconds),
            Chore("measuring the queue's depth", depth, settings.gauge_seconds),
        ]
    if "api" in roles:
        definitions, watch = (
            await container.get(Definitions),
            await container.get(MonitorSampleRatio),
        )
        chores += [
            Chore(
                "reading erasure tombstones",
                (await container.get(ErasureGuard)).refresh,
                POLL_SECONDS,
            ),
            Chore(
                "refreshing experiment definitions",
                definitions.refresh,
                settings.definitions_poll_seconds,
            ),
            Chore("checking for sample ratio mismatches", watch, settings.mismatch_seconds),
        ]
    if "worker" in roles:
        reconcile = await container.get(Reconcile)
        chores += [
            Chore(
                "drawing charts", await container.get(RefreshCharts), refresh_charts.CHECK_SECONDS
            ),
            Chore("reconciling backfill requests", reconcile.requests, settings.reconcile_seconds),
            Chore("reconciling enrollment keys", reconcile.keys, 2 * settings.reconcile_seconds),
            Chore("finishing erasures", await container.get(FinishErasures), CHECK_SECONDS),
            Chore(
                "analysing experiments",
                await container.get(RefreshResults),
                min(5, settings.analysis_seconds / 4),
            ),
        ]
        if settings.event_retention_days:
            chores.append(Chore("expiring events", await container.get(ExpireEvents), 3600))
    return chores
