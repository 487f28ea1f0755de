"""The ids of units that a definition lists, and its audit log repeats."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from domain.experiments.conditions import Condition
from domain.experiments.experiment import AuditEntry, Definition, Difference
from domain.experiments.id_values import holds_ids, is_distinctive
from domain.json_values import plain
from domain.tombstones import hashed

FIELDS = ("overrides", "excluded", "targeting")
# With any other operator, the value is a bound or a prefix, and no list of who is meant.
_LISTING = ("eq", "ne", "in", "not_in")
Chosen = Callable[[str], bool]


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
    return [
        _condition_without(c, is_chosen)
        if holds_ids(c["attribute"], unit_type)
        else _with_hashes(c, is_chosen)
        for c in value
    ]


def _with_hashes(condition: dict[str, Any], is_chosen: Chosen) -> dict[str, Any]:
    """A condition on another attribute, such as a referrer, decides about other units.

    So a chosen id is replaced by its hash, which matches the same contexts.
    """
    is_of_other_ids = condition["attribute"] in ("unit_id", "targetingKey")
    if is_chosen is everyone or is_of_other_ids or condition["op"] not in _LISTING:
        return condition

    def hide(each: Any) -> Any:
        is_theirs = isinstance(each, str) and is_chosen(each) and is_distinctive(each)
        return hashed(each) if is_theirs else each

    value = condition["value"]
    return condition | {"value": [*map(hide, value)] if isinstance(value, list) else hide(value)}


def _condition_without(condition: dict[str, Any], is_chosen: Chosen) -> dict[str, Any]:
    if condition["op"] not in _LISTING:
        return (
            condition | {"value": ""}
            if is_chosen is everyone and condition["op"] != "exists"
            else condition
        )
    listed = condition["value"] if isinstance(condition["value"], list) else [condition["value"]]
    kept = [unit for unit in listed if not is_chosen(str(unit))]
    if len(kept) == len(listed):
        return condition
    return condition | {
        "op": "not_in" if condition["op"] in ("ne", "not_in") else "in",
        "value": kept,
    }
