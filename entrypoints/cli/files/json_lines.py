"""A JSON Lines file as rows of the wanted columns."""

from collections.abc import Callable, Iterator, Sequence
from typing import TextIO

from entrypoints.cli.files.json_cells import JsonPath, object_in


class JsonLines:
    prefers_decimal_point = True

    def __init__(self, text: TextIO, name: str, columns: Sequence[str]) -> None:
        self.name = name
        self.columns = columns
        self._text = text
        self.json_paths = [JsonPath(column, column) for column in columns]

    def rows(
        self, on_bad_row: Callable[[int, str], None]
    ) -> Iterator[tuple[int, list[str], list[str]]]:
        """Yield each object's line, its wanted cells, and its text."""
        self._text.seek(0)
        for line, written in enumerate(self._text, 1):
            text = written.strip().lstrip("\ufeff")
            if text:
                try:
                    row = object_in(text)
                    cells = [path.cell_in(row) for path in self.json_paths]
                except ValueError as error:
                    on_bad_row(line, f"{text[:80]!r} {error}")
                else:
                    yield line, cells, [text]
