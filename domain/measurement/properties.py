"""The flat values that an event's properties and an exposure's attributes hold."""

from decimal import Decimal
from math import isfinite

from domain import identifiers, values

MAX_KEYS = 20
MAX_TEXT_LENGTH = 255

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
