"""A CSV or TSV file as rows of the wanted columns, wherever its header is."""

import csv
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import islice, tee
from typing import TextIO

from entrypoints.cli.files.text import BadFile

_DELIMITERS = ",;\t|"
_HEADER_WITHIN = 50
# Room for long text in the columns that are not wanted.
csv.field_size_limit(2**24)


def heading_key(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", heading).strip("\ufeff").casefold().split())


class Table:
    def __init__(self, text: TextIO, name: str, columns: Sequence[str]) -> None:
        self.name = name
        self._text = text
        self._columns = columns
        self._header_line, self.delimiter, self._header = self._find_header()

    def rows(self) -> Iterator[tuple[int, list[str]]]:
        """The line on which each row begins, and its wanted cells without their padding."""
        self._text.seek(0)
        places = [self._header.index(heading_key(column)) for column in self._columns]
        lines, as_written = tee(
            t for t in islice(self._text, self._header_line, None) if t != "\x1a"
        )
        reader = csv.reader(lines, delimiter=self.delimiter, skipinitialspace=True)
        width, needed = len(self._header), max(places) + 1
        next_line = self._header_line + 1
        try:
            for row in reader:
                line, next_line = next_line, self._header_line + reader.line_num + 1
                written = list(islice(as_written, next_line - line))
                if not "".join(row).strip():
                    continue
                if len(row) < needed or (len(row) > width and "".join(row[width:]).strip()):
                    raise BadFile(
                        f"{self.name}:{line}: the row has {len(row)} cells where the header has "
                        f"{width}: {self.delimiter.join(row)[:80]!r}. A value with a "
                        f"{self.delimiter!r} in it needs quotes"
                    )
                if len(written) > 1:
                    self._check_quotes(line, written)
                yield line, [row[place].strip() for place in places]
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
            raise BadFile(f"{self.name}:{line}: a quote is left open, and takes in the next row")

    def _find_header(self) -> tuple[int, str, list[str]]:
        wanted = {heading_key(column) for column in self._columns}
        best: tuple[int, int, int, list[str]] = (0, 0, 1, [])
        for number, line in enumerate(islice(self._text, _HEADER_WITHIN), 1):
            for delimiter in _DELIMITERS:
                text = line[: 2**20].lstrip("\ufeff")
                cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True), [])
                header = [heading_key(cell) for cell in cells]
                while header and not header[-1]:
                    header.pop()
                if wanted <= set(header):
                    if twice := [key for key in wanted if header.count(key) > 1]:
                        raise BadFile(f"{self.name}:{number}: two columns are named {twice[0]!r}")
                    return number, delimiter, header
                best = max(best, (len(wanted & set(header)), len(header), -number, cells))
        _, width, number, cells = best
        if not width:
            raise BadFile(f"{self.name} is empty")
        missing = [c for c in self._columns if heading_key(c) not in map(heading_key, cells)]
        raise BadFile(
            f"{self.name}:{-number}: there is no column {', '.join(map(repr, missing))}; "
            f"the header has {', '.join(repr(cell.strip()[:40]) for cell in cells[:30])}"
        )
