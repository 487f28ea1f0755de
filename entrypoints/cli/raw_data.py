import csv
import io
import os
import signal
import subprocess
import sys
from pathlib import Path

import click

from entrypoints.bootstrap.settings import PREFIX
from entrypoints.cli.client import Client, segment
from entrypoints.cli.embedded_folder import data_dir_option, embedded_folder
from entrypoints.cli.printing import printable
from entrypoints.cli.whole_file import write_whole


@click.command()
@click.argument("experiment")
@click.option(
    "-o",
    "--output",
    type=click.Path(dir_okay=False, path_type=Path),
    help="Write to this file instead of standard output.",
)
def download(experiment: str, output: Path | None) -> None:
    """Download an experiment's data as CSV, one row per unit.

    EXPERIMENT is the experiment's name or id.

    \b
    Example:
      sortition download checkout -o checkout.csv
    """
    chunks = Client().stream(f"experiments/{segment(experiment)}/units.csv")
    if output is None and sys.stdout.isatty():
        rows = csv.reader(io.StringIO(b"".join(chunks).decode(), newline=""))
        csv.writer(sys.stdout, lineterminator="\n").writerows(map(printable, row) for row in rows)
        return
    if output is None:
        sys.stdout.buffer.writelines(chunks)
        return
    write_whole(output, chunks)


@click.command(context_settings={"ignore_unknown_options": True})
@data_dir_option
@click.option("--demo", is_flag=True, help="Open the demo's database.")
@click.option("--write", is_flag=True, help="Allow statements that change data.")
@click.argument("psql_options", nargs=-1, type=click.UNPROCESSED)
def sql(data_dir: str | None, demo: bool, write: bool, psql_options: tuple[str, ...]) -> None:
    """Open psql on the embedded database.

    The session is read-only unless you give --write. PSQL_OPTIONS, such as -c, are passed to psql.

    \b
    Example:
      sortition sql -c 'SELECT count(*) FROM exp.experiments'
    """
    from adapters.postgres.embedded import USER, EmbeddedPostgres

    if not (data_dir or demo) and os.environ.get(f"{PREFIX}DATABASE_URL"):
        raise click.ClickException(
            f"{PREFIX}DATABASE_URL is set, and this command opens only the embedded database; "
            "connect to that URL with your own psql"
        )
    folder = embedded_folder(data_dir, demo)
    if not os.path.exists(folder / "postgres"):
        raise click.ClickException(f"there is no database in {folder}; give --data-dir or --demo")

    server = EmbeddedPostgres(folder)
    try:
        server.ensure_running()
        env = {name: value for name, value in os.environ.items() if not name.startswith("PG")}
        env |= {"PGHOST": str(server.socket_folder), "PGUSER": USER, "PGDATABASE": "postgres"}
        env |= {"PGOPTIONS": f"-c default_transaction_read_only={not write}", "PGTZ": "UTC"}
        with subprocess.Popen([server.folder.binaries() / "psql", *psql_options], env=env) as psql:
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the query.
            status = psql.wait()
    finally:
        server.leave()
    sys.exit(status)
