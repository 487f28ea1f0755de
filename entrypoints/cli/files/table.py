"""A CSV or TSV file as rows of the wanted columns, wherever its header is."""

import csv
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice, product, tee
from typing import TextIO

from entrypoints.cli.files.cells import is_missing
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.headings import heading_key, loose_key, splits
from entrypoints.cli.files.json_cells import JsonPath, object_in

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50
# Room for long text in the columns that are not wanted.
csv.field_size_limit(2**24)


class Table:
    def __init__(self, text: TextIO, name: str, columns: Sequence[str]) -> None:
        self.name = name
        self.encoding = text.encoding
        self._text = text
        self.columns = columns
        self._header_line, self.delimiter, self._width, found = self._find_header()
        self.prefers_decimal_point = self.delimiter == ","
        self._places = [place for place, _ in found]
        self._paths = {n: JsonPath(columns[n], path) for n, (_, path) in enumerate(found) if path}
        self.json_paths = list(self._paths.values())

    def rows(
        self, on_bad_row: Callable[[int, str], None]
    ) -> Iterator[tuple[int, list[str], list[str]]]:
        """The line on which each row begins, its wanted cells without their padding, and all."""
        for line, _, row in self._rows(on_bad_row):
            cells = [row[place].strip() for place in self._places]
            for index, path in self._paths.items():
                cell = cells[index]
                try:
                    cells[index] = path.cell_in({} if is_missing(cell) else object_in(cell))
                except ValueError as error:
                    on_bad_row(line, f"column {path.column}: {cell[:80]!r} {error}")
                    break
            else:
                yield line, cells, row

    def has_column(self, column: str) -> bool:
        return heading_key(column) in map(heading_key, self._header())

    def check_can_be_extended(self) -> None:
        """Refuse a header or a last row that ends inside quotes, where a new cell would land."""
        self._text.seek(0)
        header = next(islice(self._text, self._header_line - 1, None)).lstrip("\ufeff")
        if self._ends_inside_quotes([header]):
            raise BadFile(f"{self.name}:{self._header_line}: a heading has a line break; remove it")
        for first, last, _ in deque(self._rows(), maxlen=1):
            self._text.seek(0)
            if self._ends_inside_quotes(list(islice(self._text, first - 1, last))):
                raise BadFile(f"{self.name}:{first}: a quote is left open")

    def _ends_inside_quotes(self, lines: list[str]) -> bool:
        rows = csv.reader([*lines, "next"], delimiter=self.delimiter, skipinitialspace=True)
        return len(list(rows)) == 1

    def with_column(self, heading: str, cells: Iterable[str]) -> Iterator[str]:
        """Yield the file's lines as they are written, with one more cell at the end of each row."""
        # The number of cells in each row, by the line on which it ends.
        widths = {self._header_line: len(self._header())}
        widths |= {last_line: len(row) for _, last_line, row in self._rows()}
        widest, added = max(widths.values()), chain([heading], cells)
        self._text.seek(0)
        for number, line in enumerate(self._text, 1):
            if number in widths:
                row = line.rstrip("\r\n")
                padding = self.delimiter * (widest - widths[number] + 1)
                line = row + padding + self._quoted(next(added)) + line[len(row) :]
            yield line

    def _quoted(self, cell: str) -> str:
        needs_quotes = cell != cell.strip() or any(char in cell for char in f'"{self.delimiter}')
        return '"' + cell.replace('"', '""') + '"' if needs_quotes else cell

    def _header(self) -> list[str]:
        self._text.seek(0)
        line = next(islice(self._text, self._header_line - 1, None)).lstrip("\ufeff")
        return next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True))

    def _rows(
        self, on_bad_row: Callable[[int, str], None] | None = None
    ) -> Iterator[tuple[int, int, list[str]]]:
        """Yield the first line, the last line and the cells of each row that is not empty."""
        self._text.seek(0)
        lines, as_written = tee(
            t for t in islice(self._text, self._header_line, None) if t != "\x1a"
        )
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        width, needed = self._width, max(self._places) + 1
        next_line = self._header_line + 1
        try:
            for row in reader:
                line, next_line = next_line, self._header_line + reader.line_num + 1
                written = list(islice(as_written, next_line - line))
                if not "".join(row).strip():
                    continue
                if len(row) < needed or (len(row) > width and "".join(row[width:]).strip()):
                    cause = (
                        f"the row has {len(row)} cells where the header has {width}: "
                        f"{self.delimiter.join(row)[:80]!r}. A value with a {self.delimiter!r} in "
                        "it needs quotes"
                    )
                    # A bad row of several lines may have swallowed good ones.
                    if not on_bad_row or len(written) > 1:
                        raise BadFile(f"{self.name}:{line}: {cause}")
                    on_bad_row(line, cause)
                    continue
                if len(written) > 1:
                    self._check_quotes(line, written)
                yield line, next_line - 1, row
        except csv.Error as error:
            raise BadFile(f"{self.name}:{next_line}: {error}; is a quote left open?") from None

    def _check_quotes(self, line: int, written: list[str]) -> None:
        """A quote left open in a column that is not wanted would swallow rows unseen."""
        try:
            [row] = csv.reader(
                written, delimiter=self.delimiter, skipinitialspace=True, strict=True
            )
        except csv.Error:
            is_open = True
        else:
            inner = [part for cell in row for part in cell.splitlines()[1:] if part.strip()]
            is_open = bool(inner) and all(p.count(self.delimiter) >= len(row) - 1 for p in inner)
        if is_open:
            raise BadFile(
                f"{self.name}:{line}: a quote is left open, so the cell runs into the next row"
            )

    def _find_header(self) -> tuple[int, str, int, list[tuple[int, str]]]:
        """Its line, delimiter and width, and the place of each column. Exact names come first."""
        candidates = []
        self._text.seek(0)
        for number, line in enumerate(islice(self._text, _HEADER_WITHIN), 1):
            for delimiter in _DELIMITERS:
                text = line[: 2**20].lstrip("\ufeff")
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
                while cells and not heading_key(cells[-1]):
                    cells.pop()
                candidates.append((number, delimiter, cells))
        for key in (heading_key, loose_key):
            for number, delimiter, cells in candidates:
                if not self._missing(cells, key):
                    places = [self._place(column, cells, number) for column in self.columns]
                    return number, delimiter, len(cells), places
        if not any(cells for _, _, cells in candidates):
            raise BadFile(f"{self.name} is empty")
        number, _, cells = min(
            candidates, key=lambda each: (len(self._missing(each[2], loose_key)), -len(each[2]))
        )
        missing = ", ".join(map(repr, self._missing(cells, loose_key)))
        raise BadFile(
            f"{self.name}:{number}: there is no column {missing}; "
            f"the header has {', '.join(repr(cell.strip()[:40]) for cell in cells[:30])}"
        )

    def _missing(self, cells: list[str], key: Callable[[str], str]) -> list[str]:
        present = set(map(key, cells))
        return [
            column
            for column in self.columns
            if not any(key(heading) in present for heading, _ in splits(column))
        ]

    def _place(self, column: str, cells: list[str], line: int) -> tuple[int, str]:
        """Find the column's place, and any path into the JSON that its cells hold."""
        candidates = (
            (heading, path, [n for n, cell in enumerate(cells) if key(cell) == key(heading)])
            for (heading, path), key in product(splits(column), (heading_key, loose_key))
        )
        heading, path, places = next(each for each in candidates if each[2])
        if len(places) > 1:
            raise BadFile(f"{self.name}:{line}: two columns are named {heading_key(heading)!r}")
        return places[0], path
