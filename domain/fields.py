"""Reading a document field by field, so that every fault in it is found in one pass."""

from collections.abc import Callable
from difflib import get_close_matches
from typing import Any, TypeVar

from domain.errors import MAX_FAULTS, Fault, Invalid, join

T = TypeVar("T")


def checked(field: str, check: Callable[[Any], T], value: object) -> T:
    """Apply one of the checks in `values`, naming the field if it fails."""
    try:
        return check(value)
    except ValueError as error:
        raise Invalid([Fault(field, str(error))]) from None


class Fields:
    """One JSON object. A faulty field is noted in `faults` and reads as absent."""

    def __init__(self, value: object, path: str, faults: list[Fault]) -> None:
        self.path = path
        self.faults = faults
        self._is_object = isinstance(value, dict)
        self._given: dict[str, Any] = value if isinstance(value, dict) else {}
        self._known: list[str] = []
        if not self._is_object:
            faults.append(Fault(path or "body", "must be an object"))

    def refuse(self, name: str, error: str) -> None:
        self.faults.append(Fault(join(self.path, name), error))

    def raw(self, name: str) -> Any:
        self._known.append(name)
        return self._given.get(name)

    def optional(self, name: str, check: Callable[[Any], T]) -> T | None:
        if (value := self.raw(name)) is None:
            return None
        try:
            return check(value)
        except ValueError as error:
            self.refuse(name, str(error))
            return None

    def required(self, name: str, check: Callable[[Any], T]) -> T | None:
        if self._is_object and self._given.get(name) is None:
            self.refuse(name, "required")
        return self.optional(name, check)

    def child(self, name: str, value: object) -> "Fields":
        return Fields(value, join(self.path, name), self.faults)

    def refuse_unknown(self) -> None:
        for name in self._given:
            if name not in self._known and len(self.faults) < MAX_FAULTS:
                close = get_close_matches(name[:64], self._known, n=1)
                self.refuse(
                    name, "unknown field" + (f"; did you mean {close[0]}?" if close else "")
                )


def a_list(shortest: int, longest: int) -> Callable[[object], list[Any]]:
    def check(value: object) -> list[Any]:
        if not isinstance(value, list | tuple) or not shortest <= len(value) <= longest:
            raise ValueError(f"must be a list of {shortest} to {longest} entries")
        return list(value)

    return check


def one_of(choices: tuple[T, ...]) -> Callable[[object], T]:
    def check(value: object) -> T:
        for choice in choices:
            if choice == value:
                return choice
        raise ValueError("must be one of " + ", ".join(map(str, choices)))

    return check
