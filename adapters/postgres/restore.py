"""Filling an empty data folder from a backup.

The database is built by a server of its own in a subfolder, and one rename puts it in place. So the
data folder never has a part of it. While only the subfolder is there, no process starts on the data
folder, because it would otherwise create an empty database in place of the one that is expected.
"""

import shutil
from fnmatch import fnmatch
from pathlib import Path
from typing import IO

from adapters.postgres import backup_file
from adapters.postgres.data_folder import DataFolder, sync_folder
from adapters.postgres.embedded import EmbeddedPostgres
from adapters.postgres.migrate import migrations
from adapters.postgres.tools import run_tool
from domain.errors import BadData, Misconfigured, Unavailable

# These come with a new volume or home folder, or are left by a start or a restore that failed.
_NOT_DATA = (".*", "lost+found", "*.lock", "*.partial", "postgres.log", "binaries-*")


def restore(source: Path, data_dir: Path) -> int:
    """Check the folder and the file before changing anything, and return the schema's version."""
    _refuse_data(data_dir, source)
    if source.exists() and not source.is_file():
        raise BadData("the backup must be a regular file, because it is read more than once")
    with source.open("rb", buffering=0) as file:
        backup_file.verify(file)
        version, known = backup_file.schema_version(file), max(migrations())
        if version > known:
            raise BadData(
                f"the backup is at schema version {version}, newer than version {known} that this "
                "Sortition knows; upgrade Sortition"
            )
        target = EmbeddedPostgres(data_dir)
        try:
            with target.kept_from_starting():
                _refuse_data(data_dir, source)  # A service may have started since the first look.
                _fill(target.folder, file)
        finally:
            target.leave()
    return version


def _refuse_data(data_dir: Path, source: Path) -> None:
    for entry in sorted(data_dir.iterdir()) if data_dir.exists() else ():
        is_backup = entry.resolve() == source.resolve()
        if not is_backup and not any(fnmatch(entry.name, pattern) for pattern in _NOT_DATA):
            found = "a database" if (data_dir / "postgres").exists() else entry.name
            raise Misconfigured(
                f"the folder already holds {found}; give a --data-dir that is new or empty"
            )


def _fill(folder: DataFolder, file: IO[bytes]) -> None:
    server = EmbeddedPostgres(folder.restoring)
    try:
        _discard_database(server)  # A restore that was killed leaves its server running.
        server.folder.log.unlink(missing_ok=True)
        server.ensure_running()
        _load(server, file)
    except BaseException:
        _discard_database(server)
        raise
    finally:
        server.leave()
    server.halt()  # If the orderly stop was too slow, the next start replays the server's log.
    server.folder.cluster.rename(folder.cluster)
    sync_folder(folder.path)
    shutil.rmtree(folder.restoring)


def _load(server: EmbeddedPostgres, file: IO[bytes]) -> None:
    file.seek(0)
    # Roles are not in the archive, so what was granted to them cannot be restored.
    options = ["--dbname=postgres", "--exit-on-error", "--no-owner", "--no-privileges"]
    try:
        run_tool("pg_restore", *options, server=server, stdin=file)
        # The archive has no statistics for the planner, so the first queries would be slow.
        run_tool("vacuumdb", "--analyze-only", server=server)
    except Unavailable as error:
        # When the server crashes, as a full disk can make it, only its log has the cause.
        _, has_crashed, cause = server.last_words().partition("PANIC:")
        if has_crashed:
            raise Unavailable(f"PostgreSQL crashed: {cause.strip()}") from error
        raise


def _discard_database(server: EmbeddedPostgres) -> None:
    server.halt()
    if server.folder.cluster.exists():
        shutil.rmtree(server.folder.cluster)
