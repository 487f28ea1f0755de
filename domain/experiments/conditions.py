"""Conditions on a unit's context, as they are written, and how their values are read."""

import re
from decimal import Decimal
from typing import Any, Literal

from msgspec import Struct

from domain.fields import Label

Operator = Literal[
    "eq", "ne", "in", "not_in", "lt", "lte", "gt", "gte", "starts_with", "exists",
    "version_eq", "version_lt", "version_lte", "version_gt", "version_gte",
]  # fmt: skip

_NUMBER = re.compile(r"[+-]?([0-9]+(\.[0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]{1,4})?")
_VERSION = re.compile(
    r"[vV]?(?P<release>[0-9]+(\.[0-9]+)*)"
    r"(-(?P<pre>[0-9A-Za-z-]+(\.[0-9A-Za-z-]+)*))?(\+[0-9A-Za-z.-]+)?"
)
_LONGEST_VERSION = 256


class Condition(Struct, frozen=True, forbid_unknown_fields=True):
    attribute: Label
    op: Operator
    value: Any


def number_of(value: object) -> Decimal | None:
    written = str(value) if isinstance(value, str | int | float | Decimal) else ""
    return Decimal(written) if _NUMBER.fullmatch(written) else None


def version_of(value: object) -> tuple[Any, ...] | None:
    """A key that sorts by SemVer precedence, for any count of numeric parts."""
    written = str(value) if isinstance(value, str | int | float | Decimal) else ""
    if len(written) > _LONGEST_VERSION or not (match := _VERSION.fullmatch(written)):
        return None
    release = [int(part) for part in match["release"].split(".")]
    while release and release[-1] == 0:
        release.pop()
    parts = match["pre"].split(".") if match["pre"] else []
    pre_release = [(0, int(part), "") if part.isdigit() else (1, 0, part) for part in parts]
    return release, not pre_release, pre_release


def scalar_of(value: object) -> tuple[bool, object] | None:
    """A key under which 1 equals 1.0, but neither true nor "1"."""
    if isinstance(value, str | int | float | Decimal):
        return isinstance(value, bool), value
    return None


def operand(op: Operator, value: Any) -> Any:
    """The value of a condition in its stored form. Raises ValueError if `op` cannot use it."""
    if op == "exists":
        if not isinstance(value, bool | None):
            raise ValueError("must be true or false")
        return value is not False
    if op.startswith("version_"):
        if version_of(value) is None:
            raise ValueError("must be a version such as 2.3 or 1.0.0-rc.1")
        return str(value)
    if op in ("in", "not_in"):
        if not isinstance(value, list) or not all(map(scalar_of, value)):
            raise ValueError("must be a list of texts, numbers or booleans")
    elif op in ("eq", "ne"):
        if scalar_of(value) is None:
            raise ValueError("must be text, a number or a boolean")
    elif op == "starts_with":
        if not isinstance(value, str):
            raise ValueError("must be text")
    elif number_of(value) is None:
        raise ValueError("must be a number")
    return value
