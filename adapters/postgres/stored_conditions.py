"""Targeting conditions, stored so that a process of an earlier release can still read them.

Such a process may be running during an upgrade. It refuses every definition if one condition has
an operator or a field that it does not know. So that condition is stored as JSON inside the text
of an `eq`. The old process reads it, admits nobody by it, and keeps it when it edits the rest.
"""

from decimal import Decimal

import msgspec

from domain.experiments.conditions import Condition
from domain.json_values import encode

# This is part of the stored format, and is what an old process shows.
_PREFIX = "(needs a newer Sortition) "
_read = msgspec.json.Decoder(Condition, float_hook=Decimal).decode


def as_stored(condition: Condition) -> Condition:
    is_new = (
        condition.ignore_case
        or condition.op in ("ends_with", "contains")
        or (condition.op == "starts_with" and isinstance(condition.value, list))
    )
    # Text that only looks wrapped is wrapped too, so that it is read back as it was written.
    if is_new or _is_wrapped(condition):
        return Condition(condition.attribute, "eq", _PREFIX + encode(condition).decode())
    return condition


def as_written(stored: Condition) -> Condition:
    """A wrapper that an old process has spoilt stays as it is, and so admits nobody."""
    if not _is_wrapped(stored):
        return stored
    try:
        inner = _read(stored.value.removeprefix(_PREFIX))
    except msgspec.MsgspecError:
        return stored
    return msgspec.structs.replace(inner, attribute=stored.attribute)


def _is_wrapped(condition: Condition) -> bool:
    value = condition.value
    return condition.op == "eq" and isinstance(value, str) and value.startswith(_PREFIX)
