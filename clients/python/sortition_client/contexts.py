"""Turn the app's context into a request, a cache key, and an exposure's attributes."""

import json
from collections.abc import Collection, Hashable, Mapping
from contextlib import suppress
from datetime import date
from typing import Any

Context = Mapping[str, Any]

_SCALARS = frozenset((str, int, float, bool, type(None)))


class UnreadableContext(Exception):
    def __init__(self, key: object, cause: Exception) -> None:
        super().__init__(key, cause)
        self.key = str(key)
        self.cause = cause


def cache_key(context: Context) -> Hashable:
    """Return a key that is equal only for contexts that the service reads alike."""
    types = tuple(map(type, context.values()))
    # The types tell True from 1. Any other value could change, so only its JSON will do.
    return (*context.items(), types) if _SCALARS.issuperset(types) else request_for("", context)


def request_for(unit_id: str, context: Context) -> bytes:
    try:
        return as_json({"context": {**context, "targetingKey": unit_id}})
    except Exception:
        for key, value in context.items():
            try:
                as_json({key: value})
            except Exception as error:
                raise UnreadableContext(key, error) from None
        raise


def attributes_of(context: Context, wanted: Collection[str] | None) -> dict[str, Any]:
    """Choose what an exposure stores. A mapping may hold a whole profile, so it must be wanted."""
    return {
        key: value
        for key, value in context.items()
        if (wanted is None or key in wanted)
        and (isinstance(value, str | int | float) or (wanted and isinstance(value, Mapping)))
    }


def as_json(value: object, *, allow_nan: bool = False) -> bytes:
    return json.dumps(value, allow_nan=allow_nan, default=_plain).encode()


def writable(properties: object) -> dict[str, Any]:
    """Keep those of an event's properties that can be written as JSON."""
    kept: dict[str, Any] = {}
    for key, value in properties.items() if isinstance(properties, Mapping) else ():
        with suppress(Exception):
            kept |= json.loads(as_json({key: value}, allow_nan=True))
    return kept


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, set | frozenset):
        return list(value)
    return value.isoformat() if isinstance(value, date) else str(value)
