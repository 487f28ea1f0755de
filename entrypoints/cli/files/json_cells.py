"""Cells that come from JSON: a line of a JSON Lines file, or a column that holds objects."""

import json
from collections.abc import Iterable
from contextlib import suppress
from functools import lru_cache
from typing import Any

from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.headings import loose_key, splits

_KEYS_SHOWN = 30
_ABSENT = object()
# Python writes a missing number as NaN.
_decode = json.JSONDecoder(parse_constant=lambda name: None if name == "NaN" else name).decode
_loose_key, _splits = lru_cache(4096)(loose_key), lru_cache(4096)(splits)


class Json(str):
    """The JSON of a value that is not text. Its decimal mark is known to be a point."""

    __slots__ = ()


def object_in(text: str) -> dict[str, Any]:
    try:
        found = _decode(text)
    except json.JSONDecodeError as error:
        cause = f"{error.msg.removesuffix(' at')} at character {error.pos + 1}"
        raise ValueError(f"is not valid JSON ({cause})") from None
    except (ValueError, RecursionError):
        raise ValueError("is JSON that is nested too deeply, or has too long a number") from None
    if not isinstance(found, dict):
        raise ValueError("is not a JSON object")
    return found


class JsonPath:
    """This reads one path, such as `props.plan`, from each row's object.

    A row may lack it. If every row does, the path is probably misspelt.
    """

    def __init__(self, column: str, path: str) -> None:
        self.column = column
        self._path = path
        self._is_found = False
        self._was_absent = False
        self._other_keys: dict[str, None] = {}

    def cell_in(self, row: dict[str, Any]) -> str:
        value = _value_at(row, self._path)
        if value is _ABSENT:
            self._was_absent = True
            if not self._is_found and len(self._other_keys) < _KEYS_SHOWN:
                self._other_keys |= dict.fromkeys(_paths_in(row))
            return ""
        self._is_found = True
        if isinstance(value, str):
            return value.strip()
        if value is None:
            return ""
        return Json(value if type(value) in (int, float) else json.dumps(value))

    def check_was_found(self, name: str) -> None:
        if self._was_absent and not self._is_found:
            keys = ", ".join(repr(key[:40]) for key in [*self._other_keys][:_KEYS_SHOWN])
            raise BadFile(f"{name}: no row has {self.column!r}; the JSON has {keys or 'no keys'}")


def _value_at(row: Any, path: str) -> Any:
    if isinstance(row, str):  # Some exports write an inner object as text.
        with suppress(ValueError):
            row = object_in(row)
    if not isinstance(row, dict):
        return _ABSENT
    if path in row:
        return row[path]
    for key, rest in _splits(path):
        wanted = _loose_key(key)
        alike = [key] if key in row else [each for each in row if _loose_key(each) == wanted]
        if len(alike) > 1:
            raise ValueError(f"has two keys that are named like {key!r}")
        if alike:
            value = _value_at(row[alike[0]], rest) if rest else row[alike[0]]
            if value is not _ABSENT:
                return value
    return _ABSENT


def _paths_in(row: dict[str, Any]) -> Iterable[str]:
    for key, value in row.items():
        yield from (f"{key}.{inner}" for inner in value) if isinstance(value, dict) else [key]
