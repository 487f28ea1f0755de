"""JSON documents: decoding with every fault named, and one canonical encoding.

Fractions are kept as `Decimal`, so that 0.57 stays 0.57 and version 2.10 is not 2.1.
"""

import json
from codecs import BOM_UTF8
from collections.abc import Iterator
from decimal import Decimal, InvalidOperation
from functools import cache
from typing import Any, TypeVar

import msgspec
from msgspec import Struct

from domain import identifiers, values
from domain.errors import Fault, Invalid

MAX_DEPTH = 32
MAX_FAULTS = 100
TOO_DEEP = f"must not be nested more than {MAX_DEPTH} levels deep"
_OUT_OF_RANGE = "must be a finite number within the range of a double"

S = TypeVar("S", bound=Struct)

encode = msgspec.json.Encoder(decimal_format="number").encode
# Documents are compared in this form, because Python holds that 1 == 1.0 == True.
canonical = msgspec.json.Encoder(decimal_format="number", order="sorted").encode


def plain(value: object) -> Any:
    """The dicts and lists that a struct would be after a trip through JSON."""
    return msgspec.to_builtins(value, builtin_types=[Decimal])


def join(path: str, key: str) -> str:
    shown = key[: identifiers.MAX_ID_LENGTH].encode(errors="backslashreplace").decode()
    return f"{path}.{shown}" if path else shown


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


def deeper_than(value: object, levels: int) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    if not isinstance(value, list):
        return False
    return levels == 0 or any(
        deeper_than(item, levels - 1) for item in value if isinstance(item, dict | list)
    )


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
        faults = list(_shape_faults(value, shape, path))[:MAX_FAULTS]
        raise Invalid(faults or [_fault(path or "body", error)]) from None


def _shape_faults(value: object, shape: type[Struct], path: str) -> Iterator[Fault]:
    if not isinstance(value, dict):
        yield Fault(path or "body", "must be an object")
        return
    fields = {field.encode_name: field for field in msgspec.structs.fields(shape)}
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


def _fault(path: str, error: Exception) -> Fault:
    if isinstance(error, UnicodeError):
        return Fault(path, "must not contain a lone surrogate")
    message, _, place = str(error).partition(" - at `$")
    message = message.replace("`decimal`", "`float`").replace("`", "")
    return Fault(path + place.rstrip("`"), message[0].lower() + message[1:])


def storable(value: object, path: str, faults: list[Fault]) -> Any:
    """Free-form JSON as a database will give it back, noting what it could not hold."""
    try:
        if isinstance(value, dict):
            return {
                values.text(key): storable(item, join(path, key), faults)
                for key, item in value.items()
            }
        if isinstance(value, list):
            return [storable(item, f"{path}[{i}]", faults) for i, item in enumerate(value)]
        if isinstance(value, str):
            return values.text(value)
        if isinstance(value, int) and abs(value) >= 10**309:
            raise ValueError(_OUT_OF_RANGE)
        if isinstance(value, float | Decimal):
            return _fraction(Decimal(str(value)))
    except ValueError as error:
        faults.append(Fault(path, str(error)))
        return None
    return value


def _fraction(number: Decimal) -> Decimal:
    exponent = number.as_tuple().exponent
    if not isinstance(exponent, int) or exponent < -400 or number.adjusted() > 308:
        raise ValueError(_OUT_OF_RANGE)
    number = number if number else abs(number)
    return number if exponent < 0 else Decimal(f"{number:f}.0")
