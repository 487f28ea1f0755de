"""The checks on single values. Each returns the value in its one form, or raises ValueError."""

import re
from datetime import UTC, datetime
from decimal import Decimal
from urllib.parse import quote

import msgspec

MAX_ID_LENGTH = 255
MAX_LABEL_LENGTH = 128
MAX_DESCRIPTION_LENGTH = 4096
NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,127}"
UUID_PATTERN = r"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
PLACEHOLDERS = frozenset({"null", "undefined", "none", "nan"})

_LONGEST_PLACEHOLDER = max(map(len, PLACEHOLDERS))
_NAME = re.compile(NAME_PATTERN)
_UUID = re.compile(UUID_PATTERN)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff]")
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


def text(value: object) -> str:
    """Any text that a database can hold."""
    if not isinstance(value, str):
        raise ValueError("must be text")
    if _UNSTORABLE.search(value):
        raise ValueError("must not contain NUL or a lone surrogate")
    return value


def description(value: object) -> str:
    if len(checked := text(value)) > MAX_DESCRIPTION_LENGTH:
        raise ValueError(f"must be at most {MAX_DESCRIPTION_LENGTH} characters")
    return checked


def _line(value: str, longest: int) -> str:
    if not 0 < len(value) <= longest:
        raise ValueError(f"must be 1 to {longest} characters")
    if _CONTROL.search(value):
        raise ValueError("must not contain control characters or lone surrogates")
    return value


def opaque_key(value: object) -> str:
    """An id that another system chose. An integer means its decimal text."""
    if isinstance(value, str):
        # Batches check ids by the ten thousand, and nearly all pass this first test.
        if value.isprintable() and 0 < len(value) <= MAX_ID_LENGTH:
            return value
        return _line(value, MAX_ID_LENGTH)
    if type(value) is int:
        return _line(str(value), MAX_ID_LENGTH)
    raise ValueError("required" if value is None else "must be text or an integer")


def unit_id(value: object) -> str:
    key = opaque_key(value)
    if key.strip() != key:
        raise ValueError("must not start or end with a space")
    if len(key) <= _LONGEST_PLACEHOLDER and key.lower() in PLACEHOLDERS:
        raise ValueError(f"must not be the placeholder {key!r}")
    return key


def label(value: object) -> str:
    """The name of a variant, metric, layer or attribute."""
    if not isinstance(value, str):
        raise ValueError("must be text")
    if _line(value, MAX_LABEL_LENGTH).isspace():
        raise ValueError("must not be blank")
    if _INVISIBLE.search(value):
        raise ValueError("must not contain invisible characters")
    return value


def is_uuid(value: object) -> bool:
    return isinstance(value, str) and _UUID.fullmatch(value) is not None


def uuid(value: object) -> str:
    if not is_uuid(value):
        raise ValueError("must be a valid UUID")
    return str(value).lower()


def word(value: object) -> str:
    if not isinstance(value, str) or not _NAME.fullmatch(value):
        raise ValueError(
            "must be 1 to 128 letters, digits, '_', '.' or '-', starting with a letter or digit"
        )
    return value


def experiment_name(value: object) -> str:
    if is_uuid(value):
        raise ValueError("must be a name, not a UUID")
    return word(value)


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
        raise ValueError("must have an offset, such as Z or +02:00")
    try:
        return value.astimezone(UTC)
    except OverflowError:
        raise ValueError("must lie in the years 1 to 9999 in UTC") from None


def path_segment(text: str) -> str:
    """Text as one step of a URL's path. Dots alone would be read as a move along it."""
    encoded = quote(text, safe="", errors="surrogateescape")
    return encoded if text.strip(".") else encoded.replace(".", "%2E")


def rfc3339(time: datetime) -> str:
    return time.astimezone(UTC).isoformat().replace("+00:00", "Z")
