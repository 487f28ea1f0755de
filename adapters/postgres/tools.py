"""Running the client programs that come with the embedded PostgreSQL, such as pg_dump."""

import subprocess
from typing import IO

from adapters.postgres.data_folder import packaged_binaries
from adapters.postgres.embedded import USER, EmbeddedPostgres
from domain.errors import Unavailable


def run_tool(
    name: str,
    *options: str,
    server: EmbeddedPostgres | None = None,
    stdin: IO[bytes] | None = None,
    stdout: IO[bytes] | None = None,
) -> bytes:
    """Run a program to its end, and return what it printed unless that went to `stdout`.

    It gets none of our environment, so that PG* variables meant for another server have no say.
    """
    env = {"LC_ALL": "C"}
    if server:
        env |= {"PGHOST": str(server.socket_folder), "PGUSER": USER, "PGDATABASE": "postgres"}
    done = subprocess.run(
        [packaged_binaries() / name, *options],
        stdin=stdin or subprocess.DEVNULL,
        stdout=stdout or subprocess.PIPE,
        stderr=subprocess.PIPE,
        env=env,
        check=False,
    )
    if done.returncode:
        # The later lines may quote rows, which are users' data.
        lines = done.stderr.decode(errors="replace").splitlines()
        errors = [line for line in lines if "error:" in line.lower()]
        raise Unavailable(errors[0] if errors else f"{name} ended with status {done.returncode}")
    return done.stdout or b""
