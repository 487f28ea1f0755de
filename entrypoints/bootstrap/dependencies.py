"""Which dependencies each role has, how each is probed, and how their schemas are prepared."""

import asyncio
from functools import partial
from time import monotonic
from typing import Literal

from dishka import AsyncContainer

from application.enrollment import watch_backlog
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from domain import ports
from domain.errors import Misconfigured, Unavailable
from entrypoints.bootstrap.health import Dependency, Health, Probe
from entrypoints.bootstrap.plugins import NONE, Adapters
from entrypoints.bootstrap.settings import Settings

Role = Literal["api", "worker", "consumer"]
Roles = tuple[Role, ...]

# What a process cannot start without. The API answers with nothing but the store.
NEEDS: dict[Role, set[str]] = {
    "api": {"store"},
    "worker": {"store", "queue", "graph"},
    "consumer": {"store", "stream", "graph"},
}
NO_HISTORY = (
    "not set, so backfill requests wait in the queue; "
    "set SORTITION_HISTORY_URL if you use enrollment"
)
_SLOTS: dict[Role, tuple[str, ...]] = {
    "api": ("store", "events", "cache", "graph", "queue"),
    "worker": ("store", "events", "cache", "graph", "queue", "history"),
    "consumer": ("store", "events", "cache", "graph", "stream", "codec", "flag"),
}


async def health_of(container: AsyncContainer, roles: Roles) -> Health:
    adapters, health = await container.get(Adapters), await container.get(Health)
    if "consumer" in roles and adapters.names["stream"] == NONE:
        raise Misconfigured("there is no stream to consume; set SORTITION_KAFKA_BROKERS")
    for slot in dict.fromkeys(slot for role in roles for slot in _SLOTS[role]):
        probes: list[Probe] = []
        if slot == "store" and "api" in roles:
            probes.append((await container.get(Definitions)).refresh)
            probes.append((await container.get(ErasureGuard)).refresh)
        check = adapters.declared(slot, "health_check")
        if check:
            probes.append((await container.get(check)).check)
        elif harmless_call := await _harmless_call(container, slot):
            probes.append(harmless_call)
        if probes:
            health.dependencies.append(Dependency(slot, adapters.names[slot], *probes))

    if "api" in roles:
        health.notes["definitions"] = "loaded"
    if "consumer" not in roles:
        history = adapters.names["history"]
        health.notes["history"] = NO_HISTORY if history == NONE else f"set ({history})"
    return health


async def migrate_all(container: AsyncContainer) -> None:
    """Migrate each slot, with no time limit. An unreachable server gets as long as at start."""
    adapters, settings = await container.get(Adapters), await container.get(Settings)
    for slot in adapters.names:
        schema = adapters.declared(slot, "schema")
        if schema:
            await _once_it_answers((await container.get(schema)).migrate, settings)
        # One that declares no schema may still prepare one when it is first used.
        elif slot in ("store", "graph") and (use := await _harmless_call(container, slot)):
            await _once_it_answers(use, settings)


async def _once_it_answers(call: Probe, settings: Settings) -> None:
    deadline = monotonic() + settings.start_timeout_seconds
    while True:
        try:
            await call()
            return
        except Unavailable as error:
            if isinstance(error, ports.Unusable) or monotonic() > deadline:
                raise
            await asyncio.sleep(0.25)


async def _harmless_call(container: AsyncContainer, slot: str) -> Probe | None:
    """Return a call that probes an adapter which has no health check of its own."""
    call: Probe | None = None
    match slot:
        case "store":
            call = (await container.get(ports.EnrollmentStore)).switch
        case "events" if (await container.get(Adapters)).names[slot] != NONE:
            call = partial((await container.get(ports.TrackedEvents)).add, [])
        case "cache":
            call = partial((await container.get(ports.KeyCache)).get, ["ready"])
        case "graph":
            call = partial((await container.get(ports.Graph)).purchases, "")
        case "queue":
            call = (await container.get(ports.Queue)).depth
        case "stream":
            stream = await container.get(ports.Stream)
            call = partial(watch_backlog.watch_stream, stream, await container.get(ports.Telemetry))
    return call
