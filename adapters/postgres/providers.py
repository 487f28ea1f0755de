import asyncio
import logging
import os
from collections.abc import AsyncIterator
from contextlib import aclosing
from pathlib import Path

from dishka import AnyOf, Provider, Scope, provide

from adapters.postgres.analysis_erasure import PostgresAnalysisErasure
from adapters.postgres.assignments import PostgresAssignments
from adapters.postgres.checks import EventsCheck, GraphCheck, QueueCheck, StoreCheck
from adapters.postgres.cohorts import PostgresCohorts
from adapters.postgres.conversions import PostgresConversions
from adapters.postgres.conversions_over_time import PostgresConversionsOverTime
from adapters.postgres.data_folder import default_data_dir
from adapters.postgres.database import Database
from adapters.postgres.embedded import USER, EmbeddedPostgres
from adapters.postgres.enrollments import PostgresEnrollments
from adapters.postgres.erasure import PostgresErasure
from adapters.postgres.events import PostgresExposures
from adapters.postgres.experiments import PostgresExperiments
from adapters.postgres.flags import PostgresFlags
from adapters.postgres.graph import PostgresGraph
from adapters.postgres.identities import PostgresIdentities
from adapters.postgres.metrics import PostgresMetrics
from adapters.postgres.pending_erasures import PostgresPendingErasures
from adapters.postgres.queue import PostgresQueue
from adapters.postgres.results import PostgresResults
from adapters.postgres.tracked import PostgresTrackedEvents
from adapters.postgres.url import WHERE, connect_arguments
from adapters.support.settings import PostgresSettings
from domain import ports

log = logging.getLogger(__name__)


class _DatabaseProvider(Provider):
    """This provides the one database that the store, events, queue and graph share."""

    scope = Scope.APP
    settings = PostgresSettings
    schema = Database

    @provide
    async def database(self, settings: PostgresSettings) -> AsyncIterator[Database]:
        if url := settings.database_url:
            async with aclosing(Database(settings, WHERE, **connect_arguments(url))) as it:
                yield it
            return

        server = EmbeddedPostgres(Path(settings.data_dir or default_data_dir()))
        try:
            is_new = not os.path.exists(server.folder.cluster)
            await asyncio.to_thread(server.ensure_running)
            if is_new:  # A mistyped or lost folder must not pass for the real one.
                log.warning("created a new, empty database in %s", server.folder.path)
            # All given, so that PG* variables meant for another server have no say.
            address = {"host": str(server.socket_folder), "port": 5432, "ssl": False}
            database = Database(
                settings, "the embedded PostgreSQL", user=USER, database="postgres", **address
            )
            supervisor = asyncio.create_task(_restart_after_crashes(server))
            async with aclosing(database):
                yield database
                supervisor.cancel()
        finally:
            await asyncio.to_thread(server.leave)


async def _restart_after_crashes(server: EmbeddedPostgres) -> None:
    while True:
        await asyncio.sleep(1)
        try:
            await asyncio.to_thread(server.start_if_ended)
        except ports.Unavailable as error:
            log.error("the embedded PostgreSQL is down", extra={"cause": str(error)})


class StoreProvider(_DatabaseProvider):
    """This provides the ports of the `store` slot."""

    health_check = StoreCheck
    check = provide(StoreCheck)
    experiments = provide(
        PostgresExperiments,
        provides=AnyOf[PostgresExperiments, ports.ExperimentStore, ports.KeyOrder],
    )
    assignments = provide(PostgresAssignments, provides=ports.AssignmentStore)
    enrollments = provide(PostgresEnrollments, provides=ports.EnrollmentStore)
    conversions = provide(
        PostgresConversions, provides=AnyOf[PostgresConversions, ports.ConversionStore]
    )
    events = provide(PostgresExposures, provides=ports.EventStore)
    over_time = provide(PostgresConversionsOverTime, provides=ports.ConversionsOverTime)
    metrics = provide(PostgresMetrics, provides=ports.MetricStore)
    flags = provide(PostgresFlags, provides=ports.FlagStore)
    cohorts = provide(PostgresCohorts, provides=ports.Cohorts)
    identities = provide(PostgresIdentities, provides=ports.Identities)
    erasure = provide(PostgresErasure, provides=ports.ErasableStore)
    analysis_erasure = provide(PostgresAnalysisErasure, provides=ports.ErasableAnalysis)
    pending_erasures = provide(PostgresPendingErasures, provides=ports.PendingErasures)
    results = provide(
        PostgresResults,
        provides=AnyOf[
            ports.LatestResults,
            ports.ChartStore,
            ports.Leases,
            ports.AnalysisAttempts,
            ports.SampleRatioStore,
            ports.RetentionStore,
            ports.ResultStore,
            ports.CompletionDecisions,
            ports.InputChanges,
        ],
    )


class QueueProvider(_DatabaseProvider):
    """This provides the ports of the `queue` slot."""

    health_check = QueueCheck
    check = provide(QueueCheck)
    queue = provide(PostgresQueue, provides=AnyOf[ports.Queue, ports.ErasableQueue])


class GraphProvider(_DatabaseProvider):
    """This provides the ports of the `graph` slot."""

    health_check = GraphCheck
    check = provide(GraphCheck)
    graph = provide(PostgresGraph, provides=AnyOf[ports.Graph, ports.ErasableGraph])


class EventsProvider(_DatabaseProvider):
    """This provides the ports of the `events` slot."""

    health_check = EventsCheck
    check = provide(EventsCheck)
    events = provide(
        PostgresTrackedEvents,
        provides=AnyOf[
            PostgresTrackedEvents,
            ports.TrackedEvents,
            ports.EventCatalog,
            ports.RankedEventNames,
            ports.SumsOverTime,
            ports.ExtendedMetrics,
            ports.ActiveUnits,
            ports.ErasableEvents,
            ports.ExpiringEvents,
        ],
    )
