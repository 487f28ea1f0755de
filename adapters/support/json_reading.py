"""From bytes to values, with every fault named. Fractions are kept as `Decimal`."""

import json
import re
from codecs import BOM_UTF8
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from functools import cache
from itertools import islice
from typing import Any, TypeVar

import msgspec
from msgspec import Struct

from domain.errors import MAX_FAULTS, Fault, Invalid, join
from domain.json_values import MAX_DEPTH, TOO_DEEP, deeper_than

S = TypeVar("S", bound=Struct)

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|([\[{])|([\]}])', re.DOTALL)
# A longer integer is beyond the range of a double.
_MAX_DIGITS = 400


def parse(body: bytes, levels: int = MAX_DEPTH) -> Any:
    """Any JSON value.

    The standard parser lets lone surrogates and NaN through, so that the check on their field
    can say where they are.
    """
    try:
        value = json.loads(body.decode("utf-8-sig"), parse_float=Decimal, parse_constant=Decimal)
    except RecursionError:
        raise Invalid([Fault("body", TOO_DEEP)]) from None
    except (json.JSONDecodeError, UnicodeError) as error:
        raise Invalid([Fault("body", f"must be JSON in UTF-8: {error}")]) from None
    except (ValueError, InvalidOperation):
        raise Invalid([Fault("body", "holds a number that is out of range")]) from None
    if deeper_than(value, levels):
        raise Invalid([Fault("body", TOO_DEEP)])
    return value


def parse_leniently(body: bytes) -> Any:
    """Parse a batch in which one bad value must not cost the other items.

    A byte that is not UTF-8 becomes a lone surrogate, a number out of range becomes infinite, and
    what is nested too deeply to parse becomes an empty list.
    """
    text = body.decode("utf-8-sig", "surrogateescape")
    decoder = json.JSONDecoder(parse_float=_fraction, parse_int=_integer, parse_constant=Decimal)
    try:
        try:
            return decoder.decode(text)
        except RecursionError:
            return decoder.decode(_without_deep_values(text))
    except json.JSONDecodeError as error:
        raise Invalid([Fault("body", f"must be JSON in UTF-8: {error}")]) from None


def _fraction(written: str) -> Decimal:
    try:
        return Decimal(written)
    except InvalidOperation:
        return Decimal(float(written))


def _integer(written: str) -> int | Decimal:
    return int(written) if len(written) <= _MAX_DIGITS else Decimal("Infinity")


def _without_deep_values(text: str) -> str:
    kept, start, depth = [], 0, 0
    for token in _STRING_OR_BRACKET.finditer(text):
        if token[1]:
            depth += 1
            if depth == MAX_DEPTH + 1:
                kept.append(text[start : token.start()])
                start = len(text)
        elif token[2]:
            depth -= 1
            if depth == MAX_DEPTH:
                start = token.end()
    return "[]".join([*kept, text[start:]])


@cache
def _decoder(shape: type[S]) -> "msgspec.json.Decoder[S]":
    return msgspec.json.Decoder(shape, float_hook=Decimal)


def try_decode(body: bytes, shape: type[S]) -> S | None:
    """The quick way for a well-formed body. None says that `parse` and `convert` must look."""
    try:
        decoded: S = _decoder(shape).decode(body.removeprefix(BOM_UTF8))
    except (msgspec.MsgspecError, ValueError, RecursionError, InvalidOperation):
        return None
    return decoded


def decode(body: bytes, shape: type[S]) -> S:
    return try_decode(body, shape) or convert(parse(body), shape)


def convert(value: object, shape: type[S], path: str = "") -> S:
    try:
        return msgspec.convert(value, shape)
    except (msgspec.ValidationError, UnicodeError) as error:
        faults = list(islice(_shape_faults(value, shape, path), MAX_FAULTS))
        raise Invalid(faults or [_fault(path or "body", error)]) from None


def _shape_faults(value: object, shape: type[Struct], path: str) -> Iterator[Fault]:
    if not isinstance(value, dict):
        yield Fault(path or "body", "must be an object")
        return
    fields = _fields(shape)
    for name, field in fields.items():
        if name in value:
            try:
                msgspec.convert(value[name], field.type)
            except (msgspec.ValidationError, UnicodeError) as error:
                yield _fault(join(path, name), error)
        elif field.required:
            yield Fault(join(path, name), "required")
    if shape.__struct_config__.forbid_unknown_fields:
        yield from (Fault(join(path, key), "unknown field") for key in value if key not in fields)


@cache
def _fields(shape: type[Struct]) -> dict[str, msgspec.structs.FieldInfo]:
    return {field.encode_name: field for field in msgspec.structs.fields(shape)}


def _fault(path: str, error: Exception) -> Fault:
    if isinstance(error, UnicodeError):
        return Fault(path, "must not contain a lone surrogate")
    message, _, place = str(error).partition(" - at `$")
    message = message.replace("`decimal`", "`float`").replace("`", "")
    return Fault(path + place.rstrip("`"), message[0].lower() + message[1:])
