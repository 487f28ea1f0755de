"""The type of a flag's values, which all its rules share and which it must keep."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from msgspec.structs import replace

from domain.errors import Fault
from domain.experiments.configs import MAX_CONFIG_BYTES
from domain.flags.flag import FlagDefinition, FlagValueType
from domain.json_values import encode

_TYPES: dict[type, FlagValueType] = {
    bool: "boolean",
    str: "string",
    int: "integer",
    Decimal: "number",
    dict: "object",
}
_IN_WORDS: dict[FlagValueType, str] = {
    "boolean": "true or false",
    "string": "text",
    "integer": "a number",
    "number": "a number",
    "object": "an object",
}


def value_type_of(definition: FlagDefinition) -> FlagValueType:
    """Return the type of a valid flag. One fraction among its values makes it a `number`."""
    types = {_TYPES[type(value)] for value in _values(definition).values()}
    return "number" if "number" in types else types.pop()


def with_type_evident(value_type: FlagValueType, definition: FlagDefinition) -> FlagDefinition:
    """Keep a fraction in a `number` flag, so that a copy made from its export is one too."""
    if value_type == "number" and value_type_of(definition) == "integer":
        return replace(definition, default=Decimal(f"{definition.default}.0"))
    return definition


def value_faults(definition: FlagDefinition) -> Iterator[Fault]:
    """List the values that are missing, too large, or not of the default's type."""
    wanted = _in_words(definition.default)
    for field, value in _values(definition).items():
        if value is None:
            yield Fault(field, "required")
        elif wanted and _in_words(value) != wanted:
            yield Fault(field, f"must be {wanted}, as the flag's default is")
        elif not _in_words(value):
            yield Fault(field, "must be true or false, text, a number or an object")
        elif len(encode(value)) > MAX_CONFIG_BYTES:
            yield Fault(field, f"must be at most {MAX_CONFIG_BYTES // 1024} KiB")


def type_changes(value_type: FlagValueType, new: FlagDefinition) -> Iterator[Fault]:
    """An app that asks for the old type would fall back to the default in its code."""
    advice = "apps ask for a flag by its type, so create another flag"
    if _in_words(new.default) != _IN_WORDS[value_type]:
        yield Fault("default", f"must stay {_IN_WORDS[value_type]}: {advice}")
    elif value_type == "integer":
        for field, value in _values(new).items():
            if isinstance(value, Decimal):
                yield Fault(field, f"must stay an integer: {advice}, with a default such as 1.0")


def _in_words(value: object) -> str | None:
    return _IN_WORDS[_TYPES[type(value)]] if type(value) in _TYPES else None


def _values(definition: FlagDefinition) -> dict[str, Any]:
    of_rules = {f"rules[{index}].value": rule.value for index, rule in enumerate(definition.rules)}
    return {"default": definition.default} | of_rules
