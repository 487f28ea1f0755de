"""Whether a unit's context meets a condition."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from domain.experiments.conditions import Condition, Operator, number_of, time_of, version_of
from domain.tombstones import HASH_PREFIX, hashed

Context = Mapping[str, Any]

_COMPARISONS = {
    "eq": operator.eq,
    "lt": operator.lt,
    "lte": operator.le,
    "gt": operator.gt,
    "gte": operator.ge,
    "before": operator.lt,
    "after": operator.gt,
}
# A number with more digits than this is not written out, which could take a very long time.
_MOST_DIGITS = 400


def with_unit(unit_id: str, context: Context) -> Context:
    return {"unit_id": unit_id, "targetingKey": unit_id, **context}


def attribute_of(context: Context, name: str) -> Any:
    """Look up an attribute. `a.b` is that key, or else `b` inside `a` or inside each of `a`."""
    if name in context:
        return context[name]
    for dot in (position for position, char in enumerate(name) if char == "."):
        found = _inside(context.get(name[:dot]), name[dot + 1 :])
        if found is not None:
            return found
    return None


def _inside(outer: object, name: str) -> Any:
    if isinstance(outer, list):
        return [found for each in outer if (found := _inside(each, name)) is not None] or None
    return attribute_of(outer, name) if isinstance(outer, dict) else None


def compile_condition(condition: Condition) -> Callable[[Context], bool]:
    name, op, wanted = condition.attribute, condition.op, condition.value
    if op == "exists":
        return lambda context: (attribute_of(context, name) is not None) is wanted
    # `ne` and `not_in` hold for all the elements of a list just when none is a match.
    matches, must_match = _matcher(op, wanted), op not in ("ne", "not_in")
    return lambda context: any(map(matches, _elements(attribute_of(context, name)))) is must_match


def _elements(value: object) -> Iterator[object]:
    if isinstance(value, list):
        for each in value:
            yield from _elements(each)
    else:
        yield value


def _matcher(op: Operator, wanted: Any) -> Callable[[object], bool]:
    if op == "starts_with":
        return lambda actual: isinstance(actual, str) and actual.startswith(wanted)
    if op in ("eq", "ne", "in", "not_in"):
        return _one_of(wanted if isinstance(wanted, list) else [wanted])
    read: Callable[[object], Any] = version_of if op.startswith("version_") else number_of
    if op in ("before", "after"):
        read = time_of
    compare, bound = _COMPARISONS[op.removeprefix("version_")], read(wanted)
    return lambda actual: (key := read(actual)) is not None and bool(compare(key, bound))


def _one_of(wanted: Sequence[object]) -> Callable[[object], bool]:
    """3 equals 3.0 and "3", but not true or "03". Text equals the same text, or its hash."""
    booleans = {each for each in wanted if isinstance(each, bool)}
    texts = {each for each in wanted if isinstance(each, str)}
    numbers = {form for each in wanted for form in _plain_forms(each)}
    has_hashes = any(each.startswith(HASH_PREFIX) for each in texts)

    def matches(actual: object) -> bool:
        if isinstance(actual, bool):
            return actual in booleans
        if isinstance(actual, str):
            return actual in texts or actual in numbers or (has_hashes and hashed(actual) in texts)
        return any(form in numbers or form in texts for form in _plain_forms(actual))

    return matches


def _plain_forms(value: object) -> tuple[str, ...]:
    """A number in decimal, as it was written and with no needless zeros."""
    number = None if isinstance(value, str) else number_of(value)
    if number is None or abs(number.adjusted()) > _MOST_DIGITS:
        return ()
    written = f"{number or Decimal(0):f}"
    return written, written.rstrip("0").rstrip(".") if "." in written else written
