"""A backup and a restore on a small file system that only they can see."""

import os
import subprocess

import pytest

from adapters.postgres.migrate import migrations
from tests.support.backups import fill, opened
from tests.support.servers import BIN, sql
from tests.support.service import environment, run


def on_small_disk(size, disk, script):
    """Run the script in the disk's folder, and return all that it prints."""
    as_user = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
    mount = f'mount -t tmpfs -o size={size},mode=711 small "$0" && cd "$0" || exit; exec 2>&1;'
    env = environment({"PATH": f"{BIN}:{os.environ['PATH']}", "LC_ALL": "C"})
    command = ["unshare", "--mount", *as_user, "sh", "-c", mount + script, disk]
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=200).stdout


@pytest.mark.slow
def test_a_full_disk_is_named_and_leaves_no_part_of_a_backup_or_of_a_database(folder):
    (disk := folder / "disk").mkdir()
    with opened(folder / "data") as url:
        fill(url, max(migrations()))
        wide = "SELECT repeat('x', 1000) FROM generate_series(1, 30000)"
        sql(url, f"CREATE TABLE public.large AS {wide}")
        run("backup", folder / "whole", "--data-dir", folder / "data", check=True)
        script = "echo earlier > file; sortition backup file --data-dir ../data; ls; cat file"
        error, *rest = on_small_disk("64k", disk, script).splitlines()
    assert "No space left on device" in error
    assert rest == ["file", "earlier"]

    script = """
        sortition restore ../whole --data-dir new
        find new -name PG_VERSION
        sortition migrate --data-dir new
    """
    error, start = on_small_disk("60m", disk, script).splitlines()
    assert "pg_restore" in error or "PostgreSQL crashed" in error
    assert "No space left on device" in error
    assert "has not finished" in start
