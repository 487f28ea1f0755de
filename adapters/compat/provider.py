"""The providers of stand-ins. They come first, so that an adapter's own port replaces one."""

from collections.abc import Collection, Mapping

from dishka import Provider, Scope, decorate, provide

from adapters.compat import erasure, events, flags, store
from adapters.memory.cache import MemoryLimiter
from adapters.memory.results import MemoryResults
from adapters.support.instances import provider_of
from domain import ports

_ERASABLE = {
    "store": ports.ErasableStore,
    "events": ports.ErasableEvents,
    "cache": ports.ErasableCache,
    "queue": ports.ErasableQueue,
    "graph": ports.ErasableGraph,
}
_PARTS_OF_RESULT_STORE = (
    ports.LatestResults,
    ports.ChartStore,
    ports.Leases,
    ports.AnalysisAttempts,
    ports.SampleRatioStore,
    ports.RetentionStore,
)


class CompatProvider(Provider):
    """Provide each port that an adapter may leave out."""

    scope = Scope.APP
    conversions = provide(store.ConversionsOfAnEarlierStore, provides=ports.ConversionStore)
    metrics = provide(store.NoMetrics, provides=ports.MetricStore)
    flag_store = provide(flags.NoFlags, provides=ports.FlagStore)
    cohorts = provide(store.NoCohorts, provides=ports.Cohorts)
    identities = provide(store.NoIdentities, provides=ports.Identities)
    key_order = provide(store.UnorderedKeys, provides=ports.KeyOrder)
    conversions_over_time = provide(store.ConversionsAtEachTime, provides=ports.ConversionsOverTime)
    results = provide(MemoryResults, provides=ports.ResultStore)
    decisions = provide(MemoryResults, provides=ports.CompletionDecisions)
    changes = provide(store.UnsharedChanges, provides=ports.InputChanges)

    tracked = provide(events.NoTrackedEvents, provides=ports.TrackedEvents)
    catalog = provide(events.CatalogOfCountedNames, provides=ports.EventCatalog)
    ranked = provide(events.CatalogOfCountedNames, provides=ports.RankedEventNames)
    active = provide(events.NoActiveUnits, provides=ports.ActiveUnits)
    sums_over_time = provide(events.SumsAtEachTime, provides=ports.SumsOverTime)
    extended = provide(events.NoExtendedMetrics, provides=ports.ExtendedMetrics)
    expiry = provide(events.NoExpiry, provides=ports.ExpiringEvents)

    buckets = provide(MemoryLimiter, provides=ports.TokenBuckets)

    analysis_erasure = provide(erasure.ErasureOfLatestResults, provides=ports.ErasableAnalysis)
    pending_erasures = provide(erasure.NoPendingErasures, provides=ports.PendingErasures)

    def __init__(self) -> None:
        super().__init__()
        for part in _PARTS_OF_RESULT_STORE:
            self.alias(ports.ResultStore, provides=part)


class EventsPlugInProvider(Provider):
    """Wrap the events adapter of a plug-in. This provider comes after that adapter's."""

    events = decorate(events.EventsOfAnEarlierRelease, provides=ports.TrackedEvents)


def around_adapters(adapters: Mapping[str, Provider]) -> list[Provider]:
    """List the adapters' providers, given by slot, with what must come before and after them."""
    providers = [*_stand_ins(adapters), *adapters.values()]
    events_module = type(adapters["events"]).__module__ if "events" in adapters else "adapters."
    return (
        providers if events_module.startswith("adapters.") else [*providers, EventsPlugInProvider()]
    )


def _stand_ins(filled_slots: Collection[str]) -> list[Provider]:
    """List the providers of stand-ins, given the slots that have an adapter."""
    erasers = {
        port: erasure.NoErasure(slot) if slot in filled_slots else erasure.NothingToErase()
        for slot, port in _ERASABLE.items()
    }
    return [CompatProvider(), provider_of(erasers)]
