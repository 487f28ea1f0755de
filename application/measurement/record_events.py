"""Take exposures and conversions at least once, and count them exactly once."""

import asyncio
from collections.abc import Callable, Sequence
from typing import TypeVar

from msgspec.structs import replace

from application import instruments
from application.analysis.change_tracker import ChangeTracker
from application.erasure.guard import ErasureGuard, Writing
from application.experiments.definitions import Definitions
from application.measurement.devices import Devices
from application.measurement.quotas import Quotas
from application.measurement.readers import ConversionReader, ExposureReader
from domain.assignment.entry import CompiledExperiment
from domain.errors import Conflict, Fault, Invalid
from domain.measurement.events import Conversion, Exposure, Recorded
from domain.measurement.senders import AnyDevice, Device, SendersClock, Visitor, as_assigned
from domain.ports import AssignmentStore, Clock, ConversionStore, EventStore, Telemetry

NOT_STARTED = "a draft does not accept exposures or conversions; start the experiment first"
Record = TypeVar("Record", Exposure, Conversion)


class RecordEvents:
    """Store one experiment's exposures or conversions, all of a batch or none of it."""

    def __init__(
        self,
        definitions: Definitions,
        store: EventStore,
        conversions: ConversionStore,
        assignments: AssignmentStore,
        devices: Devices,
        quotas: Quotas,
        erased: ErasureGuard,
        changes: ChangeTracker,
        clock: Clock,
        telemetry: Telemetry,
    ) -> None:
        self._definitions = definitions
        self._store = store
        self._conversions = conversions
        self._assignments = assignments
        self._devices = devices
        self._quotas = quotas
        self._erased = erased
        self._changes = changes
        self._clock = clock
        self._telemetry = telemetry

    async def exposures(
        self, key: str, batch: ExposureReader, device: Device | None = None
    ) -> Recorded:
        """Store a batch of exposures to the experiment of this name or id."""
        if device:
            device = await self._devices.admit(device, batch.unit_ids())
        clock = SendersClock(self._clock.now(), batch.sent_at)
        compiled, exposures = await self._load_and_read(
            key, lambda compiled: batch.to_exposures(compiled.definition.variants, clock), device
        )
        async with self._quotas.charging(device, exposures):
            return await self.add_exposures(compiled, exposures, device)

    async def conversions(
        self, key: str, batch: ConversionReader, device: Device | None = None
    ) -> Recorded:
        """Store a batch of conversions in the experiment of this name or id."""
        if device:
            device = await self._devices.admit(device, batch.unit_ids())
        clock = SendersClock(self._clock.now(), batch.sent_at)
        compiled, conversions = await self._load_and_read(
            key, lambda _: batch.to_conversions(clock), device
        )
        async with (
            self._quotas.charging(device, conversions),
            self._writing(compiled, conversions, device) as erased,
        ):
            kept = _without(erased, conversions)
            if device:  # Conversions of its linked ids are its user's, and use that unit's keys.
                kept = [replace(each, unit_id=device.unit_id) for each in kept]
            if not kept or (device and device.unit_id in erased):
                return self._counted("conversion", compiled, len(conversions), 0)
            added = await self._conversions.add(compiled.id, kept, by_device=device is not None)
        self._changes.note_records(compiled.id, kept)
        counted = self._counted("conversion", compiled, len(conversions), added.recorded)
        return replace(counted, key_conflicts=added.key_conflicts)

    async def add_exposures(
        self,
        compiled: CompiledExperiment,
        exposures: Sequence[Exposure],
        device: AnyDevice | None,
        is_relayed: bool = False,
    ) -> Recorded:
        """Store exposures that have been checked, without those of erased users.

        Those that a backend has relayed are trusted as little as those of a user's device.
        """
        if device or is_relayed:
            exposures = await self._as_assigned(compiled, exposures, device)
        async with self._writing(compiled, exposures) as erased:
            kept = _without(erased, exposures)
            recorded = await self._store.add_exposures(compiled.id, kept) if kept else 0
        self._changes.note_records(compiled.id, kept)
        return self._counted("exposure", compiled, len(exposures), recorded)

    async def _load_and_read(
        self,
        key: str,
        read: Callable[[CompiledExperiment], Sequence[Record]],
        device: Device | None,
    ) -> tuple[CompiledExperiment, Sequence[Record]]:
        """Find the experiment, and read the batch by it.

        Before a refusal the experiment is loaded again, as another instance may have changed it.
        """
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
            latest = await self._definitions.current(key)
            if latest is compiled:
                raise
            compiled, events = latest, read(latest)
        if device:
            device.check_sends_for(event.unit_id for event in events)
        return compiled, events

    def _writing(
        self, compiled: CompiledExperiment, events: Sequence[Record], device: Device | None = None
    ) -> Writing:
        if compiled.definition.unit_type not in self._erased.unit_types:
            return self._erased.writing(())
        unit_ids: list[str] = [each.unit_id for each in events]
        return self._erased.writing([*unit_ids, device.unit_id] if device else unit_ids)

    async def _as_assigned(
        self, compiled: CompiledExperiment, exposures: Sequence[Exposure], device: AnyDevice | None
    ) -> list[Exposure]:
        """Replace the variant that a device names, which is not trusted, by the assigned one."""
        unit_ids = {exposure.unit_id for exposure in exposures}
        found = await asyncio.gather(*(self._assignments.find(u, [compiled.id]) for u in unit_ids))
        given = {row.unit_id: row for rows in found for row in rows}
        return [
            as_assigned(each, given[each.unit_id].variant_id, given[each.unit_id].assigned_at)
            if each.unit_id in given
            else replace(each, awaits_assignment=True, needs_assignment=isinstance(device, Visitor))
            for each in exposures
        ]

    def _counted(
        self, kind: str, compiled: CompiledExperiment, received: int, recorded: int
    ) -> Recorded:
        labels = kind, instruments.UNKNOWN if compiled.definition.archived else compiled.name
        self._telemetry.count(instruments.EVENTS_RECORDED, labels, recorded)
        self._telemetry.count(instruments.EVENTS_DEDUPLICATED, labels, received - recorded)
        return Recorded(received, recorded, received - recorded)


def _without(erased: set[str], records: Sequence[Record]) -> Sequence[Record]:
    return [each for each in records if each.unit_id not in erased] if erased else records
