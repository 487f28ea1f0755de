"""A definition as a file has it: without what goes without saying."""

from typing import Any

import msgspec

from domain.experiments.experiment import Definition, Variant
from domain.json_values import encode, plain


def as_exported(stored: dict[str, Any]) -> dict[str, Any]:
    variants = [without_defaults(variant, Variant) for variant in stored["variants"]]
    exported = without_defaults(stored, Definition) | {"variants": variants}
    if "rollout" in exported:  # The roll-out sets the traffic, and `apply` leaves it alone.
        exported.pop("traffic", None)
    return exported


def without_defaults(stored: dict[str, Any], shape: type[msgspec.Struct]) -> dict[str, Any]:
    kept = {}
    for field in msgspec.structs.fields(shape):
        default = field.default_factory() if callable(field.default_factory) else field.default
        # A service of an earlier release may not have the field.
        value = stored.get(field.name, default)
        # A status that is left out means "as it is", so it is always written.
        if field.required or field.name == "status" or encode(value) != encode(plain(default)):
            kept[field.name] = value
    return kept
