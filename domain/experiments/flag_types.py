"""The type that an experiment has as a feature flag, which it must keep."""

from collections.abc import Iterator
from decimal import Decimal

from domain.errors import Fault
from domain.experiments.experiment import Definition, FlagType, Variant

_TYPES: dict[type, FlagType] = {
    bool: "boolean",
    str: "string",
    int: "integer",
    Decimal: "number",
    list: "array",
    dict: "object",
}


def _bare_type(definition: Definition, variant: Variant) -> FlagType | None:
    config = variant.config
    if definition.config_format == "plain" and isinstance(config, dict) and [*config] == ["value"]:
        return _TYPES.get(type(config["value"]))
    return None


def flag_type_of(definition: Definition) -> FlagType:
    if not any(variant.config for variant in definition.variants):
        return "name"
    types = {_bare_type(definition, variant) or "config" for variant in definition.variants}
    if "config" in types:
        return "config"
    if types == {"integer", "number"}:
        return "number"
    return types.pop() if len(types) == 1 else "mixed"


def type_changes(flag_type: FlagType | None, old: Definition, new: Definition) -> Iterator[Fault]:
    """Shipped apps ask for a flag by its type, so a bare value must keep the one it has."""
    if flag_type in (None, "name", "config"):
        return
    before = {variant.name: _bare_type(old, variant) for variant in old.variants}
    for index, variant in enumerate(new.variants):
        now = _bare_type(new, variant)
        wanted = before.get(variant.name, now) if flag_type == "mixed" else flag_type
        if now is None or (now != wanted and (now, wanted) != ("integer", "number")):
            yield Fault(
                f"variants[{index}].config",
                f'must stay a plain {{"value": ...}} of type {wanted or flag_type}: '
                "apps depend on the type of a flag",
            )
