from collections import Counter
from datetime import UTC, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any

import click

from domain import identifiers, values
from domain.analysis.wording import many
from domain.fields import check_field
from domain.json_values import encode
from domain.measurement.events import MAX_METRICS
from entrypoints.cli import new_experiment
from entrypoints.cli.client import Client, ServiceError, segment
from entrypoints.cli.files.headings import heading_key
from entrypoints.cli.files.past_experiment import Layout, PastExperiment
from entrypoints.cli.loading import file_options, send_all, table_of, tell_of_future_rows
from entrypoints.cli.new_experiment import NewExperiment, read_shares
from entrypoints.cli.printing import printable
from entrypoints.cli.results import results
from entrypoints.cli.stored_events import stored_events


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
    help="A column that holds a metric's value, or with --event-column, an event's name. May be "
    "repeated.",
)
@click.option(
    "--event-column",
    metavar="COLUMN",
    help="The column that holds each event's name, in a file that has a row for each event.",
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
@click.option(
    "--create",
    is_flag=True,
    help="Create the experiment, with a metric for each --metric, and print its results. The "
    "first metric is the primary.",
)
@click.option(
    "--shares",
    callback=read_shares,
    metavar="LIST",
    help="With --create, the allocations that were planned, as in a=0.9,b=0.1. Default: even.",
)
@click.option(
    "--control",
    metavar="VARIANT",
    help="With --create, the control. Default: a variant with a name such as control, or else the "
    "first.",
)
@click.option(
    "--lower",
    multiple=True,
    metavar="COLUMN",
    help="With --create, a --metric where less is better. May be repeated.",
)
def import_file(
    experiment: str,
    file: Path,
    metrics: tuple[str, ...],
    create: bool,
    shares: dict[str, Decimal],
    control: str | None,
    lower: tuple[str, ...],
    dry_run: bool,
    encoding: str | None,
    **options: Any,
) -> None:
    """Import an experiment that ran elsewhere from a file.

    EXPERIMENT is the name or id of an existing experiment, or with --create, the name of a new one.
    FILE is CSV, TSV or JSON Lines, and may be compressed with gzip. Each row is an exposure. Each
    metric cell that is true or a non-zero number is a conversion.

    Importing the same rows with the same options again records nothing. An import cannot be undone,
    so try --dry-run first.

    \b
    Example:
      sortition import checkout past.csv --create --unit user_id \\
        --variant group --metric purchased --time exposed_at --dry-run
    """
    if create:
        check_field("EXPERIMENT", identifiers.experiment_name, experiment)
    elif shares or control is not None or lower:
        raise click.UsageError("--shares, --control and --lower need --create")
    client, path = Client(), f"experiments/{segment(experiment)}"
    stored = _stored(client, path, must_exist=not create)
    variants, known = list(shares), []
    if stored:
        known = [m["metric"] for m in client.call("GET", f"{path}/ingestion")["conversion_counts"]]
    if stored and not create:
        _check_importable(stored, dated=bool(options["time"]))
        variants = [variant["name"] for variant in stored["variants"]]
    layout = Layout(metrics=_metric_names(known, metrics), **options)
    wanted = NewExperiment(experiment, layout.metrics, lower, shares, control)
    with table_of(file, encoding, layout.columns) as table:
        past = PastExperiment(table, layout, variants)
    _describe(past, layout)

    if create:
        document = wanted.document(past)
        new_experiment.create(client, document, bool(stored), dry_run)
        variants = [variant["name"] for variant in document["experiments"][0]["variants"]]
        state = "exists already" if stored else "would be created" if dry_run else "was created"
        for line in (f"The experiment {experiment} {state}.", *new_experiment.in_words(document)):
            click.echo(printable(line))
        _tell_of_tracked_events(client, layout)

    if dry_run:
        for kind, events, total in (
            ("Exposures", past.exposures(variants), past.exposure_count),
            ("Conversions", past.conversions(first_only=True), past.conversion_count),
        ):
            first = printable(encode(next(events, None)).decode())
            click.echo(f"{kind}: {total:,} to send. The first: {first}")
        click.echo("Dry run: nothing was sent.")
        return
    _send(client, path, past, variants, may_not_fit=len({*known, *layout.metrics}) > MAX_METRICS)
    if create:
        others = (
            client.call("GET", f"{path}/ingestion")["conversions_total"] - past.conversion_count
        )
        if others > 0:
            click.echo(
                f"Warning: the results also count {many(others, 'conversion')} "
                "from another file, or from this one with other options. To judge this file "
                "alone, import it under another name."
            )
        click.echo()
        click.get_current_context().invoke(results, experiment=experiment)
    else:
        click.echo(f"To see the results, run: sortition results {experiment}")


def _describe(past: PastExperiment, layout: Layout) -> None:
    for note in past.notes:
        click.echo(note)
    fate = "dropped" if layout.distinct else "each counts again, unless you give --distinct"
    for what, count, note in (
        ("Identical rows", past.identical_rows, fate),
        ("Units in several variants", past.units_in_several_variants, "counted in the first"),
    ):
        click.echo(f"{what}: {count:,}" + (f" ({note})." if count else "."))
    tell_of_future_rows(past.rows_in_the_future)


def _tell_of_tracked_events(client: Client, layout: Layout) -> None:
    for name in stored_events(client, layout.metrics) or ():
        click.echo(
            printable(
                f"Warning: the service also has tracked events named {name!r}. Those that follow "
                "a unit's exposure count in its metric, as well as the file's rows."
            )
        )


def _send(
    client: Client, path: str, past: PastExperiment, variants: list[str], may_not_fit: bool
) -> None:
    """Send the rows. With `may_not_fit`, the experiment may have no room for the metrics' names."""
    sent_first = 0
    if may_not_fit:
        # Some of those names may be devices', which have their own room. Only the service knows.
        body = {"conversions": [*past.conversions(first_only=True)]}
        sent_first = client.call_until_taken(f"{path}/conversions", body)["recorded"]

    for kind, events, total, earlier in (
        ("exposures", past.exposures(variants), past.exposure_count, 0),
        ("conversions", past.conversions(), past.conversion_count, sent_first),
    ):
        counts = Counter(recorded=earlier, deduplicated=-earlier)
        for answer in send_all(client, f"{path}/{kind}", kind, events, total):
            counts.update(answer)
        click.echo(
            f"{kind.capitalize()}: {counts['received']:,} sent, {counts['recorded']:,} recorded, "
            f"{counts['deduplicated']:,} already there."
        )


def _stored(client: Client, path: str, must_exist: bool) -> Any:
    try:
        return client.call("GET", path)
    except ServiceError as error:
        if error.status != 404:
            raise
        if must_exist:
            raise click.ClickException(
                f"{error}; give --create, or create it first, with `sortition apply`"
            ) from None
        return None


def _check_importable(stored: dict[str, Any], dated: bool) -> None:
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


def _metric_names(known: list[str], columns: tuple[str, ...]) -> list[str]:
    """Headers are read in any case, so a metric that is there already keeps its spelling."""
    given = [check_field("--metric", identifiers.label, column.strip()) for column in columns]
    spellings = {heading_key(name): name for name in reversed(known + given)}
    names = list(dict.fromkeys(n if n in known else spellings[heading_key(n)] for n in given))
    if len(names) > MAX_METRICS:
        raise click.ClickException(f"an experiment can have at most {MAX_METRICS} metrics")
    return names
