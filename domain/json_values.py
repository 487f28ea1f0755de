"""The free-form values in configs, conditions and contexts: how they are stored and compared.

Fractions are kept as `Decimal`, so that 0.57 stays 0.57 and version 2.10 is not 2.1.
"""

from decimal import Decimal
from typing import Any

import msgspec

from domain import values
from domain.errors import Fault, join

MAX_DEPTH = 32
TOO_DEEP = f"must not be nested more than {MAX_DEPTH} levels deep"
_OUT_OF_RANGE = "must be a finite number within the range of a double"


encode = msgspec.json.Encoder(decimal_format="number").encode
# Documents are compared in this form, because Python holds that 1 == 1.0 == True.
canonical = msgspec.json.Encoder(decimal_format="number", order="sorted").encode


def plain(value: object) -> Any:
    """The dicts and lists that a struct would be after a trip through JSON."""
    return msgspec.to_builtins(value, builtin_types=[Decimal])


def deeper_than(value: object, levels: int) -> bool:
    if isinstance(value, dict):
        value = list(value.values())
    if not isinstance(value, list):
        return False
    return levels == 0 or any(
        deeper_than(item, levels - 1) for item in value if isinstance(item, dict | list)
    )


def storable(value: object, path: str, faults: list[Fault]) -> Any:
    """Free-form JSON as a database will give it back, noting what it could not hold."""
    try:
        if isinstance(value, dict):
            return {
                values.text(key): storable(item, join(path, key), faults)
                for key, item in value.items()
            }
        if isinstance(value, list):
            return [storable(item, f"{path}[{i}]", faults) for i, item in enumerate(value)]
        if isinstance(value, str):
            return values.text(value)
        if isinstance(value, int) and abs(value) >= 10**309:
            raise ValueError(_OUT_OF_RANGE)
        if isinstance(value, float | Decimal):
            return _fraction(Decimal(str(value)))
    except ValueError as error:
        faults.append(Fault(path, str(error)))
        return None
    return value


def _fraction(number: Decimal) -> Decimal:
    exponent = number.as_tuple().exponent
    if not isinstance(exponent, int) or exponent < -400 or number.adjusted() > 308:
        raise ValueError(_OUT_OF_RANGE)
    number = number if number else abs(number)
    return number if exponent < 0 else Decimal(f"{number:f}.0")
