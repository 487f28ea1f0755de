from dishka import AnyOf, Provider, Scope, provide

from adapters.memory.cache import (
    MemoryAssignmentCache,
    MemoryCacheErasure,
    MemoryKeys,
    MemoryLimiter,
)
from adapters.memory.conversions import MemoryConversions
from adapters.memory.erasure import MemoryAnalysisErasure, MemoryErasure
from adapters.memory.events import MemoryEvents
from adapters.memory.flags import MemoryFlags
from adapters.memory.graph import MemoryGraph
from adapters.memory.history import MemoryHistory
from adapters.memory.identities import MemoryIdentities
from adapters.memory.metrics import MemoryMetrics
from adapters.memory.pending_erasures import MemoryPendingErasures
from adapters.memory.queue import MemoryQueue
from adapters.memory.results import MemoryResults
from adapters.memory.store import MemoryAssignments, MemoryEnrollments, MemoryExperiments
from adapters.memory.stream import MemoryStream
from adapters.memory.tracked import MemoryTrackedEvents
from adapters.support.settings import CacheSettings, MemoryHistorySettings
from domain import ports


class StoreProvider(Provider):
    """This provides the ports of the `store` slot."""

    scope = Scope.APP
    experiments = provide(
        MemoryExperiments, provides=AnyOf[MemoryExperiments, ports.ExperimentStore, ports.KeyOrder]
    )
    assignments = provide(
        MemoryAssignments, provides=AnyOf[MemoryAssignments, ports.AssignmentStore]
    )
    enrollments = provide(
        MemoryEnrollments, provides=AnyOf[MemoryEnrollments, ports.EnrollmentStore]
    )
    conversions = provide(
        MemoryConversions, provides=AnyOf[MemoryConversions, ports.ConversionStore]
    )
    events = provide(
        MemoryEvents,
        provides=AnyOf[MemoryEvents, ports.EventStore, ports.Cohorts, ports.ConversionsOverTime],
    )
    identities = provide(MemoryIdentities, provides=AnyOf[MemoryIdentities, ports.Identities])
    erasure = provide(MemoryErasure, provides=ports.ErasableStore)
    analysis_erasure = provide(MemoryAnalysisErasure, provides=ports.ErasableAnalysis)
    pending_erasures = provide(MemoryPendingErasures, provides=ports.PendingErasures)
    metrics = provide(MemoryMetrics, provides=AnyOf[MemoryMetrics, ports.MetricStore])
    flags = provide(MemoryFlags, provides=ports.FlagStore)
    results = provide(
        MemoryResults,
        provides=AnyOf[
            MemoryResults,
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


class CacheProvider(Provider):
    """This provides the ports of the `cache` slot."""

    scope = Scope.APP
    settings = CacheSettings
    assignments = provide(
        MemoryAssignmentCache, provides=AnyOf[MemoryAssignmentCache, ports.AssignmentCache]
    )
    keys = provide(MemoryKeys, provides=AnyOf[MemoryKeys, ports.KeyCache])
    limiter = provide(
        MemoryLimiter, provides=AnyOf[MemoryLimiter, ports.RateLimiter, ports.TokenBuckets]
    )
    erasure = provide(MemoryCacheErasure, provides=ports.ErasableCache)


class QueueProvider(Provider):
    """This provides the ports of the `queue` slot."""

    queue = provide(MemoryQueue, provides=AnyOf[ports.Queue, ports.ErasableQueue], scope=Scope.APP)


class GraphProvider(Provider):
    """This provides the ports of the `graph` slot."""

    graph = provide(MemoryGraph, provides=AnyOf[ports.Graph, ports.ErasableGraph], scope=Scope.APP)


class HistoryProvider(Provider):
    """This provides the ports of the `history` slot."""

    settings = MemoryHistorySettings
    history = provide(MemoryHistory, provides=ports.History, scope=Scope.APP)


class StreamProvider(Provider):
    """This provides the ports of the `stream` slot."""

    stream = provide(MemoryStream, provides=ports.Stream, scope=Scope.APP)


class EventsProvider(Provider):
    """This provides the ports of the `events` slot."""

    events = provide(
        MemoryTrackedEvents,
        provides=AnyOf[
            ports.TrackedEvents,
            ports.EventCatalog,
            ports.RankedEventNames,
            ports.SumsOverTime,
            ports.ExtendedMetrics,
            ports.ActiveUnits,
            ports.ErasableEvents,
            ports.ExpiringEvents,
        ],
        scope=Scope.APP,
    )
