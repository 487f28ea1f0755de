"""The rows of an experiment that ran elsewhere: checked whole, and then turned into events."""

import unicodedata
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import tzinfo
from functools import partial
from hashlib import sha256
from typing import Any

from msgspec import Struct

from entrypoints.cli.files import cells
from entrypoints.cli.files.table import Table, heading_key
from entrypoints.cli.files.text import BadFile

MAX_SHOWN = 20


class Layout(Struct, frozen=True):
    unit: str
    variant: str
    metrics: Sequence[str]
    time: str | None
    zone: tzinfo
    decimal: str | None = None
    date_order: str | None = None
    exact_ids: bool = False

    @property
    def columns(self) -> list[str]:
        return [self.unit, self.variant, *self.metrics, *([self.time] if self.time else [])]


class _Convention:
    """How a column writes its numbers or dates: as the flag says, or as its own cells show."""

    def __init__(
        self, read: Callable[[str], Mapping[str, Any]], given: str | None, flag: str
    ) -> None:
        self._read = read
        self._flag = flag
        self.given = given
        self.shown: set[str] = set()

    def learn(self, cell: str) -> None:
        with suppress(ValueError):
            if len(readings := self._read(cell)) == 1:
                self.shown.update(readings)

    def value(self, cell: str) -> Any:
        readings = self._read(cell)
        if self.given:
            if self.given not in readings:
                raise ValueError(f"does not fit {self._flag} {self.given}")
            return readings[self.given]
        if len(self.shown) == 1:
            return readings[next(iter(self.shown))]
        if len(readings) == 2 and len(found := set(readings.values())) == 1:
            return found.pop()
        if self.shown:
            raise ValueError(
                f"is in a column that mixes two forms; {self._flag} shows which cells differ"
            )
        raise ValueError(f"can be read in two ways; give {self._flag} {' or '.join(readings)}")


class PastExperiment:
    """Held by column, so that a million rows fit in little memory."""

    def __init__(self, table: Table, layout: Layout, variants: Sequence[str]) -> None:
        self._dated = layout.time is not None
        self.units: list[str] = []
        self._variants = array("B")
        self._times = array("q")
        self._values = {metric: array("d") for metric in layout.metrics}

        readers: list[Callable[[str], Any]]
        readers = [partial(cells.unit_of, exact=layout.exact_ids), _variant_reader(variants)]
        readers += [convention.value for convention in _conventions(table, layout)]
        kept: list[Any] = [self.units, self._variants, *self._values.values(), self._times]
        columns = list(zip(layout.columns, readers, kept, strict=False))
        faults = []
        for line, row in table.rows():
            for (column, read, keep), cell in zip(columns, row, strict=True):
                try:
                    keep.append(read(cell))
                except ValueError as error:
                    faults.append(f"{table.name}:{line}: column {column}: {cell[:80]!r} {error}")
            if len(faults) >= MAX_SHOWN:
                break
        if faults:
            more = ", and there may be more" if len(faults) >= MAX_SHOWN else ""
            raise BadFile("\n".join([f"nothing was imported, for these faults{more}:", *faults]))
        if not self.units:
            raise BadFile(f"{table.name} has a header but no rows")

    @property
    def conversion_count(self) -> int:
        return sum(len(values) - values.count(0) for values in self._values.values())

    def exposures(self) -> Iterator[dict[str, Any]]:
        for row, (unit, variant) in enumerate(zip(self.units, self._variants, strict=True)):
            yield {"user_id": unit, "variation_index": variant} | self._when(row)

    def conversions(self) -> Iterator[dict[str, Any]]:
        """A key depends on what a cell means, not on how it is written or where its row is.

        Changing how keys are made would count every file again that is imported again.
        """
        for metric, values in self._values.items():
            seen: Counter[bytes] = Counter()
            name = heading_key(metric)
            for row, (unit, value) in enumerate(zip(self.units, values, strict=True)):
                if value:
                    time = self._times[row] if self._dated else ""
                    digest = sha256(f"{unit}\n{name}\n{value!r}\n{time}".encode()).digest()[:16]
                    seen[digest] += 1
                    key = f"import-{digest.hex()}-{seen[digest]}"
                    event = {
                        "user_id": unit,
                        "metric": metric,
                        "value": value,
                        "idempotency_key": key,
                    }
                    yield event | self._when(row)

    def _when(self, row: int) -> dict[str, Any]:
        return {"occurred_at": cells.time_at(self._times[row])} if self._dated else {}


def _conventions(table: Table, layout: Layout) -> list[_Convention]:
    numbers = [_Convention(cells.numbers_of, layout.decimal, "--decimal") for _ in layout.metrics]
    dates = _Convention(
        partial(cells.times_of, zone=layout.zone), layout.date_order, "--date-order"
    )
    conventions = [*numbers, *([dates] if layout.time else [])]
    only_points = table.delimiter == ","
    for _, row in table.rows():
        for convention, cell in zip(conventions, row[2:], strict=True):
            if len(convention.shown) < 2:
                convention.learn(cell)
        only_points = only_points and "," not in "".join(row[2 : 2 + len(numbers)])

    # A column that shows nothing follows the others. If commas only delimit, 1.234 is plain.
    in_file = {mark for number in numbers for mark in number.shown}
    for number in numbers:
        if not number.shown and len(in_file) < 2:
            number.shown = in_file or ({"point"} if only_points else set())
    return conventions


def _variant_reader(variants: Sequence[str]) -> Callable[[str], int]:
    exact = {unicodedata.normalize("NFC", name): index for index, name in enumerate(variants)}
    loose = [heading_key(name) for name in variants]

    def read(cell: str) -> int:
        if (index := exact.get(cell)) is not None:
            return index
        if loose.count(key := heading_key(cell)) == 1:
            return loose.index(key)
        raise ValueError(f"is not one of the variants: {', '.join(variants)}")

    return read
