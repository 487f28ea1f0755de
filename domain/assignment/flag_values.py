"""What a variant is worth as a feature flag: its name, its config, or a bare value."""

from decimal import Decimal
from typing import Any

from domain.experiments.experiment import FlagType


def flag_value(flag_type: FlagType, name: str, config: dict[str, Any]) -> Any:
    if flag_type == "name":
        return name
    if flag_type == "config":
        return config
    value = config.get("value")
    # Typed SDKs refuse 1 where they expect a fraction.
    return Decimal(f"{value}.0") if flag_type == "number" and type(value) is int else value
