"""The bodies of the routes that take events. Each is the reader that its use case asks for.

An item that cannot be decoded stands in its list as a `Fault`, so that it does not hide the faults
of the others.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime
from functools import cache
from itertools import chain
from typing import Annotated, Any, Self, TypeVar, get_args

from msgspec import NODEFAULT, Meta, Struct, defstruct, structs

from adapters.support import json_reading
from application.measurement.readers import ExposuresByExperiment, FindExperiment, Login, Remarks
from application.measurement.track import MAX_NOTICES
from domain.assignment.entry import CompiledExperiment
from domain.errors import MAX_FAULTS, Fault, Invalid
from domain.experiments.experiment import Variant
from domain.fields import check_each
from domain.measurement.events import Conversion, Exposure
from domain.measurement.senders import AnyDevice, SendersClock, check_item
from domain.measurement.tracked import Event
from entrypoints.http.api.event_items import (
    SentConversion,
    SentEvent,
    SentExposure,
    SentExposureTo,
    SentItem,
    conversion_reader,
    event_reader,
    exposure_reader,
)
from entrypoints.http.transport.requests import TooLarge

T = TypeVar("T")

# As many as fit in the default body if they are good. Reading bad ones takes longer.
MAX_ITEMS_WITH_FAULTS = 30_000


class _Batch(Struct, kw_only=True, forbid_unknown_fields=True):
    """Each item is read as its struct, or else as its first fault."""

    sent_at: Annotated[datetime, Meta(tz=True)] | None = None


class _OneList(_Batch):
    @classmethod
    def read(cls, body: bytes) -> Self:
        batch = json_reading.try_decode(body, cls)
        if batch:
            return batch
        listed = structs.fields(cls)[0]
        try:
            unchecked = json_reading.convert(json_reading.parse(body), _with_any(cls))
        except Invalid as error:
            faults: dict[str, Any] = {listed.name: error.faults}
            return cls(**faults)
        return cls(**_decoded_items(unchecked, cls, MAX_FAULTS))


class ExposureBatch(_OneList):
    exposures: list[SentExposure]

    def unit_ids(self) -> set[object]:
        return _unit_ids(self.exposures)

    def to_exposures(self, variants: Sequence[Variant], clock: SendersClock) -> list[Exposure]:
        return _all_or_none("exposures", exposure_reader(variants, clock), self.exposures)


class ConversionBatch(_OneList):
    conversions: list[SentConversion]

    def unit_ids(self) -> set[object]:
        return _unit_ids(self.conversions)

    def to_conversions(self, clock: SendersClock) -> list[Conversion]:
        return _all_or_none("conversions", conversion_reader(clock), self.conversions)


class TrackedBatch(_Batch):
    exposures: list[SentExposureTo] = []
    events: list[SentEvent] = []

    @classmethod
    def read(cls, body: bytes) -> Self:
        batch = json_reading.try_decode(body, cls)
        if batch:
            return batch
        unchecked = json_reading.convert(json_reading.parse_leniently(body), _with_any(cls))
        if len(unchecked.exposures) + len(unchecked.events) > MAX_ITEMS_WITH_FAULTS:
            raise TooLarge(MAX_ITEMS_WITH_FAULTS, "items")
        return cls(**_decoded_items(unchecked, cls, MAX_ITEMS_WITH_FAULTS))

    def unit_ids(self) -> set[object]:
        return _unit_ids(chain(self.exposures, self.events))

    @property
    def is_relayed(self) -> bool:
        return False

    def to_logins(self, clock: SendersClock) -> tuple[list[Login], Remarks]:
        return [], Remarks()

    def to_exposures(
        self, find: FindExperiment, clock: SendersClock, device: AnyDevice | None
    ) -> tuple[ExposuresByExperiment, Remarks]:
        if not self.exposures:
            return {}, Remarks()
        notices: list[Fault] = []
        by_experiment = defaultdict(list)
        readers: dict[str, tuple[CompiledExperiment, Callable[[SentExposure], Exposure]]] = {}

        def take(sent: SentExposureTo) -> None:
            if sent.experiment not in readers:
                found = find(sent.experiment)
                reader = exposure_reader(found.definition.variants, clock, notices)
                readers[sent.experiment] = found, reader
            compiled, read = readers[sent.experiment]
            exposure = read(sent)
            if device:
                check_item(device, compiled.definition.unit_type, exposure.unit_id, "experiment")
            by_experiment[compiled].append(exposure)

        _, remarks = read_each("exposures[{}].", take, enumerate(self.exposures), notices)
        return by_experiment, remarks

    def to_events(
        self, clock: SendersClock, device: AnyDevice | None
    ) -> tuple[list[Event], Remarks]:
        notices: list[Fault] = []
        read = event_reader(clock, device is not None, notices)

        def read_own(sent: SentEvent) -> Event:
            event = read(sent)
            if device:
                check_item(device, event.unit_type, event.unit_id, "unit_type")
            return event

        numbered = enumerate(self.events)
        return read_each("events[{}].", read_own if device else read, numbered, notices)


def read_each(
    place: str, read: Callable[[Any], T], items: Iterable[tuple[int, object]], notices: list[Fault]
) -> tuple[list[T], Remarks]:
    """Return what `read` makes of the good items, and the remarks on all of them.

    `read` adds an item's notices to `notices`. `place` makes a path of an item's number.
    """
    passed, remarks = [], Remarks()
    for index, item in items:
        if isinstance(item, Fault):
            remarks.rejected.append(item)
            continue
        try:
            passed.append(read(item))
        except Invalid as error:
            fault = error.faults[0]
            remarks.rejected.append(Fault(place.format(index) + fault.field, fault.error))
            notices.clear()
        if notices:
            if len(remarks.notices) < MAX_NOTICES:
                path = place.format(index)
                remarks.notices += (Fault(path + each.field, each.error) for each in notices)
            notices.clear()
    return passed, remarks


def _unit_ids(items: Iterable[SentItem | Fault]) -> set[object]:
    return {item.unit_id or item.user_id for item in items if not isinstance(item, Fault)}


def _all_or_none(field: str, read: Callable[[Any], T], items: Sequence[SentItem]) -> list[T]:
    faults: list[Fault] = []
    passed = check_each(faults, field, read, items, MAX_FAULTS)
    if faults:
        raise Invalid(faults)
    return passed


def _decoded_items(unchecked: Any, batch: type[_Batch], most_faults: int) -> dict[str, Any]:
    """Return the batch's fields, with each item decoded as its struct or as its first fault."""
    fields = {"sent_at": unchecked.sent_at}
    for listed in _lists(batch):
        items: list[Struct] = []
        faults, [shape] = 0, get_args(listed.type)
        for index, item in enumerate(getattr(unchecked, listed.name)):
            try:
                items.append(json_reading.convert(item, shape, f"{listed.name}[{index}]"))
            except Invalid as error:
                items.append(error.faults[0])
                faults += 1
                if faults == most_faults:
                    break
        fields[listed.name] = items
    return fields


def _lists(batch: type[_Batch]) -> list[structs.FieldInfo]:
    return [field for field in structs.fields(batch) if field.name != "sent_at"]


@cache
def _with_any(batch: type[_Batch]) -> Any:
    """Make a struct like this batch, whose lists take items of any shape."""
    lists: list[tuple[str, Any, Any]]
    lists = [(each.name, list[Any], NODEFAULT if each.required else []) for each in _lists(batch)]
    return defstruct("Batch", lists, bases=(_Batch,))
