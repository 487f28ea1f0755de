"""The rows of an experiment that ran elsewhere: checked whole, and then turned into events."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from typing import Any

from adapters.support.epoch import time_of
from entrypoints.cli.files import cells
from entrypoints.cli.files.conventions import Convention, Numbers, dates, learn_from
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.headings import heading_key
from entrypoints.cli.files.json_lines import JsonLines
from entrypoints.cli.files.layout import FileLayout
from entrypoints.cli.files.rows import MAX_SHOWN, Rows
from entrypoints.cli.files.staging import DerivedKeys, Staging
from entrypoints.cli.files.table import Table
from entrypoints.cli.files.variants import any_variant, known_variant

_REPEATS = """
    SELECT coalesce(sum(identical), 0), coalesce(sum(is_in_several), 0) FROM (
        SELECT count(*) - count(DISTINCT fingerprint) AS identical,
               min(variant) <> max(variant) AS is_in_several
        FROM rows GROUP BY unit
    )
"""
_DROP_IDENTICAL = """
    DELETE FROM rows WHERE line NOT IN (SELECT min(line) FROM rows GROUP BY unit, fingerprint)
"""
# A log of events is often sorted with the latest first, so the time says which variant was first.
_FIRST_OF_EACH_UNIT = """
    CREATE TABLE exposures AS SELECT unit, variant, min(time) AS time FROM rows
    GROUP BY unit, variant ORDER BY min(time), min(line)
"""


class Layout(FileLayout, frozen=True, kw_only=True):
    """With an `event_column`, the `metrics` are names of events. Otherwise they are columns."""

    variant: str
    metrics: Sequence[str]
    time: str | None
    event_column: str | None = None
    variant_names: Mapping[str, str] = {}
    distinct: bool = False

    @property
    def columns(self) -> list[str]:
        outcomes = [self.event_column] if self.event_column else self.metrics
        return [self.unit, self.variant, *outcomes, *filter(None, [self.time]), *self.where]


class PastExperiment:
    """With no `variants`, any name in the file is taken as one."""

    def __init__(self, table: Table | JsonLines, layout: Layout, variants: Sequence[str]) -> None:
        self._layout = layout
        self._columns = {metric: f"value_{n}" for n, metric in enumerate(layout.metrics)}
        self._events_seen: set[str] = set()
        rows = Rows(table, layout.where, layout.skip_bad_rows)
        columns = ["unit", "variant", "fingerprint", "time", *self._columns.values()]
        self._staged = staged = Staging(columns, self._read(rows, variants))
        rows.check(staged.count())
        self.notes = list(rows.notes())

        [(self.identical_rows, self.units_in_several_variants)] = staged.select(_REPEATS)
        if layout.distinct and self.identical_rows:
            staged.run(_DROP_IDENTICAL)
        self.rows_in_the_future = staged.count_in_the_future()
        self._exposures = "exposures" if layout.event_column else "rows"
        if layout.event_column:
            # A second spelling of a metric's event must be seen.
            seen = ", ".join(map(repr, sorted(self._events_seen)))
            seen += ", and perhaps more" if len(self._events_seen) == MAX_SHOWN else ""
            self.notes.append(f"Events in the file: {seen}.")
            self._check_events_occur(table.name, seen)
            staged.run(_FIRST_OF_EACH_UNIT)
        [(self.exposure_count,)] = staged.select(f"SELECT count(*) FROM {self._exposures}")
        self.conversion_count = sum(staged.count(f"{c} <> 0") for c in self._columns.values())

    def variants_in_file(self) -> list[str]:
        return [name for (name,) in self._staged.select("SELECT DISTINCT variant FROM rows")]

    def is_yes_or_no(self, metric: str) -> bool:
        return not self._staged.count(f"{self._columns[metric]} NOT IN (0, 1)")

    def exposures(self, variants: Sequence[str]) -> Iterator[dict[str, Any]]:
        """Yield the exposures to an experiment that has its variants in this order."""
        indexes = {name: index for index, name in enumerate(variants)}
        sql = f"SELECT unit, variant, time FROM {self._exposures} ORDER BY rowid"
        for unit, variant, time in self._staged.select(sql):
            yield {"user_id": unit, "variation_index": indexes[variant]} | _when(time)

    def conversions(self, first_only: bool = False) -> Iterator[dict[str, Any]]:
        """Yield each metric's conversions, or only the one of its first row."""
        for metric, column in self._columns.items():
            keys, name = DerivedKeys("import"), heading_key(metric)
            order = "line LIMIT 1" if first_only else "1, 2, 3"
            sql = f"SELECT unit, {column}, time FROM rows WHERE {column} <> 0 ORDER BY {order}"
            for unit, value, time in self._staged.select(sql):
                key = keys.next(unit, name, value, time)
                event = {"user_id": unit, "metric": metric, "value": value, "idempotency_key": key}
                yield event | _when(time)

    def _read(self, rows: Rows, variants: Sequence[str]) -> Iterator[tuple[Any, ...]]:
        layout, renamed = self._layout, self._layout.variant_names
        readers: list[Callable[[str], Any]] = [
            partial(cells.unit_of, exact=layout.exact_ids),
            known_variant(variants, renamed) if variants else any_variant(renamed),
        ]
        conventions: list[Convention] = []
        if layout.event_column:
            readers.append(lru_cache(1000)(self._values_of_event))
        else:
            conventions += [Numbers(layout.decimal) for _ in layout.metrics]
        if layout.time:
            conventions.append(dates(layout.zone, layout.date_order))
        learn_from(rows, conventions)
        readers += [convention.value for convention in conventions]

        for line, (unit, variant, *values), whole_row in rows.read(readers):
            time = values.pop() if layout.time else None
            fingerprint = hash("\0".join(map(str.strip, whole_row)).rstrip("\0"))
            outcomes = values[0] if layout.event_column else values
            yield line, unit, variant, fingerprint, time, *outcomes

    def _values_of_event(self, name: str) -> list[float]:
        if len(self._events_seen) < MAX_SHOWN:
            self._events_seen.add(name[:40])
        return [float(heading_key(name) == heading_key(metric)) for metric in self._columns]

    def _check_events_occur(self, file_name: str, seen: str) -> None:
        for metric, column in self._columns.items():
            if not self._staged.count(f"{column} <> 0"):
                raise BadFile(
                    f"no row of {file_name} has the event {metric!r}; the column "
                    f"{self._layout.event_column} has {seen}"
                )


def _when(time: int | None) -> dict[str, Any]:
    return {} if time is None else {"occurred_at": time_of(time)}
