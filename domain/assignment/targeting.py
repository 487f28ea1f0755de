"""Whether a unit's context meets a condition."""

import operator
from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any

from domain.experiments.conditions import (
    EQUALITIES,
    SUBSTRINGS,
    Condition,
    Operator,
    choices_of,
    number_of,
    time_of,
    version_of,
)
from domain.tombstones import HASH_PREFIX, hashed, hashed_part, length_in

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
# To find an erased id inside a text takes a hash for each position, so only so many are tried.
_MOST_POSITIONS = 2048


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
    matches = _in_any_case(op, wanted) if condition.ignore_case else _matcher(op, wanted)
    # `ne` and `not_in` hold for all the elements of a list just when none is a match.
    must_match = op not in ("ne", "not_in")
    return lambda context: any(map(matches, _elements(attribute_of(context, name)))) is must_match


def _elements(value: object) -> Iterator[object]:
    if isinstance(value, list):
        for each in value:
            yield from _elements(each)
    else:
        yield value


def _in_any_case(op: Operator, wanted: Any) -> Callable[[object], bool]:
    matches = _matcher(op, [_folded(each) for each in choices_of(wanted)])
    # The hash of an id that was erased before case was ignored matches only the id as it was.
    return lambda actual: matches(_folded(actual)) or matches(actual)


def _folded(value: object) -> object:
    return value.casefold() if isinstance(value, str) else value


def _matcher(op: Operator, wanted: Any) -> Callable[[object], bool]:
    if op in SUBSTRINGS:
        return _has_part(op, choices_of(wanted))
    if op in EQUALITIES:
        return _one_of(choices_of(wanted))
    read: Callable[[object], Any] = version_of if op.startswith("version_") else number_of
    if op in ("before", "after"):
        read = time_of
    compare, bound = _COMPARISONS[op.removeprefix("version_")], read(wanted)
    return lambda actual: (key := read(actual)) is not None and bool(compare(key, bound))


def _has_part(op: Operator, wanted: Sequence[str]) -> Callable[[object], bool]:
    """A part of the text equals one of the wanted texts, or has its hash."""
    has = {"starts_with": str.startswith, "ends_with": str.endswith}.get(op, operator.contains)
    erased = {each: length for each in wanted if (length := length_in(each))}
    lengths = set(erased.values())

    def matches(actual: object) -> bool:
        if not isinstance(actual, str):
            return False
        parts = (part for length in lengths for part in _parts(op, actual, length))
        return any(has(actual, each) for each in wanted) or any(
            hashed_part(part) in erased for part in parts
        )

    return matches


def _parts(op: Operator, text: str, length: int) -> list[str]:
    """The parts of this length that the operator looks at."""
    if op == "contains":
        starts = range(min(len(text) - length + 1, _MOST_POSITIONS))
        return [text[start : start + length] for start in starts]
    return [text[:length] if op == "starts_with" else text[-length:]]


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
