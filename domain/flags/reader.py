"""From a document to a flag's definition, and back."""

from typing import Any

from domain.errors import Fault
from domain.experiments.exported import without_defaults
from domain.experiments.reader import read_targeting
from domain.fields import Fields
from domain.flags.flag import FlagDefinition, FlagRule
from domain.flags.value_types import value_faults


def read_flag(document: object) -> tuple[FlagDefinition, list[Fault]]:
    """Read a document as a flag, and collect its errors. An invalid field has its default."""
    fields = Fields(FlagDefinition, document, "", [], rules=_rules)
    if fields.values["anonymous"] and fields.values["unit_type"] != "user":
        fields.refuse("anonymous", "needs unit_type user")
    definition = fields.finish()
    if isinstance(document, dict):
        refused = {fault.field for fault in fields.faults}
        fields.faults += [
            fault
            for fault in value_faults(definition)
            if refused.isdisjoint((fault.field, fault.field.removesuffix(".value")))
        ]
    return definition, fields.faults


def flag_as_exported(stored: dict[str, Any]) -> dict[str, Any]:
    """Return a flag as a file has it: without the fields that have their defaults."""
    return without_defaults(stored, FlagDefinition)


def _rules(parent: Fields[FlagDefinition], items: list[Any]) -> tuple[FlagRule, ...]:
    return tuple(
        Fields(FlagRule, item, f"rules[{index}]", parent.faults, targeting=read_targeting).finish()
        for index, item in enumerate(items)
    )
