from collections import Counter
from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click

from application.measurement.event_names import NAMES_LISTED
from domain import identifiers
from domain.analysis.wording import many
from domain.fields import check_field
from domain.json_values import encode
from domain.measurement.tracked import custom_event_name
from entrypoints.cli.client import Client
from entrypoints.cli.files.past_events import EventLayout, PastEvents
from entrypoints.cli.loading import file_options, send_all, table_of, tell_of_future_rows
from entrypoints.cli.printing import printable
from entrypoints.cli.stored_events import new_events_in_words, stored_events

NAMES_SHOWN = 50
NOTICES_SHOWN = 10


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
    """Load past events from a file.

    FILE is CSV, TSV or JSON Lines, and may be compressed with gzip. Each row is an event.
    Give either --name or --name-column.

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
    for key in properties:
        check_field("--property", identifiers.label, key)
    with table_of(file, encoding, layout.columns) as table:
        past = PastEvents(table, layout)

    names = past.names(NAMES_LISTED + 1)
    _describe(past, names if layout.name_column else {})
    if layout.where and not layout.id:
        click.echo(
            "Warning: without --id, a row counts as a repeat if another load had one with the same "
            "unit, name, value and time, whatever its --where columns hold."
        )
    if dry_run:
        first = printable(encode(next(past.events(first_only=True))).decode())
        click.echo(f"Events: {past.count:,} to send. The first: {first}")
        click.echo("Dry run: nothing was sent.")
        return

    client, latest = Client(), min(past.latest_time(), datetime.now(UTC))
    before = stored_events(client, names)
    accepted, notices, errors = _summed(
        send_all(client, "events", "events", past.events(), past.count)
    )
    click.echo(f"Events: {accepted:,} of {past.count:,} accepted.")
    after = None if before is None else stored_events(client, names)
    click.echo(new_events_in_words(before, after, accepted, latest))
    for notice, count in notices.most_common():
        # A reply lists only its first notices.
        click.echo(printable(f"Notice, at least {many(count, 'time')}: {notice}."))
    if errors:
        raise click.ClickException(
            f"some events were rejected; the first error is: {printable(errors[0])}"
        )


def _describe(past: PastEvents, names: dict[str, int]) -> None:
    for note in past.notes:
        click.echo(note)
    if names:
        # They are taken as written, so a second spelling must be seen.
        shown = [f"{name!r} ({count:,})" for name, count in names.items()][:NAMES_SHOWN]
        click.echo(f"Names: {', '.join(shown)}{' and more' if len(names) > len(shown) else ''}.")
    if past.repeated_rows:
        click.echo(
            f"Rows that repeat an earlier row's event and id: {past.repeated_rows:,} (the event "
            "counts once)."
        )
    tell_of_future_rows(past.rows_in_the_future)
    count = past.rows_without_a_time()
    if count:
        click.echo(
            f"Rows with a date but no time: {count:,}. Such same-day events cannot be ordered "
            "before or after an exposure, so those on the day of their unit's exposure will not "
            "count. Export the times too, if you can."
        )


def _summed(replies: Iterable[Any]) -> tuple[int, Counter[str], list[str]]:
    """Give the number of events accepted, the count of each notice, and some of the errors."""
    accepted, notices = 0, Counter[str]()
    errors: list[str] = []
    for reply in replies:
        accepted += reply["accepted"]
        errors = errors or [fault["error"] for fault in reply["rejected"]]
        for notice in reply.get("notices", ()):
            words = f"{notice['field'].partition('.')[2]} {notice['error']}"
            has_room = words in notices or len(notices) < NOTICES_SHOWN
            notices[words if has_room else "other properties were cut or left out"] += 1
    return accepted, notices, errors
