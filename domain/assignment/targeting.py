"""Whether a unit's context meets a condition."""

import operator
from collections.abc import Callable, Mapping
from typing import Any

from domain.experiments.conditions import Condition, Operator, number_of, scalar_of, version_of

Context = Mapping[str, Any]
_COMPARISONS = {
    "eq": operator.eq,
    "lt": operator.lt,
    "lte": operator.le,
    "gt": operator.gt,
    "gte": operator.ge,
}


def compile_condition(condition: Condition) -> Callable[[Context], bool]:
    holds = _test(condition.op, condition.value)
    return lambda context: holds(context.get(condition.attribute))


def _test(op: Operator, wanted: Any) -> Callable[[object], bool]:
    if op == "exists":
        return lambda actual: (actual is not None) is wanted
    if op == "starts_with":
        return lambda actual: isinstance(actual, str) and actual.startswith(wanted)
    if op in ("eq", "ne", "in", "not_in"):
        members = {scalar_of(item) for item in (wanted if isinstance(wanted, list) else [wanted])}
        inside = op in ("eq", "in")
        return lambda actual: (scalar_of(actual) in members) is inside
    read: Callable[[object], Any] = version_of if op.startswith("version_") else number_of
    compare, bound = _COMPARISONS[op.removeprefix("version_")], read(wanted)
    return lambda actual: (key := read(actual)) is not None and bool(compare(key, bound))
