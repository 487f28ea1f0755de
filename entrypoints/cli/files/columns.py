"""Reading a whole table before anything is sent."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any

from entrypoints.cli.files.table import Table
from entrypoints.cli.files.text import BadFile

MAX_SHOWN = 20


def read_columns(
    table: Table, readers: Sequence[Callable[[str], Any]], kept: Sequence[Any]
) -> Iterator[list[str]]:
    """Add each wanted cell, as read, to its column in `kept`. Yields each row as it is written."""
    columns, faults = list(zip(table.columns, readers, kept, strict=False)), []
    for line, row, whole_row in table.rows():
        for (column, read, keep), cell in zip(columns, row, strict=True):
            try:
                keep.append(read(cell))
            except ValueError as error:
                faults.append(f"{table.name}:{line}: column {column}: {cell[:80]!r} {error}")
        if len(faults) >= MAX_SHOWN:
            break
        yield whole_row
    if faults:
        more = ", and there may be more" if len(faults) >= MAX_SHOWN else ""
        raise BadFile("\n".join([f"nothing was imported, because of these errors{more}:", *faults]))
    if not kept[0]:
        raise BadFile(f"{table.name} has a header but no rows")
