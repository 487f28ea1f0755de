"""What the commands that load a file share."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import UTC, tzinfo
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import click
from rich.console import Console
from rich.progress import Progress

from entrypoints.cli.client import Client, ServiceError
from entrypoints.cli.files import formats
from entrypoints.cli.files.cells import DATE_ORDERS, DECIMAL_MARKS
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.json_lines import JsonLines
from entrypoints.cli.files.rows import Where
from entrypoints.cli.files.table import Table
from entrypoints.cli.files.text import encoding_option, open_text

BATCH_SIZE = 5000
Command = TypeVar("Command", bound=Callable[..., Any])


def _zone(_context: click.Context, _option: click.Parameter, name: str | None) -> tzinfo:
    try:
        return ZoneInfo(name) if name else UTC
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise click.BadParameter(f"{name!r} is not a time zone such as Europe/Oslo") from None


def _where(_context: click.Context, _option: click.Parameter, pairs: list[str]) -> Where:
    where: dict[str, list[str]] = {}
    for pair in pairs:
        column, is_pair, value = (part.strip() for part in pair.partition("="))
        if not (column and is_pair):
            raise click.BadParameter(f"{pair!r} must be like country=NO")
        where.setdefault(column, []).append(value)
    return where


_OPTIONS = (
    click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path)),
    click.option(
        "--unit", required=True, metavar="COLUMN", help="The column that holds the unit's id."
    ),
    click.option(
        "--where",
        multiple=True,
        callback=_where,
        metavar="COLUMN=VALUE",
        help="Read only the rows that have this value. May be repeated: a row must match every "
        "column, and any of one column's values.",
    ),
    click.option(
        "--skip-bad-rows",
        is_flag=True,
        help="Load the rows that can be read, and list the others. By default, one bad row stops "
        "the whole file.",
    ),
    click.option(
        "--timezone",
        "zone",
        callback=_zone,
        help="The time zone of times that have no offset, such as Europe/Oslo. Default: UTC.",
    ),
    click.option(
        "--decimal",
        type=click.Choice(DECIMAL_MARKS),
        help="The decimal mark, for ambiguous numbers such as 1,234.",
    ),
    click.option(
        "--date-order",
        type=click.Choice(DATE_ORDERS),
        help="The order of day, month and year, for ambiguous dates such as 03/04/2026. Use "
        "serial for a spreadsheet's day numbers.",
    ),
    click.option(
        "--exact-ids",
        is_flag=True,
        help="Accept ids that look as if a spreadsheet rewrote them, such as 1.2E+11 or 116.0, "
        "exactly as written.",
    ),
    click.option(
        "--dry-run", is_flag=True, help="Check the file, show how it is read, and send nothing."
    ),
)


def file_options(command: Command) -> Command:
    for option in reversed((*_OPTIONS, encoding_option)):
        command = option(command)
    return command


@contextmanager
def table_of(file: Path, encoding: str | None, columns: list[str]) -> Iterator[Table | JsonLines]:
    """Open a CSV, TSV or JSON Lines file, which may be compressed with gzip."""
    name = str(file)
    with _opened(file) as packed, formats.unpacked(packed, name) as binary:
        yield _table_in(binary, name, encoding, columns)


@contextmanager
def csv_table_of(file: Path, encoding: str | None, columns: list[str]) -> Iterator[Table]:
    """Open a plain CSV or TSV file, which can be written back with another column."""
    with _opened(file) as binary:
        table = _table_in(binary, str(file), encoding, columns)
        if isinstance(table, JsonLines):
            raise BadFile(f"{file} is JSON Lines; save it as CSV")
        yield table


def _opened(file: Path) -> BinaryIO:
    if not file.is_file():
        raise click.ClickException(
            f"{file} is read more than once, so it must be a file, not a pipe"
        )
    return file.open("rb")


def _table_in(
    binary: BinaryIO, name: str, encoding: str | None, columns: list[str]
) -> Table | JsonLines:
    try:
        text = open_text(binary, name, encoding)
        head = text.read(4096).lstrip("\ufeff")
        formats.refuse_other_text(head, name)
        return (JsonLines if formats.is_json_lines(head, name) else Table)(text, name, columns)
    except BadFile:
        formats.refuse_by_suffix(name)
        raise


def tell_of_future_rows(count: int) -> None:
    if count:
        click.echo(f"Rows dated in the future: {count:,} (each will get the current time).")


def send_all(
    client: Client, path: str, kind: str, events: Iterator[Any], total: int
) -> Iterator[Any]:
    """The reply to each batch."""
    console = Console(stderr=True)
    with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
        bar = progress.add_task(f"Sending {kind}", total=total)
        while batch := list(islice(events, BATCH_SIZE)):
            try:
                yield from client.send_batch(path, kind, batch)
            except ServiceError as error:
                raise click.ClickException(
                    f"{error}. Importing again is safe: nothing counts twice"
                ) from None
            progress.advance(bar, len(batch))
