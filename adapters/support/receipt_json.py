"""JSON with receipts in it, as the history API and the stream both write it."""

from collections.abc import Callable
from typing import Any, TypeVar

import msgspec

T = TypeVar("T")

UNREADABLE = (msgspec.MsgspecError, ValueError, RecursionError)
_IDS = {"user_id", "receipt_id", "order_id", "product_id", "next_cursor"}


def reader(shape: type[T]) -> Callable[[bytes], T]:
    """An integer id is its text, null items are none, and a total is read if it can be.

    Only JSON with those is read twice.
    """
    decode = msgspec.json.Decoder(shape).decode

    def read(content: bytes) -> T:
        try:
            return decode(content)
        except msgspec.ValidationError:
            return msgspec.convert(_tidied(msgspec.json.decode(content)), shape)

    return read


def _tidied(value: Any) -> Any:
    if isinstance(value, list):
        return [_tidied(item) for item in value]
    if not isinstance(value, dict):
        return value
    return {
        key: _field(key, item) for key, item in value.items() if item is not None or key != "items"
    }


def _field(key: str, value: Any) -> Any:
    if key == "total":
        try:
            return msgspec.convert(value, float, strict=False)
        except msgspec.ValidationError:
            return None
    return str(value) if key in _IDS and type(value) is int else _tidied(value)
