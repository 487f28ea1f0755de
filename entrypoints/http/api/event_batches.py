"""Batches of events in JSON. An item that cannot be read does not hide the faults of the others."""

from datetime import datetime
from functools import cache
from typing import Annotated, Any, Self, get_args

from msgspec import NODEFAULT, Meta, Struct, defstruct, structs

from adapters.support import json_reading
from domain.errors import MAX_FAULTS, Invalid
from domain.measurement.sent import SentConversion, SentEvent, SentExposure, SentExposureTo
from entrypoints.http.transport.requests import TooLarge

# As many as fit in the default body if they are good. Reading bad ones takes longer.
MAX_ITEMS_WITH_FAULTS = 30_000
# Too deep a value is the fault of its item alone.
_READABLE_DEPTH = 200


class _Batch(Struct, kw_only=True, forbid_unknown_fields=True):
    """Each item is read as its struct, or else as its first fault."""

    sent_at: Annotated[datetime, Meta(tz=True)] | None = None


class _OneList(_Batch):
    @classmethod
    def read(cls, body: bytes) -> Self:
        if batch := json_reading.try_decode(body, cls):
            return batch
        listed = structs.fields(cls)[0]
        try:
            unchecked = json_reading.convert(json_reading.parse(body), _with_any(cls))
        except Invalid as error:
            faults: dict[str, Any] = {listed.name: error.faults}
            return cls(**faults)
        return cls(**_checked(unchecked, cls, MAX_FAULTS))


class ExposureBatch(_OneList):
    exposures: list[SentExposure]


class ConversionBatch(_OneList):
    conversions: list[SentConversion]


class TrackedBatch(_Batch):
    exposures: list[SentExposureTo] = []
    events: list[SentEvent] = []

    @classmethod
    def read(cls, body: bytes) -> Self:
        if batch := json_reading.try_decode(body, cls):
            return batch
        unchecked = json_reading.convert(json_reading.parse(body, _READABLE_DEPTH), _with_any(cls))
        if len(unchecked.exposures) + len(unchecked.events) > MAX_ITEMS_WITH_FAULTS:
            raise TooLarge(MAX_ITEMS_WITH_FAULTS, "items")
        return cls(**_checked(unchecked, cls, MAX_ITEMS_WITH_FAULTS))


def _checked(unchecked: Any, batch: type[_Batch], most_faults: int) -> dict[str, Any]:
    fields = {"sent_at": unchecked.sent_at}
    for listed in _lists(batch):
        items: list[Struct] = []
        faults, [shape] = 0, get_args(listed.type)
        for index, item in enumerate(getattr(unchecked, listed.name)):
            try:
                items.append(json_reading.convert(item, shape, f"{listed.name}[{index}]"))
            except Invalid as error:
                items.append(error.faults[0])
                if (faults := faults + 1) == most_faults:
                    break
        fields[listed.name] = items
    return fields


def _lists(batch: type[_Batch]) -> list[structs.FieldInfo]:
    return [field for field in structs.fields(batch) if field.name != "sent_at"]


@cache
def _with_any(batch: type[_Batch]) -> Any:
    lists: list[tuple[str, Any, Any]]
    lists = [(each.name, list[Any], NODEFAULT if each.required else []) for each in _lists(batch)]
    return defstruct("Batch", lists, bases=(_Batch,))
