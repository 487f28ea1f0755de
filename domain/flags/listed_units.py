"""The ids of units that a flag's targeting lists, and its audit log repeats."""

from collections.abc import Collection, Sequence
from typing import Any

from msgspec.structs import replace

from domain.experiments.conditions import Condition
from domain.experiments.experiment import Difference
from domain.experiments.listed_units import Chosen, targeting_without
from domain.flags.flag import FlagAuditEntry, FlagDefinition
from domain.json_values import plain


def flag_without(
    definition: FlagDefinition, is_chosen: Chosen, unit_types: Collection[str]
) -> FlagDefinition:
    """Remove the chosen ids, which are of these unit types, from the targeting of each rule."""
    unit_type = definition.unit_type if definition.unit_type in unit_types else None
    rules = []
    for rule in definition.rules:
        kept = targeting_without(plain(rule.targeting), is_chosen, unit_type)
        rules.append(replace(rule, targeting=tuple(Condition(**each) for each in kept)))
    return replace(definition, rules=tuple(rules))


def flag_log_without(
    entries: Sequence[FlagAuditEntry], is_chosen: Chosen, unit_types: Collection[str]
) -> list[FlagAuditEntry]:
    """Remove the chosen ids, which are of these unit types, from one flag's whole audit log."""
    theirs: list[str | None] = [each for each in unit_types_in(entries) if each in unit_types]

    def without(targeting: Any) -> Any:
        for unit_type in theirs or [None]:
            targeting = targeting and targeting_without(targeting, is_chosen, unit_type)
        return targeting

    def cleaned(change: Difference) -> Difference:
        if not change.field.endswith("].targeting"):
            return change
        return Difference(change.field, without(change.before), without(change.after))

    return [replace(entry, changes=tuple(map(cleaned, entry.changes))) for entry in entries]


def unit_types_in(entries: Sequence[FlagAuditEntry]) -> set[str]:
    """Return every unit type that a flag has had."""
    changes = (change for entry in entries for change in entry.changes)
    return {change.after for change in changes if change.field == "unit_type"} or {"user"}
