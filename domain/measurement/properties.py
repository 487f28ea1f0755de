"""The flat values that an event's properties and an exposure's attributes hold."""

import re
from decimal import Decimal
from functools import lru_cache
from itertools import product
from math import isfinite
from typing import Any

from domain import identifiers, values
from domain.errors import Fault, join

MAX_KEYS = 50
MAX_LEVELS = 3
MAX_NOTICES_OF_ITEM = 10
MAX_TEXT_LENGTH = 255
# Python, PostgreSQL and ClickHouse all read this pattern alike.
NUMBER_PATTERN = "[-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9][0-9]?[0-9]?)?"
_MOST_ZERO_DECIMALS = 18

Scalar = str | bool | int | float
Properties = dict[str, Scalar]


def scalar(value: object) -> Scalar:
    """Check one property's value, and give it one form, so that 3 and 3.0 are stored alike."""
    if isinstance(value, bool):
        return value
    if isinstance(value, str):
        if len(value) > MAX_TEXT_LENGTH:
            raise ValueError(f"must be at most {MAX_TEXT_LENGTH} characters")
        return values.text(value)
    if not isinstance(value, int | float | Decimal):
        raise ValueError("must be text, a number or a boolean")
    number = float(Decimal(value))
    if not isfinite(number):
        raise ValueError("must be a finite number")
    return int(value) if number.is_integer() else number


def as_text(value: Scalar) -> str:
    """Values are compared and grouped in this form, so 3 equals "3"."""
    if isinstance(value, bool):
        return str(value).lower()
    return f"{Decimal(repr(value)):f}" if isinstance(value, float) else str(value)


def matching_texts(value: Scalar) -> list[str]:
    """Each `as_text` that a value in a metric's filter matches, since files and SDKs send text."""
    text = as_text(value)
    if isinstance(value, bool):
        return ["".join(letters) for letters in product(*zip(text, text.upper(), strict=True))]
    if isinstance(value, int) and abs(value) < 2**63:
        return [text, *(f"{text}.{'0' * n}" for n in range(1, _MOST_ZERO_DECIMALS + 1))]
    return [text]


def as_number(value: Scalar) -> float | None:
    """Read a number, or text that matches `NUMBER_PATTERN`. The result may be infinite."""
    text = as_text(value)
    return float(text) if re.fullmatch(NUMBER_PATTERN, text) else None


def properties(written: object) -> Properties:
    """Check an object of flat values. A key whose value is null is left out."""
    if not isinstance(written, dict) or len(written) > MAX_KEYS:
        raise ValueError(f"must be an object with at most {MAX_KEYS} keys")
    read = {}
    for key, value in written.items():
        try:
            if value is not None:
                read[identifiers.label(key)] = scalar(value)
        except ValueError as error:
            raise ValueError(f"{key[:40]!a} {error}") from None
    return read


def flatten(written: object, notices: list[Fault], field: str = "properties") -> Properties:
    """Keep all that can be kept of an object, with the keys of nested ones joined by dots.

    It never raises. For what it cuts or leaves out, it adds a notice to the list, under `field`.
    """
    flat: Properties = {}
    if isinstance(written, dict):
        losses: list[tuple[str, str]] = []
        _flatten_into(flat, written, "", MAX_LEVELS, losses)
        if losses:
            notices += (Fault(join(field, key), why) for key, why in losses[:MAX_NOTICES_OF_ITEM])
    elif written not in (None, []):  # PHP writes an empty object as a list.
        notices.append(Fault(field, "was left out: it must be an object"))
    return flat


# The same few keys come in every request.
_key = lru_cache(4096)(identifiers.label)


def _flatten_into(
    flat: Properties, nested: dict[str, Any], path: str, levels: int, losses: list[tuple[str, str]]
) -> bool:
    """Add an object's values to `flat`, and return whether there is room for more."""
    for name, value in nested.items():
        if value is None:
            continue
        key, kind = path + name, type(value)
        if len(flat) == MAX_KEYS:
            why = f"was left out, with all that follow it: only {MAX_KEYS} keys are kept"
            losses.insert(0, (key, why))
            return False
        try:
            _key(key)
        except ValueError as error:
            losses.append((key, f"was left out: its key {error}"))
            continue
        if kind is dict and levels > 1:
            if not _flatten_into(flat, value, f"{key}.", levels - 1, losses):
                return False
        elif kind is dict:
            losses.append((key, f"was left out: only {MAX_LEVELS} levels of objects are kept"))
        elif kind is list:
            losses.append((key, "was left out: lists are not kept"))
        elif key in flat:
            losses.append((key, "was given twice, and the second value was left out"))
        elif kind is str:
            is_plain = len(value) <= MAX_TEXT_LENGTH and value.isprintable()
            flat[key] = value if is_plain else _storable_text(key, value, losses)
        else:
            try:
                flat[key] = scalar(value)
            except ValueError as error:
                losses.append((key, f"was left out: it {error}"))
    return True


def _storable_text(key: str, text: str, losses: list[tuple[str, str]]) -> str:
    cut = text[:MAX_TEXT_LENGTH]
    if cut != text:
        losses.append((key, f"was cut to {MAX_TEXT_LENGTH} characters"))
    storable = values.UNSTORABLE.sub("\N{REPLACEMENT CHARACTER}", cut)
    if storable != cut:
        losses.append((key, "had NUL or invalid Unicode, which was replaced by U+FFFD"))
    return storable
