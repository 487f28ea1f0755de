"""The ids of units that a definition lists, and its audit log repeats."""

from collections.abc import Callable
from typing import Any

from msgspec.structs import replace

from domain.experiments.conditions import Condition
from domain.experiments.experiment import AuditEntry, Definition, Difference
from domain.json_values import plain

FIELDS = ("overrides", "excluded", "targeting")
Chosen = Callable[[str], bool]

_ID_ATTRIBUTES = ("unitid", "targetingkey", "userid")
_AS_LIST = {"eq": "in", "in": "in", "ne": "not_in", "not_in": "not_in"}


def definition_without(definition: Definition, is_chosen: Chosen) -> Definition:
    kept = {name: _without(name, plain(getattr(definition, name)), is_chosen) for name in FIELDS}
    return replace(
        definition,
        overrides=kept["overrides"],
        excluded=tuple(kept["excluded"]),
        targeting=tuple(Condition(**condition) for condition in kept["targeting"]),
    )


def entry_without(entry: AuditEntry, is_chosen: Chosen) -> AuditEntry:
    changes = (
        Difference(c.field, *(_without(c.field, side, is_chosen) for side in (c.before, c.after)))
        for c in entry.changes
    )
    return replace(entry, changes=tuple(changes))


def _without(field: str, value: Any, is_chosen: Chosen) -> Any:
    if not value or field not in FIELDS:
        return value
    if field == "overrides":
        return {unit: variant for unit, variant in value.items() if not is_chosen(unit)}
    if field == "excluded":
        return [unit for unit in value if not is_chosen(unit)]
    return [_condition_without(condition, is_chosen) for condition in value]


def _condition_without(condition: dict[str, Any], is_chosen: Chosen) -> dict[str, Any]:
    attribute = "".join(filter(str.isalpha, condition["attribute"])).lower()
    if attribute not in _ID_ATTRIBUTES or condition["op"] not in _AS_LIST:
        return condition
    listed = condition["value"] if isinstance(condition["value"], list) else [condition["value"]]
    kept = [unit for unit in listed if not is_chosen(str(unit))]
    if len(kept) == len(listed):
        return condition
    return condition | {"op": _AS_LIST[condition["op"]], "value": kept}
