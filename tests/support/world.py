"""The use cases on memory adapters, with a clock that is told the time and ports that can fail."""

import asyncio
import inspect
from datetime import timedelta
from functools import partial

from adapters.json_codec.codec import JsonCodec
from adapters.memory.cache import MemoryAssignmentCache, MemoryCacheErasure, MemoryLimiter
from adapters.memory.conversions import MemoryConversions
from adapters.memory.erasure import MemoryAnalysisErasure, MemoryErasure
from adapters.memory.events import MemoryEvents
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
from adapters.scipy.distributions import ScipyDistributions
from adapters.static_flag.flag import StaticFlag
from adapters.support.load_requests import QueuedLoadRequests
from adapters.support.settings import CacheSettings, MemoryHistorySettings, StaticFlagSettings
from adapters.telemetry.tallies import Tallies
from application import instruments
from application.analysis.analyse import Analyse
from application.analysis.draw_charts import DrawCharts
from application.analysis.expire_events import ExpireEvents, ExpireEventsPolicy
from application.analysis.keep_fresh import KeepFresh, KeepFreshPolicy
from application.analysis.late_changes import LateChanges
from application.analysis.record_completions import RecordCompletions
from application.analysis.report import Report
from application.analysis.show_results import ShowResults
from application.analysis.watch import Watch, WatchPolicy
from application.assignment.assign import Assign, AssignPolicy, Unit
from application.enrollment.backfill import Backfill, BackfillPolicy
from application.enrollment.enroll import Enroll, EnrollPolicy
from application.enrollment.enrollments import Enrollments
from application.enrollment.ingest_purchases import IngestPurchases
from application.enrollment.manage import ManageEnrollments
from application.enrollment.read_history import ReadHistory, ReadHistoryPolicy
from application.enrollment.reconcile import Reconcile, ReconcilePolicy
from application.enrollment.write_purchases import WritePurchases, WritePurchasesPolicy
from application.erasure.erase import Erase
from application.erasure.erased import Erased
from application.erasure.finish_erasures import FinishErasures
from application.erasure.purge import ErasurePolicy, Purge
from application.experiments.definitions import Definitions
from application.experiments.manage import ManageExperiments
from application.measurement.devices import Devices, DevicesPolicy
from application.measurement.identify import Identify
from application.measurement.manage_metrics import ManageMetrics
from application.measurement.quotas import Quota, Quotas, QuotasPolicy
from application.measurement.record_events import RecordEvents
from application.measurement.track import Track
from domain.assignment.entry import ChosenVariant
from domain.enrollment.purchases import Item, Receipt
from domain.errors import Unavailable
from entrypoints.queue.worker import settle
from tests.support.clock import Clock
from tests.support.experiments import NOW, as_sent, document


class SharedKeys:
    """Keys as Valkey keeps them: for good, unless they are removed."""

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
        if not callable(target):
            return target
        name = f"{self._name}.{method}"

        async def pages(*arguments):
            async for page in target(*arguments):
                yield await self._world.call(name, lambda page=page: asyncio.sleep(0, page))

        if inspect.isasyncgenfunction(target):
            return pages
        return lambda *args, **options: self._world.call(name, lambda: target(*args, **options))


class World:
    """`down` holds the ports, or single methods such as `queue.send`, that are failing."""

    def __init__(self, lag=timedelta(0), flagged=()):
        self.down, self.calls, self.before = set(), [], {}
        self.clock = clock = Clock()
        self.telemetry = telemetry = Tallies(instruments.ALL)
        self.experiments = Port(self, "experiments", experiments := MemoryExperiments())
        self.key_order = experiments
        self.metric_store = Port(self, "metrics", metrics := MemoryMetrics(experiments))
        self.results = Port(self, "results", results := MemoryResults())
        self.analysis = Port(self, "analysis", MemoryAnalysisErasure(results, metrics))
        self.assignments = Port(self, "assignments", assignments := MemoryAssignments())
        self.identities = Port(self, "identities", identities := MemoryIdentities(assignments))
        events = MemoryEvents(assignments, conversions := MemoryConversions(), identities)
        self.events = Port(self, "events", events)
        self.conversions = Port(self, "conversions", conversions)
        self.cache = Port(self, "cache", MemoryAssignmentCache(CacheSettings()))
        self.bare_limiter = MemoryLimiter()
        self.limiter = Port(self, "limiter", self.bare_limiter)
        self.keys = Port(self, "keys", SharedKeys())
        self.store = Port(self, "store", rows := MemoryEnrollments())
        self.bare_queue, self.bare_graph, self.stream = (
            MemoryQueue(clock),
            MemoryGraph(),
            MemoryStream(),
        )
        self.queue, self.graph = (
            Port(self, "queue", self.bare_queue),
            Port(self, "graph", self.bare_graph),
        )
        self.history = Port(self, "history", MemoryHistory(MemoryHistorySettings(), clock))
        self.flag = flag = Port(self, "flag", StaticFlag(StaticFlagSettings(flagged)))

        self.tracked = Port(self, "tracked", MemoryTrackedEvents(self.events))

        self.late = LateChanges(
            self.new_definitions(),
            self.metric_store,
            self.events,
            self.results,
            clock,
        )
        self.bare_marks = MemoryErasure(experiments, assignments, events, conversions, rows)
        self.marks = Port(self, "marks", self.bare_marks)
        self.pending = Port(self, "pending", MemoryPendingErasures())
        self.erased, self.erase = self.eraser()
        self.devices = Devices(self.identities, self.limiter, self.erased, DevicesPolicy(600, 1200))
        quotas = QuotasPolicy(Quota(20_000, 1000), Quota(100_000, 10_000), 512)
        self.quotas = Quotas(self.bare_limiter, self.erased, quotas)
        write = WritePurchases(
            self.graph, self.tracked, self.erased, self.late, clock, WritePurchasesPolicy(True)
        )
        enrollments = Enrollments(
            self.store, self.keys, QueuedLoadRequests(self.queue, clock), self.erased, clock
        )
        self.enroll = Enroll(enrollments, telemetry, EnrollPolicy(3600))
        self.operator = ManageEnrollments(enrollments)
        self.reconcile = Reconcile(
            enrollments, ReconcilePolicy(timedelta(seconds=5), timedelta(hours=24))
        )
        self.read_history = ReadHistory(
            self.history, self.limiter, clock, ReadHistoryPolicy(10, 3, 0.5)
        )
        policy = BackfillPolicy(deliveries=5, hide_seconds=3600, backoff_seconds=5, history_lag=lag)
        backfill = Backfill(enrollments, self.queue, self.read_history, write, telemetry, policy)
        self.backfill = partial(settle, backfill)
        self.ingest = IngestPurchases(
            self.stream, JsonCodec(), flag, self.keys, self.store, write, self.erased, telemetry
        )
        self.definitions, self.assign = self.instance()
        self.record = self.recorder(self.definitions)
        self.track = Track(
            self.definitions,
            self.record,
            self.tracked,
            self.devices,
            self.quotas,
            self.erased,
            self.late,
            clock,
            telemetry,
        )
        self.identify = Identify(
            self.definitions, self.identities, self.devices, self.erased, clock
        )
        self.report = Report(
            self.definitions, self.experiments, self.events, clock, ScipyDistributions()
        )
        self.metrics = ManageMetrics(self.definitions, self.metric_store)
        self.analyse = Analyse(
            self.metrics,
            self.report,
            self.tracked,
            self.tracked,
            self.results,
            self.results,
            self.late,
            self.erased,
            clock,
            ScipyDistributions(),
        )
        completions = RecordCompletions(self.analyse)
        self.manage = ManageExperiments(self.definitions, self.experiments, self.cache, completions)

        self.charts = DrawCharts(self.analyse, self.report, self.metric_store, self.results, clock)
        self.show = ShowResults(self.analyse, self.charts, self.results)

    def new_definitions(self):
        ports = self.experiments, self.metric_store, self.key_order
        return Definitions(*ports, self.clock, self.telemetry)

    def worker(self):
        ports = self.results, self.clock, self.telemetry, KeepFreshPolicy(timedelta(seconds=60))
        return KeepFresh(
            self.instance()[0], self.analyse, self.report, self.charts, self.late, *ports
        )

    def watcher(self):
        ports = self.results, self.clock, self.telemetry, WatchPolicy(timedelta(seconds=30))
        return Watch(self.definitions, self.report, *ports)

    def expire(self, days):
        ports = self.tracked, self.results, self.clock, ExpireEventsPolicy(timedelta(days))
        return ExpireEvents(self.manage, self.analyse, self.charts, *ports)()

    def eraser(self):
        """As another process would have it, with its own knowledge of who is erased."""
        definitions = self.new_definitions()
        cache, policy = (
            MemoryCacheErasure(self.cache, self.keys, self.bare_limiter),
            ErasurePolicy(("user",)),
        )
        slots = self.marks, self.analysis, self.tracked, cache, self.queue, self.graph
        purge = Purge(definitions, self.identities, *slots, self.late, policy)
        erased = Erased(self.bare_marks, purge, self.clock, policy)
        ports = self.identities, self.marks, self.pending
        return erased, Erase(definitions, *ports, erased, purge, self.late, self.clock)

    def finisher(self):
        return FinishErasures(self.pending, self.eraser()[1], self.results, self.clock)

    def recorder(self, definitions):
        ports = self.events, self.conversions, self.assignments, self.devices, self.quotas
        return RecordEvents(definitions, *ports, self.erased, self.late, self.clock, self.telemetry)

    def instance(self):
        definitions = self.new_definitions()
        ports = self.assignments, self.identities, self.cache, self.limiter
        others = self.enroll, self.devices, self.erased, self.clock, self.telemetry
        return definitions, Assign(definitions, *ports, *others, AssignPolicy(100))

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
        [decision] = await (assign or self.assign)(Unit("user", unit_id, context), [name])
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
