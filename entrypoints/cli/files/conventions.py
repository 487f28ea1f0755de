"""How a column writes its numbers or dates: as a flag says, or as its own cells show."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from datetime import tzinfo
from functools import partial
from typing import Any

from entrypoints.cli.files import cells
from entrypoints.cli.files.cells import Ambiguous
from entrypoints.cli.files.currencies import currency_of
from entrypoints.cli.files.json_cells import Json
from entrypoints.cli.files.rows import Rows


class Convention:
    def __init__(
        self,
        read: Callable[[str], Mapping[str, Any]],
        choices: tuple[str, ...],
        given: str | None,
        flag: str,
    ) -> None:
        self._read = read
        self._choices = choices
        self._given = given
        self._flag = flag
        self.possible = set(choices)

    def learn(self, cell: str) -> None:
        with suppress(ValueError):
            self.possible.intersection_update(self._read(cell))

    def value(self, cell: str) -> Any:
        readings = self._read(cell)
        if self._given:
            if self._given not in readings:
                raise ValueError(f"does not fit {self._flag} {self._given}")
            return readings[self._given]
        if self.possible == {"ymd"} and len(readings) < len(
            self._choices
        ):  # One typo can cause that.
            raise Ambiguous(
                f"fits its column only with the year first; if so, give {self._flag} ymd"
            )
        found = {readings.get(choice) for choice in self.possible or self._choices}
        if len(found) == 1:
            return found.pop()
        if not self.possible:
            raise Ambiguous(
                f"is in a column that mixes two formats; give {self._flag} to see which cells "
                "differ"
            )
        choices = " or ".join(choice for choice in readings if choice in self.possible)
        raise Ambiguous(f"can be read in two ways; give {self._flag} {choices}")


class Numbers(Convention):
    def __init__(self, given: str | None) -> None:
        super().__init__(cells.numbers_of, cells.DECIMAL_MARKS, given, "--decimal")
        self._currency = ""

    def learn(self, cell: str) -> None:
        if not isinstance(cell, Json):
            super().learn(cell)

    def value(self, cell: str) -> Any:
        if isinstance(cell, Json):
            return cells.numbers_of(cell)["point"]
        number = super().value(cell)
        sign = currency_of(cell)
        if sign:
            self._currency = self._currency or sign
            if sign != self._currency:
                raise Ambiguous(f"is in a column of {self._currency}; convert it to one currency")
        return number


def dates(zone: tzinfo, given: str | None) -> Convention:
    read = partial(cells.times_of, zone=zone, order=given)
    return Convention(read, cells.DATE_ORDERS, given, "--date-order")


def learn_from(rows: Rows, conventions: list[Convention]) -> None:
    """One for each of the last wanted columns, numbers first."""
    first = rows.width - len(conventions)
    numbers = [each for each in conventions if isinstance(each, Numbers)]
    only_points = rows.table.prefers_decimal_point
    for row in rows.unchecked():
        for convention, cell in zip(conventions, row[first:], strict=True):
            convention.learn(cell)
        written = " ".join(row[first : first + len(numbers)])
        only_points = only_points and "," not in written and not currency_of(written)

    # A column that shows nothing follows the others. If commas only delimit, 1.234 is plain,
    # but not €1.234.
    in_file = set(cells.DECIMAL_MARKS).intersection(*(number.possible for number in numbers))
    if len(in_file) == 2 and only_points:
        in_file = {"point"}
    for number in numbers:
        number.possible = in_file or number.possible
