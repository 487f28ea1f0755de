from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import click

from domain import identifiers, values
from domain.fields import check_field
from domain.json_values import encode
from domain.measurement.events import MAX_METRICS
from entrypoints.cli.client import Client, ServiceError, segment
from entrypoints.cli.files.past_experiment import Layout, PastExperiment
from entrypoints.cli.files.table import heading_key
from entrypoints.cli.loading import file_options, send_all, table_of, tell_of_future_rows
from entrypoints.cli.printing import printable


def _renamed(_context: click.Context, _option: click.Parameter, pairs: list[str]) -> dict[str, str]:
    names: dict[str, str] = {}
    for pair in pairs:
        written, is_pair, name = (part.strip() for part in pair.partition("="))
        if not is_pair or names.setdefault(written, name) != name:
            raise click.BadParameter(f"{pair!r} must be like 0=control, once for each value")
    return names


@click.command("import")
@click.argument("experiment")
@file_options
@click.option(
    "--variant", required=True, metavar="COLUMN", help="The column that holds the variant's name."
)
@click.option(
    "--metric",
    "metrics",
    multiple=True,
    metavar="COLUMN",
    help="A column that holds a metric's value. May be repeated.",
)
@click.option(
    "--time",
    metavar="COLUMN",
    help="The column that holds the time of the exposure. Default: the time of the import.",
)
@click.option(
    "--map",
    "variant_names",
    multiple=True,
    callback=_renamed,
    metavar="VALUE=VARIANT",
    help="Map a value in the variant column to a variant's name, as in 0=control. May be repeated.",
)
@click.option("--distinct", is_flag=True, help="Drop rows that are identical to an earlier one.")
def import_file(
    experiment: str,
    file: Path,
    metrics: tuple[str, ...],
    dry_run: bool,
    encoding: str | None,
    **options: Any,
) -> None:
    """Import an experiment that ran elsewhere from a file.

    EXPERIMENT is the name or id of an existing experiment, and FILE is a CSV or TSV file. Each row
    is an exposure. Each metric cell that is true or a non-zero number is a conversion.

    Importing the same rows with the same options again records nothing. An import cannot be undone,
    so try --dry-run first.

    \b
    Example:
      sortition import checkout past.csv --unit user_id --variant group \\
        --metric purchased --time exposed_at --dry-run
    """
    client, path = Client(), f"experiments/{segment(experiment)}"
    variants = _variants_if_importable(client, path, dated=bool(options["time"]))
    known = [m["metric"] for m in client.call("GET", f"{path}/ingestion")["conversion_counts"]]
    layout = Layout(metrics=_metric_names(known, metrics), **options)
    with table_of(file, encoding, layout.columns) as table:
        past = PastExperiment(table, layout, variants)

    fate = "dropped" if layout.distinct else "each counts again, unless you give --distinct"
    for what, count, note in (
        ("Identical rows", past.identical_rows, fate),
        ("Units in several variants", past.units_in_several_variants, "counted in the first"),
    ):
        click.echo(f"{what}: {count:,}" + (f" ({note})." if count else "."))
    tell_of_future_rows(past.times)

    sent_first = 0
    if len({*known, *layout.metrics}) > MAX_METRICS and not dry_run:
        # Some of those names may be devices', which have their own room. Only the service knows.
        one_of_each = {event["metric"]: event for event in past.conversions()}
        body = {"conversions": [*one_of_each.values()]}
        sent_first = client.call_until_taken(f"{path}/conversions", body)["recorded"]

    for kind, events, total in (
        ("exposures", past.exposures(), len(past.units)),
        ("conversions", past.conversions(), past.conversion_count),
    ):
        if dry_run:
            first = printable(encode(next(events, None)).decode())
            click.echo(f"{kind.capitalize()}: {total:,} to send. The first: {first}")
            continue
        earlier = sent_first if kind == "conversions" else 0
        counts = Counter(recorded=earlier, deduplicated=-earlier)
        for answer in send_all(client, f"{path}/{kind}", kind, events, total):
            counts.update(answer)
        click.echo(
            f"{kind.capitalize()}: {counts['received']:,} sent, {counts['recorded']:,} recorded, "
            f"{counts['deduplicated']:,} already there."
        )
    click.echo(
        "Dry run: nothing was sent."
        if dry_run
        else f"To see the results, run: sortition results {experiment}"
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
        raise click.ClickException(
            "a draft does not accept exposures or conversions; set the experiment's status to "
            "active"
        )
    ends = [values.instant(stored[key]) for key in ("end_at", "completed_at") if stored[key]]
    if not dated and ends and min(ends) < datetime.now(UTC):
        raise click.ClickException(
            f"the experiment ended at {values.rfc3339(min(ends))}, and rows without a time would "
            "be dated now and would not count in its results; give --time"
        )
    if not dated and stored["start_at"] and values.instant(stored["start_at"]) > datetime.now(UTC):
        raise click.ClickException(
            f"the experiment starts at {stored['start_at']}, and rows without a time would "
            "be dated now and would not count in its results; give --time"
        )
    return [variant["name"] for variant in stored["variants"]]


def _metric_names(known: list[str], columns: tuple[str, ...]) -> list[str]:
    """Headers are read in any case, so a metric that is there already keeps its spelling."""
    given = [check_field("--metric", identifiers.label, column.strip()) for column in columns]
    spellings = {heading_key(name): name for name in reversed(known + given)}
    names = list(dict.fromkeys(n if n in known else spellings[heading_key(n)] for n in given))
    if len(names) > MAX_METRICS:
        raise click.ClickException(f"an experiment can have at most {MAX_METRICS} metrics")
    return names
