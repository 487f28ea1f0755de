"""The rows of a file of past events: checked whole, and then turned into events."""

from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import tzinfo
from functools import cache, partial
from hashlib import sha256
from typing import Any

from msgspec import Struct

from adapters.support.epoch import microseconds, time_of
from domain.measurement.properties import MAX_KEYS, Properties, scalar
from domain.measurement.tracked import DATE_ONLY, DAY, MIDNIGHT, custom_event_name
from entrypoints.cli.files import cells
from entrypoints.cli.files.columns import read_columns
from entrypoints.cli.files.conventions import Convention, Numbers, dates, learn_from
from entrypoints.cli.files.table import Table

_DAY = microseconds(DAY)
_QUARTER_HOUR = _DAY // 96


class EventLayout(Struct, frozen=True):
    unit: str
    time: str
    zone: tzinfo
    name: str | None = None
    name_column: str | None = None
    id: str | None = None
    value: str | None = None
    properties: Sequence[str] = ()
    unit_type: str = "user"
    decimal: str | None = None
    date_order: str | None = None
    exact_ids: bool = False

    @property
    def columns(self) -> list[str]:
        wanted = self.unit, self.name_column, self.id, *self.properties, self.value, self.time
        return [column for column in wanted if column]


class PastEvents:
    """Held by column, so that a million rows fit in little memory."""

    def __init__(self, table: Table, layout: EventLayout) -> None:
        self._layout = layout
        self._has_no_time = partial(_is_midnight, layout.zone)
        self.units: list[str] = []
        self.names: list[str] = []
        self._ids: list[str] = []
        self._properties: dict[str, list[str]] = {name: [] for name in layout.properties}
        self._values, self.times = array("d"), array("q")

        conventions: list[Convention] = [Numbers(layout.decimal)] if layout.value else []
        conventions.append(dates(layout.zone, layout.date_order))
        learn_from(table, conventions)
        as_id = partial(cells.unit_of, exact=layout.exact_ids)
        columns: list[tuple[object, Callable[[str], Any], Any]] = [
            (layout.unit, as_id, self.units),
            (layout.name_column, cache(custom_event_name), self.names),
            (layout.id, as_id, self._ids),
            *((name, scalar, kept) for name, kept in self._properties.items()),
            (layout.value, conventions[0].value, self._values),
            (layout.time, conventions[-1].value, self.times),
        ]
        _, readers, kept = zip(*(column for column in columns if column[0]), strict=True)
        for _ in read_columns(table, readers, kept):
            pass

    @property
    def rows_without_a_time(self) -> int:
        return sum(map(self._has_no_time, self.times))

    def events(self) -> Iterator[dict[str, Any]]:
        """Without ids, one is made from what the row means, with repeats numbered.

        Changing how they are made would count every file again that is loaded again.
        """
        layout, seen = self._layout, Counter[bytes]()
        for row, (unit, time) in enumerate(zip(self.units, self.times, strict=True)):
            name = layout.name or self.names[row]
            value = self._values[row] if layout.value else 1.0
            if layout.id:
                event_id = self._ids[row]
            else:
                digest = sha256(f"{unit}\n{name}\n{value!r}\n{time}".encode()).digest()[:16]
                seen[digest] += 1
                event_id = f"file-{digest.hex()}-{seen[digest]}"
            properties: Properties = {
                key: texts[row] for key, texts in self._properties.items() if texts[row]
            }
            # The service knows a midnight in UTC by itself.
            if time % _DAY and self._has_no_time(time) and len(properties) < MAX_KEYS:
                properties[DATE_ONLY] = True
            yield {
                "unit_type": layout.unit_type,
                "unit_id": unit,
                "name": name,
                "id": event_id,
                "value": value,
                "occurred_at": time_of(time),
            } | ({"properties": properties} if properties else {})


def _is_midnight(zone: tzinfo, time: int) -> bool:
    """A date with no time is read as midnight, and spreadsheets write it so too."""
    if time % _QUARTER_HOUR:  # Every zone's midnight is on one.
        return False
    with suppress(OverflowError):
        return time_of(time).astimezone(zone).time() == MIDNIGHT
    return False
