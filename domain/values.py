"""The checks on other single values. Each returns its one form, or raises ValueError."""

import re
from collections.abc import Callable
from datetime import UTC, datetime
from decimal import Decimal

import msgspec

MAX_DESCRIPTION_LENGTH = 4096

UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def text(value: object) -> str:
    """Any text that a database can hold."""
    if not isinstance(value, str):
        raise ValueError("must be text")
    if UNSTORABLE.search(value):
        raise ValueError("must not contain NUL or a lone surrogate")
    return value


def description(value: object) -> str:
    checked = text(value)
    if len(checked) > MAX_DESCRIPTION_LENGTH:
        raise ValueError(f"must be at most {MAX_DESCRIPTION_LENGTH} characters")
    return checked


def boolean(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError("must be true or false")
    return value


def share(value: object) -> Decimal:
    """A number from 0 to 1, exactly as it was written."""
    if isinstance(value, bool) or not isinstance(value, int | float | Decimal):
        raise ValueError("must be a number from 0 to 1, such as 0.5, without quotes")
    number = Decimal(str(value))
    if not number.is_finite() or not 0 <= number <= 1:
        raise ValueError("must be a number from 0 to 1")
    if int(number.as_tuple().exponent) < -24:
        raise ValueError("must have at most 24 decimal places")
    return Decimal(format(abs(number).normalize(), "f"))


def share_range(value: object) -> tuple[Decimal, Decimal]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("must be two numbers from 0 to 1, such as [0, 0.5]")
    start, end = map(share, value)
    if start >= end:
        raise ValueError("must have a start that is lower than its end")
    return start, end


def instant(value: object) -> datetime:
    """An RFC 3339 time with an offset, in UTC."""
    if not isinstance(value, datetime):
        try:
            value = msgspec.convert(value, datetime)
        except (msgspec.ValidationError, UnicodeError):
            raise ValueError("must be an RFC 3339 time such as 2026-01-05T10:00:00Z") from None
    if value.tzinfo is UTC:
        return value
    if value.tzinfo is None:
        raise ValueError("must have a time zone offset, such as Z or +02:00")
    try:
        return value.astimezone(UTC)
    except OverflowError:
        raise ValueError("must lie in the years 1 to 9999 in UTC") from None


def rfc3339(time: datetime) -> str:
    return time.astimezone(UTC).isoformat().replace("+00:00", "Z")


def number(lowest: float, highest: float) -> Callable[[object], float]:
    """Make the check for a number in this range. A whole number stays an integer."""

    def check(value: object) -> float:
        is_number = isinstance(value, int | float | Decimal) and not isinstance(value, bool)
        if not (is_number and lowest <= (read := float(Decimal(str(value)))) <= highest):
            raise ValueError(f"must be a number from {lowest:g} to {highest:g}")
        return int(read) if read.is_integer() else read

    return check


def count(value: object) -> int:
    read = number(1, 1e12)(value)
    if not isinstance(read, int):
        raise ValueError("must be a whole number")
    return read
