"""Which data folder is meant by a command that opens the embedded database itself."""

import os
from pathlib import Path

import click

from entrypoints.bootstrap.settings import PREFIX

data_dir_option = click.option(
    "--data-dir", type=click.Path(file_okay=False), help="The folder of the embedded PostgreSQL."
)


def embedded_folder(data_dir: str | None, demo: bool) -> Path:
    """Choose by --data-dir, then by --demo, then by the setting, and otherwise the default."""
    from adapters.postgres.data_folder import default_data_dir

    usual = default_data_dir(for_demo=True) if demo else os.environ.get(f"{PREFIX}DATA_DIR")
    return Path(data_dir or usual or default_data_dir()).expanduser()
