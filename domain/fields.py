"""Checking input, so that every fault in it is reported at once.

A check returns a value's one form, or raises ValueError. The functions here name the field that
failed, and collect the faults in a list, which the caller raises as `Invalid`.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from functools import cache
from typing import Annotated, Any, Generic, Literal, TypeVar, get_args, get_origin

import msgspec
from msgspec import Struct
from msgspec.structs import FieldInfo

from domain import identifiers
from domain.errors import MAX_FAULTS, Fault, Invalid, join
from domain.json_values import storable

T = TypeVar("T")
S = TypeVar("S", bound=Struct)


@dataclass(frozen=True)
class Check:
    """Declare a field's check, inside `Annotated`."""

    apply: Callable[[Any], Any]


Label = Annotated[str, Check(identifiers.label)]
Word = Annotated[str, Check(identifiers.word)]


def check_field(field: str, check: Callable[[Any], T], value: object) -> T:
    """Apply one check, naming the field if it fails."""
    try:
        return check(value)
    except ValueError as error:
        raise Invalid([Fault(field, str(error))]) from None


def check_into(
    faults: list[Fault], field: str, check: Callable[[Any], T], value: object
) -> T | None:
    """Apply one check. If it fails, add its fault to the list and return None."""
    try:
        return check(value)
    except ValueError as error:
        faults.append(Fault(field, str(error)))
        return None


def check_each(
    faults: list[Fault],
    field: str,
    check: Callable[[Any], T],
    items: Iterable[object],
    most_faults: int = -1,
) -> list[T]:
    """Return the items that pass a check, and add the first fault of each other one to the list.

    An item that could not even be decoded is given as its `Fault`. The check of an item that has
    fields of its own raises `Invalid`.
    """
    passed = []
    for index, item in enumerate(items):
        if len(faults) == most_faults:
            break
        if isinstance(item, Fault):
            faults.append(item)
            continue
        try:
            passed.append(check(item))
        except Invalid as error:
            faults.append(Fault(f"{field}[{index}].{error.faults[0].field}", error.faults[0].error))
        except ValueError as error:
            faults.append(Fault(f"{field}[{index}]", str(error)))
    return passed


class Fields(Generic[S]):
    """One JSON object, read as a struct. A field that is absent or invalid has its default or None.

    Faults are listed in the order of reading: the fields in `first`, and then as declared.
    A function in `parts` finishes reading its field, and may look at those read before it.
    """

    def __init__(
        self,
        shape: type[S],
        document: object,
        path: str,
        faults: list[Fault],
        first: Sequence[str] = (),
        **parts: Callable[["Fields[S]", Any], Any],
    ) -> None:
        self.path = path
        self.faults = faults
        self.values: dict[str, Any] = {}
        self._shape = shape
        self._given: dict[str, Any] = document if isinstance(document, dict) else {}
        if not isinstance(document, dict):
            faults.append(Fault(path or "body", "must be an object"))
        declared = _declared(shape)
        for name in dict.fromkeys((*first, *declared)):
            field, value = declared[name], self._given.get(name)
            if value is not None:
                value = self._checked(field, value, parts.get(name))
            elif field.required and field.type is not Any and isinstance(document, dict):
                self.refuse(name, "required")
            self.values[name] = _default(field) if value is None else value

    def refuse(self, name: str, error: str) -> None:
        self.faults.append(Fault(join(self.path, name), error))

    def finish(self) -> S:
        for name in self._given:
            if name not in self.values and len(self.faults) < MAX_FAULTS:
                close = get_close_matches(name[:64], self.values, n=1)
                hint = f"; did you mean {close[0]}?" if close else ""
                self.refuse(name, f"unknown field{hint}")
        return self._shape(**self.values)

    def _checked(
        self, field: FieldInfo, value: object, part: Callable[["Fields[S]", Any], Any] | None
    ) -> Any:
        if field.type is Any:
            return storable(value, join(self.path, field.name), self.faults)
        try:
            if get_origin(field.type) is Literal:
                value = _one_of(get_args(field.type), value)
            elif checks := [note for note in get_args(field.type) if isinstance(note, Check)]:
                value = checks[0].apply(value)
            elif part is None:
                raise TypeError(f"{self._shape.__name__}.{field.name} declares no check")
            return part(self, value) if part else value
        except ValueError as error:
            self.refuse(field.name, str(error))
            return None


def a_list(shortest: int, longest: int) -> Callable[[object], list[Any]]:
    def check(value: object) -> list[Any]:
        if not isinstance(value, list | tuple) or not shortest <= len(value) <= longest:
            raise ValueError(f"must be a list of {shortest} to {longest} entries")
        return list(value)

    return check


def names(
    field: str, check: Callable[[object], str], *, may_repeat: bool = False
) -> Callable[[Fields[Any], list[Any]], tuple[str, ...]]:
    """Make the part that finishes reading a list of names or ids."""

    def read(parent: Fields[Any], items: list[Any]) -> tuple[str, ...]:
        found: list[str] = []
        for index, item in enumerate(items):
            try:
                if not may_repeat and item in found:
                    raise ValueError("is in the list twice")
                found.append(check(item))
            except ValueError as error:
                if len(parent.faults) < MAX_FAULTS:
                    parent.refuse(f"{field}[{index}]", str(error))
        return tuple(found)

    return read


def _one_of(choices: tuple[T, ...], value: object) -> T:
    for choice in choices:
        if choice == value:
            return choice
    raise ValueError("must be one of " + ", ".join(map(str, choices)))


@cache
def _declared(shape: type[Struct]) -> dict[str, FieldInfo]:
    return {field.name: field for field in msgspec.structs.fields(shape)}


def _default(field: FieldInfo) -> Any:
    if field.required:
        return None
    return field.default_factory() if callable(field.default_factory) else field.default
