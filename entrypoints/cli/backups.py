"""The commands that back up and restore the embedded database."""

import os
import signal
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import click

from domain.errors import Misconfigured, SortitionError
from entrypoints.bootstrap.settings import PREFIX
from entrypoints.cli.embedded_folder import data_dir_option, embedded_folder
from entrypoints.cli.printing import printable

_KEPT_IN_SLOT = {
    "store": "Experiments and assignments",
    "events": "Tracked events",
    "graph": "Purchases",
    "queue": "Queued backfills",
}
_file = click.argument("file", type=click.Path(dir_okay=False, path_type=Path))
_demo = click.option("--demo", is_flag=True, help="Use the demo's folder.")


@click.command()
@_file
@data_dir_option
@_demo
def backup(file: Path, data_dir: str | None, demo: bool) -> None:
    """Write a backup of the embedded database to FILE. The service may keep running."""
    from adapters.postgres.backup import back_up

    folder = embedded_folder(data_dir, demo)
    with _attempt(f"cannot back up {folder} to {file}"):
        if str(file) == "-":
            raise Misconfigured("a backup cannot go to standard output; name a file")
        notes = _check_settings(is_demo=demo and not data_dir, own_tool="pg_dump")
        back_up(folder, file)
    click.echo(printable(f"The database in {folder} is backed up to {file}."))
    for note in notes:
        click.echo(note, err=True)


@click.command()
@_file
@data_dir_option
@_demo
def restore(file: Path, data_dir: str | None, demo: bool) -> None:
    """Fill a new or empty data folder from FILE, which `sortition backup` wrote."""
    from adapters.postgres.migrate import migrations
    from adapters.postgres.restore import restore as restore_folder

    folder = embedded_folder(data_dir, demo)
    with _attempt(f"cannot restore {file} into {folder}"):
        notes = _check_settings(is_demo=demo and not data_dir, own_tool="pg_dump and pg_restore")
        version = restore_folder(file, folder)
    click.echo(printable(f"The database in {folder} is restored from {file}."))
    if version < max(migrations()):
        click.echo(f"It is at schema version {version}, and the next start will migrate it.")
    for note in notes:
        click.echo(note, err=True)


def _check_settings(*, is_demo: bool, own_tool: str) -> list[str]:
    """Refuse an external database, and return a note on each kind of data that a backup lacks."""
    from entrypoints.bootstrap import plugins

    if is_demo:  # The demo ignores the addresses of other servers.
        return []
    # This holds even with --data-dir, because the service too would then ignore the folder.
    if os.environ.get(f"{PREFIX}DATABASE_URL", "").strip():
        raise Misconfigured(
            f"this command is for the embedded database, and {PREFIX}DATABASE_URL is set; "
            f"use {own_tool} for that database, or unset it"
        )
    chosen = plugins.choose(os.environ)
    return [
        f"{data} are kept by the {chosen[slot]} adapter, so they are not in the backup."
        for slot, data in _KEPT_IN_SLOT.items()
        if chosen[slot] not in ("postgres", plugins.NONE)
    ]


@contextmanager
def _attempt(failure: str) -> Iterator[None]:
    """Explain any error, and let a request to stop clean up as Ctrl-C does."""
    for number in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(number) != signal.SIG_IGN:  # It is ignored under nohup.
            signal.signal(number, signal.default_int_handler)
    try:
        yield
    except (SortitionError, OSError) as error:
        cause = error.strerror if isinstance(error, OSError) else error
        if isinstance(error, FileNotFoundError) and error.filename:
            missing = Path(error.filename)
            cause = f"{missing if missing.parent.exists() else missing.parent} does not exist"
        raise click.ClickException(printable(f"{failure}: {cause}")) from None
