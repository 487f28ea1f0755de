"""The rows that a command reads: those that `--where` selects, with every cell checked."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache
from typing import Any

import click

from entrypoints.cli.files.cells import Ambiguous
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.headings import heading_key
from entrypoints.cli.files.json_lines import JsonLines
from entrypoints.cli.files.table import Table
from entrypoints.cli.printing import printable

MAX_SHOWN = 20
Where = Mapping[str, Sequence[str]]


class Rows:
    """The table's last columns are those of `where`, which gives the values that each may have."""

    def __init__(
        self, table: Table | JsonLines, where: Where | None = None, skip_bad_rows: bool = False
    ) -> None:
        self.table = table
        self._where = where or {}
        self._allowed = [set(map(_comparable, values)) for values in self._where.values()]
        self.width = len(table.columns) - len(self._where)
        self._skips = skip_bad_rows
        self._errors: list[str] = []
        self._not_selected = 0
        self._example: list[str] = []
        self._skipped = 0
        self._skipped_lines: list[int] = []

    def unchecked(self) -> Iterator[list[str]]:
        """Yield the wanted cells of each selected row, as they are written."""
        for _, cells, _ in self._selected(lambda _line, _cause: None):
            yield cells
        self._check_paths()

    def read(
        self, readers: Sequence[Callable[[str], Any]]
    ) -> Iterator[tuple[int, list[Any], list[str]]]:
        """Yield each good row's line, its wanted cells as read, and all its cells as written.

        Call `check` afterwards, before anything is done with them.
        """
        for line, cells, whole_row in self._selected(self.refuse):
            try:
                values = [read(cell) for read, cell in zip(readers, cells, strict=True)]
            except ValueError:
                self._refuse_cells(line, readers, cells)
            else:
                yield line, values, whole_row

    def refuse(self, line: int, cause: str, can_skip: bool = True) -> None:
        error = f"{self.table.name}:{line}: {cause}"
        if self._skips and can_skip:
            click.echo(printable(f"Skipped {error}"), err=True)
            self._skipped += 1
            if self._skipped <= MAX_SHOWN:
                self._skipped_lines.append(line)
            return
        self._errors.append(error)
        if len(self._errors) >= MAX_SHOWN:
            self._raise_errors()

    def check(self, good_rows: int) -> None:
        """Refuse the file if it had an error, or has nothing to load."""
        name = self.table.name
        self._raise_errors()
        self._check_paths()
        if good_rows:
            return
        if self._skipped:
            raise BadFile(f"every row of {name} was skipped, so nothing was imported")
        if self._not_selected:
            pairs = zip(self._where, self._example, strict=True)
            example = " and ".join(f"{cell[:80]!r} in {column}" for column, cell in pairs)
            raise BadFile(f"no row of {name} matches --where; the first has {example}")
        raise BadFile(f"{name} has a header but no rows")

    def notes(self) -> Iterator[str]:
        """Say which rows were not read."""
        if self._where:
            yield f"Rows left out by --where: {self._not_selected:,}."
        if self._skips:
            lines = ", ".join(f"line {line}" for line in sorted(self._skipped_lines))
            more = " and more" if self._skipped > MAX_SHOWN else ""
            yield f"Bad rows skipped: {self._skipped:,}" + (f" ({lines}{more})." if lines else ".")

    def _selected(
        self, on_bad_row: Callable[[int, str], None]
    ) -> Iterator[tuple[int, list[str], list[str]]]:
        if not self._where:
            yield from self.table.rows(on_bad_row)
            return
        self._not_selected = 0
        for line, cells, whole_row in self.table.rows(on_bad_row):
            tested = cells[self.width :]
            pairs = zip(tested, self._allowed, strict=True)
            if all(_comparable(cell) in allowed for cell, allowed in pairs):
                yield line, cells[: self.width], whole_row
            else:
                self._not_selected += 1
                self._example = self._example or tested

    def _refuse_cells(
        self, line: int, readers: Sequence[Callable[[str], Any]], cells: list[str]
    ) -> None:
        causes, can_skip = [], True
        for column, read, cell in zip(self.table.columns, readers, cells, strict=False):
            try:
                read(cell)
            except ValueError as error:
                causes.append(f"column {column}: {cell[:80]!r} {error}")
                can_skip = can_skip and not isinstance(error, Ambiguous)
        self.refuse(line, "; ".join(causes), can_skip)

    def _check_paths(self) -> None:
        for path in self.table.json_paths:
            path.check_was_found(self.table.name)

    def _raise_errors(self) -> None:
        if self._errors:
            more = ", and there may be more" if len(self._errors) >= MAX_SHOWN else ""
            heading = f"nothing was imported, because of these errors{more}:"
            raise BadFile("\n".join([heading, *self._errors]))


@lru_cache(4096)
def _comparable(cell: str) -> str:
    """Spreadsheets and pandas change the case of `true`, and write 3 as `3.0`."""
    return re.sub(r"^(-?[0-9]+)\.0$", r"\1", heading_key(cell))
