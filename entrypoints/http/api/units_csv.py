"""An experiment's units as a CSV download."""

import csv
import io
from collections.abc import AsyncIterator, Iterable
from datetime import datetime

from litestar.response import Stream

from application.analysis.list_units import ListUnits, Rows
from domain.measurement.properties import as_text
from domain.ports import Experiment
from entrypoints.csv_text import as_cell_text


async def units_csv(experiment: Experiment, list_units: ListUnits) -> Stream:
    columns, pages = await list_units(experiment)
    # The work is done by the first page, so a failure still gets its own status.
    first: Rows = await anext(pages, [])

    async def chunks() -> AsyncIterator[bytes]:
        yield _lines([_distinct(columns), *first])
        async for page in pages:
            yield _lines(page)

    headers = {
        "content-disposition": f'attachment; filename="{experiment.name}.csv"',
        "x-content-type-options": "nosniff",
        "cache-control": "no-store",
    }
    return Stream(chunks(), media_type="text/csv", headers=headers)


def _distinct(columns: list[str]) -> list[str]:
    """Add underscores to a segment's or metric's name that an earlier column has."""
    named: dict[str, None] = {}
    for column in columns:
        while column in named:
            column += "_"
        named[column] = None
    return list(named)


def _lines(rows: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return text.getvalue().encode()


def _cell(value: object) -> object:
    if isinstance(value, str):
        return as_cell_text(value)
    if isinstance(value, datetime):
        return f"{value.isoformat(timespec='microseconds')[:26]}Z"
    return as_text(value) if isinstance(value, bool) else value
