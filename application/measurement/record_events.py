"""Take exposures and conversions at least once, and count them exactly once."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from application import instruments
from application.experiments.definitions import Definitions
from domain.assignment.entry import CompiledExperiment
from domain.errors import Conflict, Fault, Forbidden, Invalid
from domain.measurement.events import Conversion, Exposure, Recorded
from domain.measurement.sent import SentConversion, SentExposure, conversions_of, exposures_of
from domain.ports import Clock, EventStore, Telemetry

Event = TypeVar("Event", Exposure, Conversion)


class RecordEvents:
    """`only_unit` is the one unit that the caller may speak for, if it is so restricted."""

    def __init__(
        self, definitions: Definitions, store: EventStore, clock: Clock, telemetry: Telemetry
    ) -> None:
        self._definitions = definitions
        self._store = store
        self._clock = clock
        self._telemetry = telemetry

    async def exposures(
        self, key: str, batch: Sequence[SentExposure | Fault], only_unit: str | None = None
    ) -> Recorded:
        now = self._clock.now()
        compiled, exposures = await self._read(
            key, lambda compiled: exposures_of(batch, compiled.definition.variants, now), only_unit
        )
        recorded = await self._store.add_exposures(compiled.id, exposures) if exposures else 0
        return self._counted("exposure", compiled, len(exposures), recorded)

    async def conversions(
        self, key: str, batch: Sequence[SentConversion | Fault], only_unit: str | None = None
    ) -> Recorded:
        now = self._clock.now()
        compiled, conversions = await self._read(
            key, lambda _: conversions_of(batch, now), only_unit
        )
        recorded = await self._store.add_conversions(compiled.id, conversions) if conversions else 0
        return self._counted("conversion", compiled, len(conversions), recorded)

    async def _read(
        self, key: str, read: Callable[[CompiledExperiment], Sequence[Event]], only_unit: str | None
    ) -> tuple[CompiledExperiment, Sequence[Event]]:
        """Before refusing, make sure that another instance has not just changed the experiment."""
        compiled = self._definitions.get(key)
        if compiled is None or compiled.definition.status == "draft":
            compiled = await self._definitions.current(key)
        if compiled.definition.status == "draft":
            raise Conflict([Fault("status", "a draft takes no events; start the experiment first")])
        try:
            events = read(compiled)
        except Invalid:
            if (latest := await self._definitions.current(key)) is compiled:
                raise
            compiled, events = latest, read(latest)
        if only_unit is not None and any(event.unit_id != only_unit for event in events):
            raise Forbidden("the gateway may send events only for the user in fetch-auth-userid")
        return compiled, events

    def _counted(
        self, kind: str, compiled: CompiledExperiment, received: int, recorded: int
    ) -> Recorded:
        self._telemetry.count(instruments.EVENTS_RECORDED, (kind, compiled.name), recorded)
        self._telemetry.count(
            instruments.EVENTS_DEDUPLICATED, (kind, compiled.name), received - recorded
        )
        return Recorded(received, recorded, received - recorded)
