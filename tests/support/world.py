"""The production wiring on memory adapters, with a clock that is set and ports that can fail."""

import asyncio
import inspect
from datetime import timedelta

from dishka import make_container

from adapters.memory.cache import (
    MemoryAssignmentCache,
    MemoryKeys,
    MemoryLimiter,
)
from adapters.support.instances import provider_of
from adapters.telemetry.tallies import Tallies
from application import instruments
from application.analysis.change_tracker import ChangeTracker
from application.analysis.expire_events import ExpireEvents, ExpireEventsPolicy
from application.analysis.get_results import GetResults
from application.analysis.refresh_charts import RefreshCharts
from application.analysis.refresh_results import RefreshResults
from application.analysis.report import Report
from application.analysis.show_results import ShowResults
from application.assignment.assign import Assign
from application.assignment.explain_entry import ExplainEntry
from application.enrollment.backfill import Backfill
from application.enrollment.enroll import Enroll
from application.enrollment.ingest_purchases import IngestPurchases
from application.enrollment.manage import ManageEnrollments
from application.enrollment.read_history import ReadHistory
from application.enrollment.reconcile import Reconcile
from application.erasure.erase import Erase
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from application.experiments.manage import ManageExperiments
from application.flags.evaluate import EvaluateFlags
from application.flags.manage import ManageFlags
from application.measurement.identify import Identify
from application.measurement.manage_metrics import ManageMetrics
from application.measurement.record_events import RecordEvents
from application.measurement.track import Track
from domain import ports
from domain.assignment.entry import ChosenVariant, RequestedUnit
from domain.enrollment.purchases import Item, Receipt
from domain.errors import Unavailable
from entrypoints.bootstrap.wiring import providers_for
from entrypoints.http.api.event_batches import ConversionBatch, ExposureBatch, TrackedBatch
from entrypoints.queue.worker import settle
from tests.support.clock import Clock
from tests.support.experiments import NOW, as_sent, document

SETTINGS = {
    "SORTITION_ADAPTER_STORE": "memory",
    "SORTITION_ADAPTER_HISTORY": "memory",
    "SORTITION_ADAPTER_STREAM": "memory",
    "SORTITION_HISTORY_ATTEMPTS": "3",
    # These two go by the real clock, and must not run out in a test.
    "SORTITION_ENROLL_SEND_TIMEOUT_SECONDS": "3600",
    "SORTITION_BACKFILL_VISIBILITY_SECONDS": "3600",
}
# What all processes share, by the name that a test uses for it. One adapter has all of its ports.
SHARED = {
    "experiments": [ports.ExperimentStore, ports.KeyOrder],
    "metric_store": [ports.MetricStore],
    "flag_store": [ports.FlagStore],
    "results": [
        ports.LatestResults, ports.ChartStore, ports.Leases, ports.AnalysisAttempts,
        ports.SampleRatioStore, ports.RetentionStore, ports.CompletionDecisions, ports.InputChanges,
    ],
    "analysis": [ports.ErasableAnalysis],
    "assignments": [ports.AssignmentStore],
    "identities": [ports.Identities],
    "events": [ports.EventStore, ports.Cohorts],
    "conversions": [ports.ConversionStore],
    "store": [ports.EnrollmentStore],
    "tombstones": [ports.ErasableStore],
    "pending": [ports.PendingErasures],
    "tracked": [
        ports.TrackedEvents, ports.EventCatalog, ports.RankedEventNames, ports.ActiveUnits,
        ports.ErasableEvents, ports.ExpiringEvents,
    ],
    "cache": [ports.AssignmentCache, MemoryAssignmentCache],
    "keys": [ports.KeyCache, MemoryKeys],
    "limiter": [ports.RateLimiter, ports.TokenBuckets],
    "queue": [ports.Queue, ports.ErasableQueue],
    "graph": [ports.Graph, ports.ErasableGraph],
    "history": [ports.History],
    "flag": [ports.Flag],
}  # fmt: skip
USE_CASES = {
    "definitions": Definitions, "manage": ManageExperiments, "metrics": ManageMetrics,
    "assign": Assign, "explain": ExplainEntry, "identify": Identify,
    "enroll": Enroll, "operator": ManageEnrollments, "reconcile": Reconcile,
    "read_history": ReadHistory, "ingest": IngestPurchases, "erase": Erase, "erased": ErasureGuard,
    "get_results": GetResults, "refresh_results": RefreshResults,
    "refresh_charts": RefreshCharts, "report": Report, "show": ShowResults,
    "changes": ChangeTracker, "flags": ManageFlags, "evaluate_flags": EvaluateFlags,
}  # fmt: skip
# These come with every write or analysis, and no test holds or fails them.
_ALWAYS_THROUGH = {
    "tombstones.marks",
    "limiter.take",
    "experiments.keeps_key_order",
    "tracked.check_query",
}


class SharedKeys:
    """Keys as Valkey keeps them: for ever, unless they are removed."""

    def __init__(self):
        self.values, self.ttls = {}, {}

    async def get(self, keys):
        return [self.values.get(key) for key in keys]

    async def put(self, key, value, ttl):
        self.values[key], self.ttls[key] = value, ttl

    async def keep(self, key, value):
        self.values.setdefault(key, value)

    async def delete(self, keys):
        for key in keys:
            self.values.pop(key, None)

    async def scan(self, prefix):
        yield [key for key in self.values if key.startswith(prefix)]


class Port:
    """Hands each call to the world, which may hold it, fail it or let it through."""

    def __init__(self, world, name, adapter):
        self._world, self._name, self._adapter = world, name, adapter

    def __getattr__(self, method):
        target = getattr(self._adapter, method)
        name = f"{self._name}.{method}"
        if not callable(target) or name in _ALWAYS_THROUGH:
            return target

        async def pages(*arguments):
            async for page in target(*arguments):
                yield await self._world.call(name, lambda page=page: asyncio.sleep(0, page))

        if inspect.isasyncgenfunction(target):
            return pages
        return lambda *args, **options: self._world.call(name, lambda: target(*args, **options))


class Recorder:
    """`RecordEvents`, for lists of items in place of batches."""

    def __init__(self, process):
        self._record = process.get(RecordEvents)

    def exposures(self, key, items, device=None):
        return self._record.exposures(key, ExposureBatch(exposures=items), device)

    def conversions(self, key, items, device=None):
        return self._record.conversions(key, ConversionBatch(conversions=items), device)


class World:
    """`down` holds the ports, or single methods such as `queue.send`, that are failing."""

    def __init__(self, lag=timedelta(0), flagged=()):
        self.down, self.calls, self.before = set(), [], {}
        self.clock, self.telemetry = Clock(), Tallies(instruments.ALL)
        self._settings = SETTINGS | {
            "SORTITION_HISTORY_LAG_SECONDS": str(lag.total_seconds()),
            "SORTITION_FLAG_USERS": ",".join(flagged),
        }
        self._shared = {ports.Clock: self.clock, ports.KeyCache: SharedKeys()}
        self._shared |= dict.fromkeys((ports.Telemetry, instruments.Series), self.telemetry)
        adapters = self.process()
        self.bare_queue, self.bare_graph = adapters.get(ports.Queue), adapters.get(ports.Graph)
        self.bare_limiter, self.stream = adapters.get(MemoryLimiter), adapters.get(ports.Stream)
        self._shared |= {MemoryLimiter: self.bare_limiter, ports.Stream: self.stream}
        for name, kinds in SHARED.items():
            setattr(self, name, port := Port(self, name, adapters.get(kinds[0])))
            self._shared |= dict.fromkeys(kinds, port)

        self._own_process = self.process()

    def __getattr__(self, name):
        """Build each use case on first use, since a property test makes hundreds of worlds."""
        if name not in USE_CASES:
            raise AttributeError(name)
        return self._own_process.get(USE_CASES[name])

    @property
    def record(self):
        return Recorder(self._own_process)

    def track(self, exposures, events, device=None):
        batch = TrackedBatch(exposures=exposures, events=events)
        return self._own_process.get(Track)(batch, device)

    async def backfill(self, delivery):
        await settle(self._own_process.get(Backfill), delivery)

    def process(self, overrides=None):
        """Build another process on the same adapters. `overrides` replace some parts, by type."""
        parts = provider_of(self._shared | (overrides or {}))
        return make_container(*providers_for(self._settings), parts, skip_validation=True)

    def worker(self):
        return self.process().get(RefreshResults)

    def expire(self, days):
        return self.process({ExpireEventsPolicy: ExpireEventsPolicy(timedelta(days))}).get(
            ExpireEvents
        )()

    def erase_elsewhere(self, user_id):
        """Erase from another process, so that this one does not know of it yet."""
        return self.process().get(Erase)("ada", user_id)

    async def call(self, name, perform):
        self.calls.append(name)
        await asyncio.sleep(0)
        if interruption := self.before.pop(name, None):
            await interruption()
        if self.down & {name, name.partition(".")[0]}:
            raise Unavailable(f"{name} is down")
        return await perform()

    async def create(self, name="x", **fields):
        return await self.manage.create("ada", as_sent(document(name, **fields)))

    async def patch(self, name="x", **fields):
        return await self.manage.patch("ada", name, as_sent(fields))

    async def variant(self, unit_id, name="x", assign=None, **context):
        [decision] = await (assign or self.assign)(RequestedUnit("user", unit_id, context), [name])
        return (
            decision.served.variant_name if isinstance(decision, ChosenVariant) else decision.reason
        )

    def give_history(self, user_id, *days_ago):
        self.history.receipts[user_id] = [
            Receipt(f"r{n}", NOW - timedelta(days=days), None, (Item("p1"),))
            for n, days in enumerate(days_ago)
        ]

    async def work(self):
        """Handle every message that is due."""
        while deliveries := await self.queue.receive(1, 3600):
            await self.backfill(deliveries[0])

    def state(self, user_id="u1"):
        return (row := self.store.rows.get(user_id)) and row.state

    def counted(self, instrument, *labels):
        return self.telemetry.numbers[instrument].get(labels, 0)
