"""Experiments as code."""

from typing import Any, BinaryIO

import click
import msgspec

from domain.errors import Fault
from domain.experiments.exported import as_exported
from domain.flags.reader import flag_as_exported
from domain.json_values import encode
from domain.measurement.metric import metric_as_exported
from entrypoints.cli.client import Client, ServiceError, segment
from entrypoints.cli.files.experiments_file import ExperimentsFile, read_experiments, write_yaml
from entrypoints.cli.files.text import encoding_option
from entrypoints.cli.printing import printable, printable_lines

_LONGEST_VALUE = 300


@click.command()
@click.argument("file", type=click.File("rb"))
@click.option("--dry-run", is_flag=True, help="Show what would change, and change nothing.")
@click.option(
    "--resume",
    is_flag=True,
    help="Resume a paused experiment if the file says that it is active, and switch a flag on "
    "unless the file says that it is off. Otherwise both stay as they are.",
)
@encoding_option
def apply(file: BinaryIO, dry_run: bool, resume: bool, encoding: str | None) -> None:
    """Create or update experiments, metrics and flags from a file.

    FILE is a YAML or JSON file, or - for standard input. Its definitions are matched by
    name. If the file has any error, nothing is changed.

    \b
    Example:
      sortition apply experiments.yaml --dry-run
    """
    read = read_experiments(file, encoding)
    # A file with faults of its own is still sent as a dry run, so that all are reported at once.
    request: dict[str, Any] = {
        "experiments": read.experiments,
        "dry_run": dry_run or bool(read.faults),
        "resume": resume,
    }
    # A service of an earlier release refuses a list that it does not know, even an empty one.
    request |= {"metrics": read.metrics} if read.metrics else {}
    request |= {"flags": read.flags} if read.flags else {}
    try:
        reply = Client().call("POST", "apply", request)
    except ServiceError as error:
        if error.status == 413:
            raise click.ClickException(
                "the file is too large; split it, or raise SORTITION_MAX_REQUEST_BODY_BYTES"
            ) from None
        if not (error.faults or read.faults):
            raise
        raise _refusal(read, error.faults) from None
    if read.faults:
        raise _refusal(read, [])

    of_metrics = [c | {"name": f"metric {c['name']}"} for c in reply.get("metric_changes", [])]
    of_flags = [c | {"name": f"flag {c['name']}"} for c in reply.get("flag_changes", [])]
    changes = of_metrics + reply["changes"] + of_flags
    for change in changes:
        _show(change)
    counts = [
        sum(c["action"] == action for c in changes)
        for action in ("created", "updated", "unchanged")
    ]
    summary = (
        "Dry run: {} to create, {} to update, {} unchanged."
        if dry_run
        else "{} created, {} updated, {} unchanged."
    )
    click.echo(summary.format(*counts))


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Write JSON instead of YAML.")
def export(as_json: bool) -> None:
    """Print every experiment, metric and flag as YAML or JSON.

    The output is in the format that `sortition apply` reads.

    \b
    Example:
      sortition export > experiments.yaml
    """
    client = Client()
    stored, flags = _every(client, "experiments"), _every_flag(client)
    partial = next((each for each in stored + flags if each.get("ids_hidden_in")), None)
    if partial:
        raise click.ClickException(
            f"{partial['name']} lists unit ids, which are hidden from a viewer; export with an "
            "admin's token"
        )
    metrics = [metric_as_exported(each) for each in client.call("GET", "metrics")["metrics"]]
    document = {"metrics": metrics} if metrics else {}
    document["experiments"] = [as_exported(each) for each in stored]
    if flags:
        document["flags"] = [flag_as_exported(each) for each in flags]
    written = msgspec.json.format(encode(document)) if as_json else write_yaml(document)
    click.echo(printable_lines(written.decode()).encode(), nl=as_json)


def _every(client: Client, kind: str) -> list[dict[str, Any]]:
    """Read every page of the experiments or the flags, archived ones too."""
    page = client.call("GET", f"{kind}?archived=true")
    stored: list[dict[str, Any]] = page[kind]
    while page["next_cursor"]:
        page = client.call("GET", f"{kind}?archived=true&cursor={segment(page['next_cursor'])}")
        stored += page[kind]
    return stored


def _every_flag(client: Client) -> list[dict[str, Any]]:
    try:
        return _every(client, "flags")
    except ServiceError as error:
        if error.status != 404:
            raise
        return []  # A service of an earlier release has no flags.


def _refusal(read: ExperimentsFile, from_service: list[Fault]) -> click.ClickException:
    known = {fault.field for _, fault in read.faults}
    faults = read.faults + [
        (read.line_of(f.field), f) for f in from_service if f.field not in known
    ]
    for line, fault in sorted(faults, key=lambda each: each[0]):
        click.echo(printable(f"{read.name}:{line}: {fault}"), err=True)
    count = "1 error" if len(faults) == 1 else f"{len(faults)} errors"
    return click.ClickException(f"{count} in {read.name}; nothing was changed")


def _show(change: dict[str, Any]) -> None:
    mark, colour = {"created": ("+", "green"), "updated": ("~", "yellow")}.get(
        change["action"], ("=", None)
    )
    note = f" ({change['note']})" if change["note"] else ""
    click.secho(printable(f"{mark} {change['name']}{note}"), fg=colour)
    for each in change["changes"]:
        if change["action"] == "updated":
            _show_difference(each["field"], each["before"], each["after"])
        elif _is_worth_showing(each["field"], each["after"]):
            click.echo(printable(f"    {each['field']}: {_value(each['after'])}"))


def _is_worth_showing(field: str, value: object) -> bool:
    """Say whether a field of a new definition is printed. A flag's false means something."""
    if field in ("default", "enabled") or field.startswith("rules["):
        return True
    return _value(value) not in ("false", "[]", "{}") and not _is_id(field)


def _is_id(field: str) -> bool:
    """New ids are random, and a dry run's would not be those of the real one."""
    return field.rpartition(".")[2] == "id"


def _show_difference(field: str, before: Any, after: Any) -> None:
    if isinstance(before, dict) and isinstance(after, dict):
        for key in before | after:
            _show_difference(f"{field}.{key}", before.get(key), after.get(key))
    elif encode(before) != encode(after):
        click.echo(printable(f"    {field}: {_value(before)} -> {_value(after)}"))


def _value(value: object) -> str:
    text = msgspec.json.format(encode(value), indent=0).decode()
    return text if len(text) <= _LONGEST_VALUE else f"{text[:_LONGEST_VALUE]}..."
