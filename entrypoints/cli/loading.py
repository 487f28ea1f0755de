"""What the commands that load a file share."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from datetime import UTC, tzinfo
from itertools import islice
from pathlib import Path
from typing import Any, TypeVar
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import click
from rich.console import Console
from rich.progress import Progress

from entrypoints.cli.client import Client, ServiceError
from entrypoints.cli.files.cells import DATE_ORDERS, DECIMAL_MARKS
from entrypoints.cli.files.table import Table
from entrypoints.cli.files.text import encoding_option, open_text

BATCH_SIZE = 5000
Command = TypeVar("Command", bound=Callable[..., Any])


def _zone(_context: click.Context, _option: click.Parameter, name: str | None) -> tzinfo:
    try:
        return ZoneInfo(name) if name else UTC
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise click.BadParameter(f"{name!r} is not a time zone such as Europe/Oslo") from None


_OPTIONS = (
    click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path)),
    click.option(
        "--unit", required=True, metavar="COLUMN", help="The column that holds the unit's id."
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
def table_of(file: Path, encoding: str | None, columns: list[str]) -> Iterator[Table]:
    if not file.is_file():
        raise click.ClickException(
            f"{file} is read more than once, so it must be a file, not a pipe"
        )
    with file.open("rb") as binary, open_text(binary, str(file), encoding) as text:
        yield Table(text, str(file), columns)


def tell_of_future_rows(times: Sequence[int]) -> None:
    """`times` are in microseconds since 1970."""
    soon = (time.time() + 60) * 1e6
    count = sum(each > soon for each in times)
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
