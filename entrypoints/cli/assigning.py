"""`sortition assign`, which gives the units in a file their variants."""

import codecs
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Any

import click

from domain import identifiers
from domain.analysis.wording import many
from domain.fields import check_field
from entrypoints.cli.client import Client
from entrypoints.cli.files.cells import unit_of
from entrypoints.cli.files.rows import Rows
from entrypoints.cli.files.text import encoding_option
from entrypoints.cli.loading import BATCH_SIZE, csv_table_of
from entrypoints.cli.printing import printable
from entrypoints.cli.whole_file import write_whole
from entrypoints.csv_text import as_cell_text

# These reasons hold for every unit, and mean that the command was given the wrong name or type.
_MISTAKES = {
    "not_found": "there is no experiment with that name",
    "unit_type_mismatch": "the experiment has another unit type; give that with --unit-type",
}


@click.command()
@click.argument("experiment")
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option("--unit", required=True, metavar="COLUMN", help="The column with each unit's id.")
@click.option(
    "--attribute",
    "attributes",
    multiple=True,
    metavar="COLUMN",
    help="A column that the experiment's targeting reads. You can repeat this option.",
)
@click.option("--unit-type", default="user", show_default=True, help="The experiment's unit type.")
@click.option("--column", default="variant", show_default=True, help="The new column's heading.")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write this file, and leave FILE as it is.",
)
@click.option("--exact-ids", is_flag=True, help="Take ids like 1.2E+11 or 116.0 as they are.")
@encoding_option
def assign(
    experiment: str,
    file: Path,
    unit: str,
    attributes: tuple[str, ...],
    unit_type: str,
    column: str,
    output: Path | None,
    exact_ids: bool,
    encoding: str | None,
) -> None:
    """Give each unit in a CSV file its variant, and write the file back with a variant column.

    The cell stays empty for a unit that gets no variant. No exposure is recorded, so send those
    when the units meet their variants. Running it again gives the same variants.
    """
    check_field("EXPERIMENT", identifiers.experiment_name, experiment)
    check_field("--unit-type", identifiers.word, unit_type)
    check_field("--column", identifiers.label, column)
    if output and output.exists() and not output.is_file():
        raise click.ClickException(f"{output} is not a regular file, so it cannot be replaced")
    with csv_table_of(file, encoding, [unit, *attributes]) as table:
        table.check_can_be_extended()
        if table.has_column(column):
            raise click.ClickException(
                f"{file} already has a column {column!r}; name the new one with --column"
            )
        readers: list[Callable[[str], str]] = [
            partial(unit_of, exact=exact_ids),
            *[str] * len(attributes),
        ]
        rows = Rows(table)
        cells = [values for _, values, _ in rows.read(readers)]
        rows.check(len(cells))

        units = [
            {
                "unit_id": unit_id,
                "unit_type": unit_type,
                "context": {k: v for k, v in zip(attributes, values, strict=True) if v},
            }
            for unit_id, *values in cells
        ]
        variants, outcomes = _variants(Client(), experiment, units)
        counts = ", ".join(f"{count:,} {outcome}" for outcome, count in sorted(outcomes.items()))
        if not any(variants):
            raise click.ClickException(f"no unit got a variant, so nothing was written: {counts}")
        lines = table.with_column(column, map(as_cell_text, variants))
        _write(output or file, lines, table.encoding)

    click.echo(printable(f"Wrote {output or file} with {many(len(variants), 'row')}: {counts}."))


def _variants(client: Client, experiment: str, units: list[Any]) -> tuple[list[str], Counter[str]]:
    """Return each unit's variant, or "" if it has none, and how many units had each outcome."""
    variants: list[str] = []
    outcomes: Counter[str] = Counter()
    for start in range(0, len(units), BATCH_SIZE):
        for answer in _answers(client, experiment, units[start : start + BATCH_SIZE]):
            if answer["assignments"]:
                variants.append(answer["assignments"][0]["variant_name"])
                outcomes[f"in {variants[-1]}"] += 1
                continue
            reason = answer["skipped_experiments"][0]["reason"]
            if reason in _MISTAKES:
                raise click.ClickException(f"{experiment}: {_MISTAKES[reason]}")
            variants.append("")
            outcomes[f"with no variant ({reason})"] += 1
    return variants, outcomes


def _answers(client: Client, experiment: str, units: list[Any]) -> Iterator[Any]:
    for reply in client.send_batch(
        "assignments/batch", "units", units, requested_experiments=[experiment]
    ):
        yield from reply["units"]


def _write(path: Path, lines: Iterable[str], encoding: str) -> None:
    try:
        write_whole(path, codecs.iterencode(lines, encoding))
    except UnicodeEncodeError:
        raise click.ClickException(
            f"a variant's name cannot be written in {encoding}; save the file as UTF-8"
        ) from None
