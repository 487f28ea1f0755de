"""Batches of events in JSON. An item that cannot be read does not hide the faults of the others."""

from datetime import datetime
from functools import cache
from typing import Annotated, Any, Self, get_args

from msgspec import Meta, Struct, defstruct, structs

from adapters.support import json_reading
from domain.errors import MAX_FAULTS, Invalid
from domain.measurement.sent import SentConversion, SentExposure


class _Batch(Struct, kw_only=True, forbid_unknown_fields=True):
    sent_at: Annotated[datetime, Meta(tz=True)] | None = None

    @classmethod
    def read(cls, body: bytes) -> Self:
        """Each item as its struct, or else as its first fault."""
        if batch := json_reading.try_decode(body, cls):
            return batch
        listed = structs.fields(cls)[0]
        try:
            unchecked = json_reading.convert(json_reading.parse(body), _with_any(listed.name))
        except Invalid as error:
            faults: dict[str, Any] = {listed.name: error.faults}
            return cls(**faults)
        items: dict[str, Any] = {listed.name: _items(getattr(unchecked, listed.name), listed)}
        return cls(sent_at=unchecked.sent_at, **items)


class ExposureBatch(_Batch):
    exposures: list[SentExposure]


class ConversionBatch(_Batch):
    conversions: list[SentConversion]


def _items(written: list[Any], listed: structs.FieldInfo) -> list[Struct]:
    items: list[Struct] = []
    faults, [shape] = 0, get_args(listed.type)
    for index, item in enumerate(written):
        try:
            items.append(json_reading.convert(item, shape, f"{listed.name}[{index}]"))
        except Invalid as error:
            items.append(error.faults[0])
            if (faults := faults + 1) == MAX_FAULTS:
                break
    return items


@cache
def _with_any(name: str) -> Any:
    return defstruct("Batch", [(name, list[Any])], bases=(_Batch,))
