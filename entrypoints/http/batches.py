"""Batches of events in JSON. An item that cannot be read does not hide the faults of the others."""

from functools import cache
from typing import Any, Self

from msgspec import Struct, defstruct

from adapters.support import json_reading
from domain.errors import MAX_FAULTS, Invalid
from domain.measurement.sent import SentConversion, SentExposure


class ExposureBatch(Struct, forbid_unknown_fields=True):
    exposures: list[SentExposure]

    @classmethod
    def read(cls, body: bytes) -> Self:
        return json_reading.try_decode(body, cls) or cls(_items(body, "exposures", SentExposure))


class ConversionBatch(Struct, forbid_unknown_fields=True):
    conversions: list[SentConversion]

    @classmethod
    def read(cls, body: bytes) -> Self:
        return json_reading.try_decode(body, cls) or cls(
            _items(body, "conversions", SentConversion)
        )


def _items(body: bytes, name: str, shape: type[Struct]) -> list[Any]:
    """Each as that shape, or else as its first fault."""
    try:
        batch = json_reading.convert(json_reading.parse(body), _any_list_under(name))
    except Invalid as error:
        return error.faults
    items: list[Struct] = []
    faults = 0
    for index, item in enumerate(getattr(batch, name)):
        try:
            items.append(json_reading.convert(item, shape, f"{name}[{index}]"))
        except Invalid as error:
            items.append(error.faults[0])
            if (faults := faults + 1) == MAX_FAULTS:
                break
    return items


@cache
def _any_list_under(name: str) -> type[Struct]:
    return defstruct("Batch", [(name, list[Any])], forbid_unknown_fields=True)
