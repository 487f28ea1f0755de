from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime, tzinfo
from itertools import islice
from pathlib import Path
from typing import Any
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError

import click
from rich.console import Console
from rich.progress import Progress

from domain import identifiers, values
from domain.fields import check_field
from domain.json_values import encode
from domain.measurement.events import MAX_METRICS
from entrypoints.cli.client import Client, ServiceError, segment
from entrypoints.cli.files.cells import DATE_ORDERS, DECIMAL_MARKS
from entrypoints.cli.files.past_experiment import Layout, PastExperiment
from entrypoints.cli.files.table import Table, heading_key
from entrypoints.cli.files.text import encoding_option, open_text

BATCH_SIZE = 5000


def _zone(_context: click.Context, _option: click.Parameter, name: str | None) -> tzinfo:
    try:
        return ZoneInfo(name) if name else UTC
    except (ZoneInfoNotFoundError, ValueError, OSError):
        raise click.BadParameter(f"{name!r} is not a time zone such as Europe/Oslo") from None


def _renamed(_context: click.Context, _option: click.Parameter, pairs: list[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for pair in pairs:
        written, is_pair, name = (part.strip() for part in pair.partition("="))
        if not is_pair or names.setdefault(written, name) != name:
            raise click.BadParameter(f"{pair!r} must be like 0=control, once for each value")
    return names


@click.command("import")
@click.argument("experiment")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--unit", required=True, metavar="COLUMN", help="The unit's id.")
@click.option("--variant", required=True, metavar="COLUMN", help="The variant's name.")
@click.option("--metric", "metrics", multiple=True, metavar="COLUMN", help="May be repeated.")
@click.option("--time", metavar="COLUMN", help="When the unit was exposed. Default: now.")
@click.option("--timezone", "zone", callback=_zone, help="For times with none. Default: UTC.")
@click.option("--decimal", type=click.Choice(DECIMAL_MARKS), help="Settles numbers like 1,234.")
@click.option("--date-order", type=click.Choice(DATE_ORDERS), help="Settles dates like 03/04/2026.")
@click.option(
    "--map",
    "variant_names",
    multiple=True,
    callback=_renamed,
    metavar="VALUE=VARIANT",
    help="What the file calls a variant, as in 0=control. May be repeated.",
)
@click.option("--distinct", is_flag=True, help="Drop rows that are identical to an earlier one.")
@click.option("--exact-ids", is_flag=True, help="Take ids like 1.2E+11 or 116.0 as they are.")
@click.option(
    "--dry-run", is_flag=True, help="Check the file, show how it is read, and send nothing."
)
@encoding_option
def import_file(
    experiment: str,
    file: Path,
    metrics: tuple[str, ...],
    dry_run: bool,
    encoding: str | None,
    **options: Any,
) -> None:
    """Load an experiment that ran elsewhere from a CSV or TSV file.

    Each row is an exposure. Each metric cell that is true or a non-zero number is a conversion.
    Importing the same rows with the same options again records nothing. An import cannot be
    undone, so try --dry-run first.
    """
    client, path = Client(), f"experiments/{segment(experiment)}"
    variants = _variants_if_importable(client, path, dated=bool(options["time"]))
    known = [m["metric"] for m in client.call("GET", f"{path}/ingestion")["conversion_counts"]]
    layout = Layout(metrics=_metric_names(known, metrics), **options)
    if not file.is_file():
        raise click.ClickException(
            f"{file} is read more than once, so it must be a file, not a pipe"
        )
    with file.open("rb") as binary, open_text(binary, str(file), encoding) as text:
        past = PastExperiment(Table(text, str(file), layout.columns), layout, variants)

    fate = "dropped" if layout.distinct else "each counts again, unless you give --distinct"
    for what, count, note in (
        ("Identical rows", past.identical_rows, fate),
        ("Units in several variants", past.units_in_several_variants, "counted in the first"),
    ):
        click.echo(f"{what}: {count:,}" + (f" ({note})." if count else "."))

    sent_first = 0
    if len({*known, *layout.metrics}) > MAX_METRICS and not dry_run:
        # Some of those names may be devices', which have their own room. Only the service knows.
        one_of_each = {event["metric"]: event for event in past.conversions()}
        body = {"conversions": [*one_of_each.values()]}
        sent_first = client.call_until_taken(f"{path}/conversions", body)["recorded"]

    console = Console(stderr=True)
    for kind, events, total in (
        ("exposures", past.exposures(), len(past.units)),
        ("conversions", past.conversions(), past.conversion_count),
    ):
        if dry_run:
            first = encode(next(events, None)).decode()
            click.echo(f"{kind.capitalize()}: {total:,} to send. The first: {first}")
            continue
        earlier = sent_first if kind == "conversions" else 0
        counts = Counter(recorded=earlier, deduplicated=-earlier)
        with Progress(console=console, transient=True, disable=not console.is_terminal) as progress:
            bar = progress.add_task(f"Sending {kind}", total=total)
            while batch := list(islice(events, BATCH_SIZE)):
                for answer in _send(client, f"{path}/{kind}", kind, batch):
                    counts.update(answer)
                progress.advance(bar, len(batch))
        click.echo(
            f"{kind.capitalize()}: {counts['received']:,} sent, {counts['recorded']:,} recorded, "
            f"{counts['deduplicated']:,} already there."
        )
    click.echo(
        "Dry run: nothing was sent." if dry_run else f"See who won: sortition results {experiment}"
    )


def _variants_if_importable(client: Client, path: str, dated: bool) -> list[str]:
    try:
        stored = client.call("GET", path)
    except ServiceError as error:
        if error.status == 404:
            raise click.ClickException(
                f"{error}; create it first, with `sortition apply`"
            ) from None
        raise
    if stored["status"] == "draft":
        raise click.ClickException("a draft takes no events; set the experiment's status to active")
    ends = [values.instant(stored[key]) for key in ("end_at", "completed_at") if stored[key]]
    if not dated and ends and min(ends) < datetime.now(UTC):
        raise click.ClickException(
            f"the experiment ended at {values.rfc3339(min(ends))}, and rows without a time would "
            "be dated now and left out of its results; give --time"
        )
    if not dated and stored["start_at"] and values.instant(stored["start_at"]) > datetime.now(UTC):
        raise click.ClickException(
            f"the experiment starts at {stored['start_at']}, and rows without a time would "
            "be dated now and left out of its results; give --time"
        )
    return [variant["name"] for variant in stored["variants"]]


def _metric_names(known: list[str], columns: tuple[str, ...]) -> list[str]:
    """Headers are read in any case, so a metric that is there already keeps its spelling."""
    given = [check_field("--metric", identifiers.label, column.strip()) for column in columns]
    spellings = {heading_key(name): name for name in reversed(known + given)}
    names = list(dict.fromkeys(spellings[heading_key(name)] for name in given))
    if len(names) > MAX_METRICS:
        raise click.ClickException(f"an experiment can have at most {MAX_METRICS} metrics")
    return names


def _send(client: Client, path: str, kind: str, batch: list[Any]) -> Iterator[dict[str, int]]:
    try:
        yield client.call_until_taken(path, {kind: batch})
    except ServiceError as error:
        if error.status != 413 or len(batch) == 1:
            raise click.ClickException(
                f"{error}. Importing again is safe: nothing counts twice"
            ) from None
        for half in (batch[: len(batch) // 2], batch[len(batch) // 2 :]):
            yield from _send(client, path, kind, half)
