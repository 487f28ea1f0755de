"""The checks on ids and names. Each returns its one form, or raises ValueError."""

import re
from hashlib import sha256

MAX_ID_LENGTH = 255
MAX_LABEL_LENGTH = 128
NAME_PATTERN = r"[A-Za-z0-9][A-Za-z0-9_.-]{0,127}"
UUID_PATTERN = r"[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}"
ANONYMOUS_PATTERN = r"anon_[A-Za-z0-9_-]{22,250}"
PLACEHOLDERS = frozenset({"null", "undefined", "none", "nan"})
_LONGEST_PLACEHOLDER = max(map(len, PLACEHOLDERS))
_NAME = re.compile(NAME_PATTERN)
_ANONYMOUS = re.compile(ANONYMOUS_PATTERN)
_UUID = re.compile(UUID_PATTERN)
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]")
_INVISIBLE = re.compile("[\xad\u200b\u200e\u200f\u2028-\u202e\u2060-\u2069\ufeff]")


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


def is_anonymous(unit_id: str) -> bool:
    return _ANONYMOUS.fullmatch(unit_id) is not None


def anonymous_id(value: object) -> str:
    if not (isinstance(value, str) and is_anonymous(value)):
        raise ValueError("must be anon_ and 22 to 250 characters from A-Z, a-z, 0-9, _ and -")
    return value


def anonymous_id_for(text: str) -> str:
    """The unit id for an analytics library's anonymous id. Each client library has this rule."""
    if is_anonymous(text):
        return text
    if is_anonymous(f"anon_{text}"):
        return f"anon_{text}"
    if not text.strip():
        raise ValueError("must not be blank")
    return f"anon_{sha256(text.encode(errors='replace')).hexdigest()}"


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
