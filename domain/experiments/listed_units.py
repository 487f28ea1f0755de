"""The ids of units that a definition lists, and its audit log repeats."""

from collections.abc import Callable, Iterable
from typing import Any

from msgspec.structs import replace

from domain.experiments.conditions import (
    EQUALITIES,
    SUBSTRINGS,
    Condition,
    Operator,
    choices_of,
    why_case_cannot_be_ignored,
)
from domain.experiments.experiment import AuditEntry, Definition, Difference
from domain.experiments.id_values import holds_ids, is_distinctive
from domain.json_values import plain
from domain.tombstones import hashed, hashed_part

FIELDS = ("overrides", "excluded", "targeting")
Chosen = Callable[[str], bool]


class ErasedIds:
    """Choose these ids. In a condition that ignores case, choose them in any case too."""

    def __init__(self, unit_ids: Iterable[str]) -> None:
        self._exact = set(unit_ids)
        self._folded = {each.casefold() for each in self._exact}

    def __call__(self, unit_id: str) -> bool:
        return unit_id in self._exact

    def in_any_case(self, unit_id: str) -> bool:
        return unit_id.casefold() in self._folded


def everyone(_unit_id: str) -> bool:
    return True


def definition_without(
    definition: Definition, is_chosen: Chosen, unit_type: str | None
) -> Definition:
    """Remove the chosen ids from a definition's overrides, excluded units and targeting.

    With no `unit_type`, the experiment's own units are not the ones meant, but its targeting on
    users is still changed.
    """
    if not any(getattr(definition, name) for name in FIELDS):
        return definition
    kept = {
        name: _without(name, plain(getattr(definition, name)), is_chosen, unit_type)
        for name in FIELDS
    }
    return replace(
        definition,
        overrides=kept["overrides"],
        excluded=tuple(kept["excluded"]),
        targeting=tuple(Condition(**condition) for condition in kept["targeting"]),
    )


def entry_without(
    entry: AuditEntry, is_chosen: Chosen, unit_type: str | None = "user"
) -> AuditEntry:
    """Remove the chosen ids from an audit entry, as `definition_without` does from a definition."""
    changes = (
        Difference(
            c.field,
            *(_without(c.field, side, is_chosen, unit_type) for side in (c.before, c.after)),
        )
        for c in entry.changes
    )
    return replace(entry, changes=tuple(changes))


def _without(field: str, value: Any, is_chosen: Chosen, unit_type: str | None) -> Any:
    if not value or field not in (FIELDS if unit_type else ("targeting",)):
        return value
    if field == "overrides":
        return {unit: variant for unit, variant in value.items() if not is_chosen(unit)}
    if field == "excluded":
        return [unit for unit in value if not is_chosen(unit)]
    return targeting_without(value, is_chosen, unit_type)


def targeting_without(
    conditions: Iterable[dict[str, Any]], is_chosen: Chosen, unit_type: str | None
) -> list[dict[str, Any]]:
    """Remove the chosen ids from targeting conditions, which are given as plain values."""
    return [_condition_without(condition, is_chosen, unit_type) for condition in conditions]


def _condition_without(
    condition: dict[str, Any], is_chosen: Chosen, unit_type: str | None
) -> dict[str, Any]:
    if condition.get("ignore_case") and isinstance(is_chosen, ErasedIds):
        is_chosen = is_chosen.in_any_case
    op, is_of_ids = condition["op"], holds_ids(condition["attribute"], unit_type)
    if is_of_ids and op in EQUALITIES:
        return _with_shorter_list(condition, is_chosen)
    if is_chosen is everyone:
        return condition | {"value": ""} if is_of_ids and op != "exists" else condition
    is_of_other_ids = not is_of_ids and condition["attribute"] in ("unit_id", "targetingKey")
    # With any other operator, the value is a bound, and does not say who is meant.
    if is_of_other_ids or op not in (*EQUALITIES, *SUBSTRINGS):
        return condition
    return _with_hashes(condition, is_chosen)


def _with_hashes(condition: dict[str, Any], is_chosen: Chosen) -> dict[str, Any]:
    """A condition on another attribute, such as a referrer, decides about other units.

    So does one on a part of a text. A chosen id is therefore replaced by its hash, which matches
    the same contexts.
    """
    hash_of = hashed_part if condition["op"] in SUBSTRINGS else hashed

    def hide(each: Any) -> Any:
        if not (isinstance(each, str) and is_chosen(each) and is_distinctive(each)):
            return each
        return hash_of(each.casefold() if condition.get("ignore_case") else each)

    value = condition["value"]
    return condition | {"value": [*map(hide, value)] if isinstance(value, list) else hide(value)}


def _with_shorter_list(condition: dict[str, Any], is_chosen: Chosen) -> dict[str, Any]:
    listed = choices_of(condition["value"])
    kept = [unit for unit in listed if not is_chosen(str(unit))]
    if len(kept) == len(listed):
        return condition
    op: Operator = "not_in" if condition["op"] in ("ne", "not_in") else "in"
    shorter = condition | {"op": op, "value": kept}
    # If only numbers are left, the next edit of the experiment would be refused.
    if why_case_cannot_be_ignored(op, kept):
        shorter.pop("ignore_case", None)
    return shorter
