from dishka import AnyOf, Provider, Scope, provide

from adapters.memory.cache import MemoryAssignmentCache, MemoryKeys, MemoryLimiter
from adapters.memory.conversions import MemoryConversions
from adapters.memory.events import MemoryEvents
from adapters.memory.graph import MemoryGraph
from adapters.memory.history import MemoryHistory
from adapters.memory.metrics import MemoryMetrics
from adapters.memory.queue import MemoryQueue
from adapters.memory.results import MemoryResults
from adapters.memory.store import MemoryAssignments, MemoryEnrollments, MemoryExperiments
from adapters.memory.stream import MemoryStream
from adapters.memory.tracked import MemoryTrackedEvents
from adapters.support.settings import CacheSettings, MemoryHistorySettings
from domain import ports


class StoreProvider(Provider):
    scope = Scope.APP
    experiments = provide(
        MemoryExperiments, provides=AnyOf[MemoryExperiments, ports.ExperimentStore]
    )
    assignments = provide(
        MemoryAssignments, provides=AnyOf[MemoryAssignments, ports.AssignmentStore]
    )
    enrollments = provide(MemoryEnrollments, provides=ports.EnrollmentStore)
    conversions = provide(
        MemoryConversions, provides=AnyOf[MemoryConversions, ports.ConversionStore]
    )
    events = provide(MemoryEvents, provides=AnyOf[ports.EventStore, ports.Cohorts])
    metrics = provide(MemoryMetrics, provides=ports.MetricStore)
    results = provide(MemoryResults, provides=ports.ResultStore)


class CacheProvider(Provider):
    scope = Scope.APP
    settings = CacheSettings
    assignments = provide(MemoryAssignmentCache, provides=ports.AssignmentCache)
    keys = provide(MemoryKeys, provides=ports.KeyCache)
    limiter = provide(MemoryLimiter, provides=ports.RateLimiter)


class QueueProvider(Provider):
    queue = provide(MemoryQueue, provides=ports.Queue, scope=Scope.APP)


class GraphProvider(Provider):
    graph = provide(MemoryGraph, provides=ports.Graph, scope=Scope.APP)


class HistoryProvider(Provider):
    settings = MemoryHistorySettings
    history = provide(MemoryHistory, provides=ports.History, scope=Scope.APP)


class StreamProvider(Provider):
    stream = provide(MemoryStream, provides=ports.Stream, scope=Scope.APP)


class EventsProvider(Provider):
    events = provide(MemoryTrackedEvents, provides=ports.TrackedEvents, scope=Scope.APP)
