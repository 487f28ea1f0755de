"""PgBouncer from the system, in front of a test's database."""

import os
import re
import shutil
import subprocess
from contextlib import contextmanager
from urllib.parse import urlsplit

from tests.support.processes import Process, free_port, scratch_folder

BINARY = shutil.which("pgbouncer", path=f"{os.environ['PATH']}:/usr/sbin")
assert BINARY, "these tests need pgbouncer"
_VERSION = subprocess.run([BINARY, "--version"], capture_output=True, text=True).stdout
KNOWS_STATEMENTS = tuple(map(int, re.search(r"(\d+)\.(\d+)", _VERSION).groups())) >= (1, 21)

# The strictest mode that the installed version can serve us in, and one that it cannot.
WORKING = (
    "pool_mode = transaction\nmax_prepared_statements = 200"
    if KNOWS_STATEMENTS
    else "pool_mode = session\nserver_reset_query ="
)
MIXING_UP = "pool_mode = transaction\n" + "max_prepared_statements = 0\n" * KNOWS_STATEMENTS


@contextmanager
def pgbouncer(postgres, database_url, options):
    port, server = free_port(), postgres.embedded.socket_folder
    with scratch_folder() as folder:
        (config := folder / "pgbouncer.ini").write_text(
            f"[databases]\n* = host={server} user=sortition\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {port}\nunix_socket_dir =\n"
            f"auth_type = any\ndefault_pool_size = 80\n{options}\n"
        )
        # It does not run as root, and only the server's own account can reach the socket.
        account = ["-u", server.owner()] if os.geteuid() == 0 else []
        with Process([BINARY, *account, config], port):
            yield f"postgresql://sortition@127.0.0.1:{port}{urlsplit(database_url).path}"
