"""The rows of an experiment that ran elsewhere: checked whole, and then turned into events."""

import unicodedata
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import tzinfo
from functools import lru_cache, partial
from hashlib import sha256
from typing import Any

from msgspec import Struct

from adapters.support.epoch import time_of
from entrypoints.cli.files import cells
from entrypoints.cli.files.columns import read_columns
from entrypoints.cli.files.conventions import Convention, Numbers, dates, learn_from
from entrypoints.cli.files.table import Table, heading_key
from entrypoints.cli.files.text import BadFile


class Layout(Struct, frozen=True):
    unit: str
    variant: str
    metrics: Sequence[str]
    time: str | None
    zone: tzinfo
    decimal: str | None = None
    date_order: str | None = None
    exact_ids: bool = False
    variant_names: Mapping[str, str] = {}
    distinct: bool = False

    @property
    def columns(self) -> list[str]:
        return [self.unit, self.variant, *self.metrics, *([self.time] if self.time else [])]


class PastExperiment:
    """Held by column, so that a million rows fit in little memory."""

    def __init__(self, table: Table, layout: Layout, variants: Sequence[str]) -> None:
        self._dated = bool(layout.time)
        self.units: list[str] = []
        self._variants = array("B")
        self.times = array("q")
        self._values = {metric: array("d") for metric in layout.metrics}

        of_columns: list[Convention] = [Numbers(layout.decimal) for _ in layout.metrics]
        of_columns += [dates(layout.zone, layout.date_order)] if layout.time else []
        learn_from(table, of_columns)
        readers: list[Callable[[str], Any]]
        readers = [partial(cells.unit_of, exact=layout.exact_ids)]
        readers.append(_variant_reader(variants, layout.variant_names))
        readers += [convention.value for convention in of_columns]
        kept: list[Any] = [self.units, self._variants, *self._values.values(), self.times]
        rows = read_columns(table, readers, kept)
        fingerprints = array("q", (hash("\0".join(map(str.strip, r)).rstrip("\0")) for r in rows))

        repeats, self.units_in_several_variants = self._repeats(fingerprints)
        self.identical_rows = len(repeats)
        if layout.distinct and repeats:
            for cells_read in kept:
                rest = [cell for row, cell in enumerate(cells_read) if row not in repeats]
                del cells_read[:]
                cells_read.extend(rest)

    def _repeats(self, fingerprints: Sequence[int]) -> tuple[set[int], int]:
        """The rows that equal an earlier one in every column, and the units in several variants."""
        repeated = {unit for unit, rows in Counter(self.units).items() if rows > 1}
        first_variant: dict[str, int] = {}
        seen, repeats, in_several = set(), set(), set()
        for row, (unit, variant) in enumerate(zip(self.units, self._variants, strict=True)):
            if unit in repeated:
                if fingerprints[row] in seen:
                    repeats.add(row)
                seen.add(fingerprints[row])
                if first_variant.setdefault(unit, variant) != variant:
                    in_several.add(unit)
        return repeats, len(in_several)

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
                    time = self.times[row] if self._dated else ""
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
        return {"occurred_at": time_of(self.times[row])} if self._dated else {}


def _variant_reader(variants: Sequence[str], renamed: Mapping[str, str]) -> Callable[[str], int]:
    places = {unicodedata.normalize("NFC", name): index for index, name in enumerate(variants)}
    mapped = {}
    for written, name in renamed.items():
        index = _look_up(name, places)
        if index is None:
            raise BadFile(f"--map {written}={name}: the variants are {', '.join(variants)}")
        mapped[written] = index

    @lru_cache(1000)
    def read(cell: str) -> int:
        for names in (mapped, places):
            index = _look_up(cell, names)
            if index is not None:
                return index
        raise ValueError(
            f"is not one of the variants: {', '.join(variants)}. --map {cell[:40]}=NAME renames it"
        )

    return read


def _look_up(name: str, places: Mapping[str, int]) -> int | None:
    """As it is written, or else in any case if that fits only one."""
    alike = [index for known, index in places.items() if heading_key(known) == heading_key(name)]
    return places.get(name, alike[0] if len(alike) == 1 else None)
