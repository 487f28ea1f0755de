"""The order of a config's keys, which jsonb does not keep, and a column beside it does.

That column holds an outline: the keys, with none of the values. Values always come from the jsonb,
so an outline that another writer has left out of date can do no more than order them.
"""

from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import msgspec

from domain.experiments.configs import is_config
from domain.ports import Difference


def of_config(config: object) -> str | None:
    return _written(_outline(config))


def of_changes(changes: Sequence[Difference]) -> str | None:
    """Only of configs. The keys of `overrides` are ids, which an erasure would not find here."""
    outlines = {c.field: _outline([c.before, c.after]) for c in changes if is_config(c.field)}
    return _written({field: outline for field, outline in outlines.items() if outline})


def config_in_order(config: Any, key_order: str | None) -> Any:
    return _in_order(config, _read(key_order))


def changes_in_order(
    changes: tuple[Difference, ...], key_order: str | None
) -> tuple[Difference, ...]:
    if not isinstance(outlines := _read(key_order), dict):
        return changes
    return tuple(
        Difference(c.field, *_in_order([c.before, c.after], outlines.get(c.field))) for c in changes
    )


def _outline(value: object) -> Any:
    if isinstance(value, dict):
        return {key: _outline(item) for key, item in value.items()}
    outlines = [_outline(item) for item in value] if isinstance(value, list) else []
    return outlines if any(outlines) else None


def _in_order(value: Any, outline: Any) -> Any:
    """Keys that the outline lacks come last."""
    if isinstance(value, dict) and isinstance(outline, dict):
        return {k: _in_order(value[k], outline.get(k)) for k in outline | value if k in value}
    if isinstance(value, list) and isinstance(outline, list):
        return [_in_order(*pair) for pair in zip_longest(value, outline[: len(value)])]
    return value


def _written(outline: object) -> str | None:
    return msgspec.json.encode(outline).decode() if outline else None


def _read(key_order: str | None) -> Any:
    try:
        return msgspec.json.decode(key_order or "null")
    except (msgspec.MsgspecError, RecursionError):
        return None
