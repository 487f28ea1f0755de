"""Whether a value in a segment, a filter or a condition is a user's id, or equals one by chance."""

import re
from collections.abc import Iterable

# What results and filters show in place of an erased id.
ERASED = "(erased)"
_LONG_WORD = 20
_LONG_CODE = 7


def holds_ids(attribute: str, unit_type: str | None) -> bool:
    names = ["user_id", *(("unit_id", "targetingKey", f"{unit_type}_id") if unit_type else ())]
    return _letters(attribute) in map(_letters, names)


def is_distinctive(unit_id: str) -> bool:
    """Whether no ordinary value is likely to equal it, as `42`, `v2` or `pro` may."""
    is_a_word = re.search("[0-9@]", unit_id) is None
    return len(unit_id) >= (_LONG_WORD if is_a_word else _LONG_CODE)


def means_the_user(attribute: str, unit_id: str, unit_types: Iterable[str]) -> bool:
    """Whether a value of this attribute that equals the id stands for its user."""
    return is_distinctive(unit_id) or any(holds_ids(attribute, each) for each in unit_types)


def _letters(name: str) -> str:
    return "".join(filter(str.isalpha, name)).lower()
