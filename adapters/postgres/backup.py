"""Taking a backup of the embedded database, whether or not the service is running."""

import os
import tempfile
from pathlib import Path
from typing import IO

from adapters.postgres import backup_file
from adapters.postgres.data_folder import sync_folder
from adapters.postgres.embedded import EmbeddedPostgres
from adapters.postgres.tools import run_tool
from domain.errors import Misconfigured


def back_up(data_dir: Path, target: Path) -> None:
    """Write the backup under another name, so that it replaces `target` only once it is whole."""
    if not (data_dir / "postgres").exists():
        raise Misconfigured("there is no database in that folder; check --data-dir, or give --demo")
    if target.exists() and not target.is_file():
        raise Misconfigured("a backup can replace only a regular file")
    target = target.resolve()
    # mkstemp makes a file that only its owner can read.
    descriptor, partial = tempfile.mkstemp(".partial", f"{target.name}.", target.parent)
    try:
        with open(descriptor, "r+b", buffering=0) as file:
            _dump(data_dir, file)
            backup_file.schema_version(file)  # A restore would refuse a file that has none.
            backup_file.append_checksum(file)
            os.fsync(descriptor)
        os.replace(partial, target)
        sync_folder(target.parent)
    finally:
        Path(partial).unlink(missing_ok=True)


def _dump(data_dir: Path, file: IO[bytes]) -> None:
    """Dump one snapshot. pg_dump blocks no reads or writes, and turns its own time-outs off."""
    server = EmbeddedPostgres(data_dir)
    try:
        server.ensure_running()
        run_tool("pg_dump", "--format=custom", server=server, stdout=file)
    finally:
        server.leave()
