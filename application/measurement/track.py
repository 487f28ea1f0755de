"""Take a phone's queue: keep every good item, and name each bad one."""

import asyncio
from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import datetime
from itertools import chain

from msgspec import Struct

from application import instruments
from application.analysis.late_changes import LateChanges
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from application.measurement.devices import Devices
from application.measurement.quotas import Quotas, Stored
from application.measurement.record_events import NOT_STARTED, RecordEvents
from domain.assignment.entry import CompiledExperiment
from domain.errors import Fault, Invalid
from domain.measurement.events import Exposure
from domain.measurement.senders import AnyDevice, SendersClock, check_item
from domain.measurement.sent import (
    SentEvent,
    SentExposure,
    SentExposureTo,
    event_reader,
    exposure_reader,
    read_each,
)
from domain.measurement.tracked import Event
from domain.ports import Clock, Telemetry, TrackedEvents


class Tracked(Struct, frozen=True):
    accepted: int
    rejected: list[Fault]


class Track:
    def __init__(
        self,
        definitions: Definitions,
        record: RecordEvents,
        store: TrackedEvents,
        devices: Devices,
        quotas: Quotas,
        erased: ErasureGuard,
        late: LateChanges,
        clock: Clock,
        telemetry: Telemetry,
    ) -> None:
        self._definitions = definitions
        self._record = record
        self._store = store
        self._devices = devices
        self._quotas = quotas
        self._erased = erased
        self._late = late
        self._clock = clock
        self._telemetry = telemetry

    async def __call__(
        self,
        exposures: Sequence[SentExposureTo | Fault],
        events: Sequence[SentEvent | Fault],
        device: AnyDevice | None = None,
        sent_at: datetime | None = None,
    ) -> Tracked:
        if device:
            device = await self._devices.admit_any(device, (*exposures, *events))
        clock = SendersClock(self._clock.now(), sent_at)
        by_experiment, rejected = self._exposures(exposures, clock, device)
        if rejected:
            # A rejected item is never sent again, so be sure that our definitions are current.
            await self._definitions.refresh()
            by_experiment, rejected = self._exposures(exposures, clock, device)
        good_events, bad_events = _events(events, clock, device)

        good_items: list[Stored] = [*good_events, *chain(*by_experiment.values())]
        async with self._quotas.charging(device, good_items):
            if by_experiment:  # All at once, so that they share a commit.
                add = self._record.add_exposures
                await asyncio.gather(*(add(*each, device) for each in by_experiment.items()))
            if good_events:
                await self.add(good_events)
        rejected += bad_events
        accepted = len(exposures) + len(events) - len(rejected)
        self._telemetry.count(instruments.TRACKED_ITEMS, ("accepted",), accepted)
        self._telemetry.count(instruments.TRACKED_ITEMS, ("rejected",), len(rejected))
        return Tracked(accepted, rejected)

    async def add(self, events: list[Event]) -> None:
        """Those that have been checked. An erased user's are dropped."""
        of_users = self._erased.unit_types
        async with self._erased.writing([event.unit_id for event in events]) as erased:
            if erased:
                events = [
                    e for e in events if e.unit_id not in erased or e.unit_type not in of_users
                ]
            await self._store.add(events)
        self._late.note_events(events)

    def _exposures(
        self, batch: Sequence[SentExposureTo | Fault], clock: SendersClock, device: AnyDevice | None
    ) -> tuple[dict[CompiledExperiment, list[Exposure]], list[Fault]]:
        if not batch:
            return {}, []
        by_experiment = defaultdict(list)

        readers: dict[CompiledExperiment, Callable[[SentExposure], Exposure]] = {}

        def take(sent: SentExposureTo) -> None:
            compiled = self._definitions.get(sent.experiment)
            if compiled is None or (device and not device.reaches(compiled.definition)):
                raise Invalid([Fault("experiment", "there is no such experiment")])
            if compiled.definition.status == "draft":
                raise Invalid([Fault("experiment", NOT_STARTED)])
            if compiled not in readers:
                readers[compiled] = exposure_reader(compiled.definition.variants, clock)
            exposure = readers[compiled](sent)
            if device:
                check_item(device, compiled.definition.unit_type, exposure.unit_id, "experiment")
            by_experiment[compiled].append(exposure)

        return by_experiment, read_each("exposures", batch, take)[1]


def _events(
    batch: Sequence[SentEvent | Fault], clock: SendersClock, device: AnyDevice | None
) -> tuple[list[Event], list[Fault]]:
    read = event_reader(clock, from_device=device is not None)

    def read_own(sent: SentEvent) -> Event:
        event = read(sent)
        if device:
            check_item(device, event.unit_type, event.unit_id, "unit_type")
        return event

    return read_each("events", batch, read_own if device else read)
