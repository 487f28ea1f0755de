"""Take exposures and conversions at least once, and count them exactly once."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import datetime
from typing import TypeVar

from msgspec import Struct
from msgspec.structs import replace

from application import instruments
from application.experiments.definitions import Definitions
from domain.assignment.entry import CompiledExperiment
from domain.errors import Conflict, Fault, Invalid, RateLimited, Unavailable
from domain.measurement.events import Conversion, Exposure, Recorded
from domain.measurement.senders import Device, SendersClock, as_assigned
from domain.measurement.sent import SentConversion, SentExposure, conversions_of, exposures_of
from domain.ports import AssignmentStore, Clock, ConversionStore, EventStore, RateLimiter, Telemetry

NOT_STARTED = "a draft takes no events; start the experiment first"
Event = TypeVar("Event", Exposure, Conversion)


class RecordEventsPolicy(Struct, frozen=True):
    device_requests_per_minute: int


class RecordEvents:
    def __init__(
        self,
        definitions: Definitions,
        store: EventStore,
        conversions: ConversionStore,
        assignments: AssignmentStore,
        limiter: RateLimiter,
        clock: Clock,
        telemetry: Telemetry,
        policy: RecordEventsPolicy,
    ) -> None:
        self._definitions = definitions
        self._store = store
        self._conversions = conversions
        self._assignments = assignments
        self._limiter = limiter
        self._clock = clock
        self._telemetry = telemetry
        self._policy = policy

    async def exposures(
        self,
        key: str,
        batch: Sequence[SentExposure | Fault],
        device: Device | None = None,
        sent_at: datetime | None = None,
    ) -> Recorded:
        clock = SendersClock(self._clock.now(), sent_at)
        compiled, exposures = await self._read(
            key, lambda compiled: exposures_of(batch, compiled.definition.variants, clock), device
        )
        return await self.add_exposures(compiled, exposures, device)

    async def add_exposures(
        self, compiled: CompiledExperiment, exposures: Sequence[Exposure], device: Device | None
    ) -> Recorded:
        """Those that have been checked."""
        if device and exposures:
            match await self._assignments.find(device.unit_id, [compiled.id]):
                case [given]:
                    exposures = [
                        as_assigned(e, given.variant_id, given.assigned_at) for e in exposures
                    ]
                case _:
                    exposures = [replace(e, awaits_assignment=True) for e in exposures]
        recorded = await self._store.add_exposures(compiled.id, exposures) if exposures else 0
        return self._counted("exposure", compiled, len(exposures), recorded)

    async def conversions(
        self,
        key: str,
        batch: Sequence[SentConversion | Fault],
        device: Device | None = None,
        sent_at: datetime | None = None,
    ) -> Recorded:
        clock = SendersClock(self._clock.now(), sent_at)
        compiled, conversions = await self._read(
            key, lambda _: conversions_of(batch, clock), device
        )
        if not conversions:
            return self._counted("conversion", compiled, 0, 0)
        added = await self._conversions.add(compiled.id, conversions, by_device=device is not None)
        counted = self._counted("conversion", compiled, len(conversions), added.recorded)
        return replace(counted, key_conflicts=added.key_conflicts)

    async def _read(
        self, key: str, read: Callable[[CompiledExperiment], Sequence[Event]], device: Device | None
    ) -> tuple[CompiledExperiment, Sequence[Event]]:
        """Before refusing, make sure that another instance has not just changed the experiment."""
        if device:
            await self.count_request(device)
        compiled = self._definitions.get(key)
        if compiled is None or compiled.definition.status == "draft":
            compiled = await self._definitions.current(key)
        if compiled.definition.status == "draft":
            raise Conflict([Fault("status", NOT_STARTED)])
        if device:
            device.check_unit_type(compiled.definition.unit_type)
        try:
            events = read(compiled)
        except Invalid:
            if (latest := await self._definitions.current(key)) is compiled:
                raise
            compiled, events = latest, read(latest)
        if device:
            device.check_sends_for(event.unit_id for event in events)
        return compiled, events

    async def count_request(self, device: Device) -> None:
        if limit := self._policy.device_requests_per_minute:
            with suppress(Unavailable):
                if wait := await self._limiter.hit(f"rate:events:{device.unit_id}", limit, 60):
                    raise RateLimited(
                        f"more than {limit} event requests a minute for this unit", wait
                    )

    def _counted(
        self, kind: str, compiled: CompiledExperiment, received: int, recorded: int
    ) -> Recorded:
        labels = kind, instruments.UNKNOWN if compiled.definition.archived else compiled.name
        self._telemetry.count(instruments.EVENTS_RECORDED, labels, recorded)
        self._telemetry.count(instruments.EVENTS_DEDUPLICATED, labels, received - recorded)
        return Recorded(received, recorded, received - recorded)
