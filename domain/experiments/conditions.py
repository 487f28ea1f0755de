"""Conditions on a unit's context, as they are written, and how their values are read."""

import re
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Any, Literal

from msgspec import Struct

from domain.fields import Check, Label
from domain.values import boolean, instant

Operator = Literal[
    "eq", "ne", "in", "not_in", "lt", "lte", "gt", "gte", "starts_with", "exists",
    "version_eq", "version_lt", "version_lte", "version_gt", "version_gte", "before", "after",
    "ends_with", "contains",
]  # fmt: skip
EQUALITIES = ("eq", "ne", "in", "not_in")
# These look for their value in a part of the attribute's text.
SUBSTRINGS = ("starts_with", "ends_with", "contains")

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
_VERSION = re.compile(r"[vV]?(?P<release>[0-9]+(\.[0-9]+)*)(?P<pre>[^+\s]*)([+\s].*)?", re.DOTALL)
# Such as 2.x, 2,5 and 1.2 - 1.5, which would be read as something that their writer did not mean.
_NOT_ONE_VERSION = re.compile(r"^\s*[vV]?[0-9.]*[0-9](\.[xX*]|\.?$(?<=\.)|,|\s+(-|to|or)\s|\s*\|)")
_DATE = re.compile(r"[0-9]{4}-[0-9]{2}-[0-9]{2}")
_LONGEST_VERSION = 256


class Condition(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    attribute: Label
    op: Operator
    value: Any
    ignore_case: Annotated[bool, Check(boolean)] = False


def choices_of(value: Any) -> list[Any]:
    """A condition's value as a list, whether it was written as one or not."""
    return value if isinstance(value, list) else [value]


def why_case_cannot_be_ignored(op: Operator, value: Any) -> str | None:
    if op not in (*EQUALITIES, *SUBSTRINGS):
        return f"applies only to the operators {', '.join((*EQUALITIES, *SUBSTRINGS))}"
    if value != [] and not any(isinstance(each, str) for each in choices_of(value)):
        return "applies only to text, and the value has none"
    return None


def number_of(value: object) -> Decimal | None:
    written = str(value) if isinstance(value, str | int | float | Decimal) else ""
    return Decimal(written) if _NUMBER.fullmatch(written) else None


def version_of(value: object) -> tuple[Any, ...] | None:
    """A key that sorts by SemVer precedence, for any count of numeric parts.

    What follows a plus or a space is a build. Any other suffix makes it a pre-release.
    """
    written = str(value) if isinstance(value, str | int | float | Decimal) else ""
    match = _VERSION.fullmatch(written.strip()) if len(written) <= _LONGEST_VERSION else None
    if not match:
        return None
    release = [int(part) for part in match["release"].split(".")]
    while release and release[-1] == 0:
        release.pop()
    parts = re.sub("^[-._~]", "", match["pre"]).split(".") if match["pre"] else []
    pre_release = [(0, int(p), "") if p.isascii() and p.isdigit() else (1, 0, p) for p in parts]
    return release, not pre_release, pre_release


def time_of(value: object) -> datetime | None:
    """Read a value as a time. A bare date is midnight UTC."""
    if not isinstance(value, str):
        return None
    try:
        return instant(f"{value}T00:00:00Z" if _DATE.fullmatch(value) else value)
    except ValueError:
        return None


def _is_scalar(value: object) -> bool:
    return isinstance(value, str | int | float | Decimal)


def operand(op: Operator, value: Any) -> Any:
    """The value of a condition in its stored form. Raises ValueError if `op` cannot use it."""
    if op == "exists":
        if not isinstance(value, bool | None):
            raise ValueError("must be true or false")
        return value is not False
    if op.startswith("version_"):
        if version_of(value) is None or _NOT_ONE_VERSION.search(str(value)):
            raise ValueError("must be a version such as 2.3 or 1.0.0-rc.1")
        return str(value)
    if op in ("in", "not_in"):
        if not isinstance(value, list) or not all(map(_is_scalar, value)):
            raise ValueError("must be a list of strings, numbers or booleans")
    elif op in ("eq", "ne"):
        if not _is_scalar(value):
            raise ValueError("must be text, a number or a boolean")
    elif op in ("before", "after"):
        if time_of(value) is None:
            raise ValueError(
                "must be a date such as 2026-01-05, or an RFC 3339 time with an offset"
            )
    elif op in SUBSTRINGS:
        if not all(isinstance(each, str) for each in choices_of(value)):
            raise ValueError("must be text, or a list of texts")
    elif number_of(value) is None:
        raise ValueError("must be a number")
    return value
