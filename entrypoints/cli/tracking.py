from collections import Counter
from pathlib import Path
from typing import Any

import click

from domain import identifiers
from domain.fields import check_field
from domain.json_values import encode
from domain.measurement.properties import properties as checked_properties
from domain.measurement.tracked import custom_event_name
from entrypoints.cli.client import Client
from entrypoints.cli.files.past_events import EventLayout, PastEvents
from entrypoints.cli.loading import file_options, send_all, table_of, tell_of_future_rows
from entrypoints.cli.printing import printable

NAMES_SHOWN = 50


@click.command()
@file_options
@click.option(
    "--time", required=True, metavar="COLUMN", help="The column that holds the time of the event."
)
@click.option("--name", metavar="TEXT", help="The name of every event in the file.")
@click.option("--name-column", metavar="COLUMN", help="The column that holds each event's name.")
@click.option(
    "--value",
    metavar="COLUMN",
    help="The column that holds each event's value. An empty cell is 0. Default: 1 for every "
    "event.",
)
@click.option(
    "--id",
    metavar="COLUMN",
    help="The column that holds each event's id. Default: an id derived from the row.",
)
@click.option(
    "--property",
    "properties",
    multiple=True,
    metavar="COLUMN",
    help="A column to store as a property of the event. May be repeated.",
)
@click.option(
    "--unit-type", default="user", show_default=True, help="The type of the units in the file."
)
def track(
    file: Path, properties: tuple[str, ...], dry_run: bool, encoding: str | None, **options: Any
) -> None:
    """Load past events from a CSV or TSV file.

    Each row of FILE is an event. Give either --name or --name-column.

    Loading the same rows with the same options again adds nothing. Loading cannot be undone, so try
    --dry-run first.

    \b
    Example:
      sortition track orders.csv --unit user_id --time ordered_at \\
        --name purchase --value total --dry-run
    """
    layout = EventLayout(properties=[*dict.fromkeys(properties)], **options)
    if bool(layout.name) == bool(layout.name_column):
        raise click.UsageError("give either --name or --name-column")
    check_field("--name", custom_event_name, layout.name or "from a column")
    check_field("--unit-type", identifiers.word, layout.unit_type)
    check_field("--property", checked_properties, dict.fromkeys(properties, ""))
    with table_of(file, encoding, layout.columns) as table:
        past = PastEvents(table, layout)

    names = Counter(past.names)
    if names:
        # They are taken as written, so a second spelling must be seen.
        shown = [f"{name!r} ({count:,})" for name, count in sorted(names.items())[:NAMES_SHOWN]]
        click.echo(f"Names: {', '.join(shown)}{' and more' if len(names) > len(shown) else ''}.")
    tell_of_future_rows(past.times)
    count = past.rows_without_a_time
    if count:
        click.echo(
            f"Rows with a date but no time: {count:,}. Such same-day events cannot be ordered "
            "before or after an exposure, so those on the day of their unit's exposure will not "
            "count. Export the times too, if you can."
        )
    total = len(past.units)
    if dry_run:
        first = printable(encode(next(past.events())).decode())
        click.echo(f"Events: {total:,} to send. The first: {first}")
        click.echo("Dry run: nothing was sent.")
        return
    replies = list(send_all(Client(), "events", "events", past.events(), total))
    click.echo(f"Events: {sum(reply['accepted'] for reply in replies):,} of {total:,} accepted.")
    rejected = [fault for reply in replies for fault in reply["rejected"]]
    if rejected:
        raise click.ClickException(
            f"some events were rejected; the first error is: {printable(rejected[0]['error'])}"
        )
