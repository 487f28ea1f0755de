"""The rows of a file of past events: checked whole, and then turned into events."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from datetime import datetime, tzinfo
from functools import lru_cache, partial
from typing import Any

import msgspec

from adapters.support.epoch import microseconds, time_of
from domain import values
from domain.measurement.properties import MAX_KEYS, MAX_TEXT_LENGTH
from domain.measurement.tracked import DATE_ONLY, DAY, MIDNIGHT, custom_event_name
from entrypoints.cli.files import cells
from entrypoints.cli.files.conventions import Convention, Numbers, dates, learn_from
from entrypoints.cli.files.json_cells import Json
from entrypoints.cli.files.json_lines import JsonLines
from entrypoints.cli.files.layout import FileLayout
from entrypoints.cli.files.rows import Rows
from entrypoints.cli.files.staging import DerivedKeys, Staging
from entrypoints.cli.files.table import Table

_DAY = microseconds(DAY)
_QUARTER_HOUR = _DAY // 96
_COLUMNS = ("unit", "name", "id", "value", "time", "properties")
_REPEATED_IDS = """
    CREATE TABLE repeats AS
    SELECT unit, name, id, count(*) AS copies, min(line) AS first, max(line) AS last,
           CASE WHEN min(value) <> max(value) THEN 'value'
                WHEN min(time) <> max(time) THEN 'time'
                WHEN min(properties) <> max(properties) THEN 'properties'
                WHEN min(fingerprint) <> max(fingerprint) THEN 'other columns' END AS difference
    FROM rows GROUP BY unit, name, id HAVING count(*) > 1
"""
_CONFLICTS = "rows JOIN repeats USING (unit, name, id) WHERE difference IS NOT NULL"


class EventLayout(FileLayout, frozen=True, kw_only=True):
    time: str
    name: str | None = None
    name_column: str | None = None
    id: str | None = None
    value: str | None = None
    properties: Sequence[str] = ()
    unit_type: str = "user"

    @property
    def columns(self) -> list[str]:
        wanted = self.unit, self.name_column, self.id, *self.properties, self.value, self.time
        return [*filter(None, wanted), *self.where]


class PastEvents:
    """`repeated_rows` are copies of an earlier row, with its id."""

    def __init__(self, table: Table | JsonLines, layout: EventLayout) -> None:
        self._layout = layout
        self._has_no_time = partial(_is_midnight, layout.zone)
        rows = Rows(table, layout.where, layout.skip_bad_rows)
        self._staged = Staging((*_COLUMNS, "fingerprint"), self._read(rows))
        self.repeated_rows = self._check_ids(rows) if layout.id else 0
        self.count = self._staged.count()
        rows.check(self.count)
        self.notes = list(rows.notes())
        self.rows_in_the_future = self._staged.count_in_the_future()

    def names(self, limit: int) -> dict[str, int]:
        """Count the rows of the first names in order."""
        if self._layout.name:
            return {self._layout.name: self.count}
        sql = f"SELECT name, count(*) FROM rows GROUP BY name ORDER BY name LIMIT {limit}"
        return dict(self._staged.select(sql))

    def latest_time(self) -> datetime:
        [(time,)] = self._staged.select("SELECT max(time) FROM rows")
        return time_of(time)

    def rows_without_a_time(self) -> int:
        times = self._staged.select(f"SELECT time FROM rows WHERE time % {_QUARTER_HOUR} = 0")
        return sum(self._has_no_time(time) for (time,) in times)

    def events(self, first_only: bool = False) -> Iterator[dict[str, Any]]:
        """Yield every event, or only that of the first row."""
        layout, keys = self._layout, DerivedKeys("file")
        order = "line" if layout.id else "unit, name, value, time, line"
        order = "line LIMIT 1" if first_only else order
        sql = f"SELECT {', '.join(_COLUMNS)} FROM rows ORDER BY {order}"
        for unit, name, event_id, value, time, written in self._staged.select(sql):
            properties = msgspec.json.decode(written) if written else {}
            # The service knows a midnight in UTC by itself.
            if time % _DAY and self._has_no_time(time) and len(properties) < MAX_KEYS:
                properties[DATE_ONLY] = True
            yield {
                "unit_type": layout.unit_type,
                "unit_id": unit,
                "name": name,
                "id": event_id or keys.next(unit, name, value, time),
                "value": value,
                "occurred_at": time_of(time),
            } | ({"properties": properties} if properties else {})

    def _read(self, rows: Rows) -> Iterator[tuple[Any, ...]]:
        layout = self._layout
        conventions: list[Convention] = [Numbers(layout.decimal)] if layout.value else []
        conventions.append(dates(layout.zone, layout.date_order))
        learn_from(rows, conventions)
        as_id = partial(cells.unit_of, exact=layout.exact_ids)
        readers: list[Callable[[str], Any]] = [as_id]
        readers += [lru_cache(1000)(custom_event_name)] if layout.name_column else []
        readers += [as_id] if layout.id else []
        readers += [_property] * len(layout.properties)
        readers += [convention.value for convention in conventions]

        for line, (unit, *rest, time), whole_row in rows.read(readers):
            name = layout.name or rest.pop(0)
            event_id = rest.pop(0) if layout.id else None
            value = rest.pop() if layout.value else 1.0
            properties = {k: v for k, v in zip(layout.properties, rest, strict=True) if v != ""}
            written = msgspec.json.encode(properties, order="sorted") if properties else b""
            fingerprint = _fingerprint(whole_row) if layout.id else None
            yield line, unit, name, event_id, value, time, written, fingerprint

    def _check_ids(self, rows: Rows) -> int:
        """Refuse the rows that share an id and differ, and count those that only repeat one.

        All of them are refused, since an event that is stored cannot be corrected later.
        """
        staged = self._staged
        staged.run(_REPEATED_IDS)
        sql = f"SELECT line, id, first, last, difference FROM {_CONFLICTS} ORDER BY line"
        for line, event_id, first, last, difference in staged.select(sql):
            rows.refuse(
                line,
                f"column {self._layout.id}: {event_id[:80]!r} is also on line "
                f"{last if line == first else first}, for the same unit and name. The rows with "
                f"this id differ in their {difference}, and only one would count; leave out --id, "
                "or name a column that tells them apart",
            )
        staged.run(f"DELETE FROM rows WHERE line IN (SELECT line FROM {_CONFLICTS})")
        [(count,)] = staged.select("SELECT total(copies - 1) FROM repeats WHERE difference IS NULL")
        return int(count)


def _fingerprint(row: list[str]) -> int:
    """Line items of one price differ only in a column that is not loaded."""
    return hash("\0".join([cell.strip().removesuffix(".0") for cell in row]).rstrip("\0"))


def _property(cell: str) -> Any:
    """The service flattens an object, and says so if it cuts text or leaves something out."""
    if isinstance(cell, Json):
        try:
            return msgspec.json.decode(str(cell))
        except (msgspec.DecodeError, RecursionError):
            raise ValueError("is JSON that cannot be stored") from None
    return values.text(cell[: MAX_TEXT_LENGTH + 1])


def _is_midnight(zone: tzinfo, time: int) -> bool:
    """A date with no time is read as midnight, and spreadsheets write it so too."""
    if time % _QUARTER_HOUR:  # Every zone's midnight is on one.
        return False
    with suppress(OverflowError):
        return time_of(time).astimezone(zone).time() == MIDNIGHT
    return False
