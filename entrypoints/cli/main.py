"""The `sortition` command."""

import gc
from typing import Any

import click

from domain.errors import SortitionError
from entrypoints.cli import (
    assigning,
    backups,
    enrollment,
    experiments,
    importing,
    people,
    planning,
    raw_data,
    results,
    running,
    tracking,
)
from entrypoints.cli.printing import printable_lines
from entrypoints.version import VERSION


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except SortitionError as error:
            raise click.ClickException(printable_lines(str(error))) from None


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    commands=[
        running.serve,
        running.worker,
        running.consume,
        running.migrate,
        running.copy_events,
        running.adapters,
        backups.backup,
        backups.restore,
        experiments.apply,
        experiments.export,
        assigning.assign,
        importing.import_file,
        tracking.track,
        planning.plan,
        results.results,
        raw_data.download,
        raw_data.sql,
        people.erase,
        enrollment.enrollment,
    ],
)
@click.version_option(VERSION)
def main() -> None:
    """Sortition assigns variants, enrolls users, and counts events exactly once.

    All but serve, worker, consume, migrate, copy-events, adapters, backup, restore and sql call
    the service at SORTITION_URL (default http://127.0.0.1:8000), with the admin token in
    SORTITION_TOKEN.
    """
    # By default the collector walks what is being imported, a large file's rows, or the objects of
    # all requests in flight, many times over.
    gc.set_threshold(20_000)
