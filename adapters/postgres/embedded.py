"""A PostgreSQL in the data folder, shared by the processes that use it. The last one stops it."""

import fcntl
import logging
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

from adapters.postgres.data_folder import MAJOR_VERSION, DataFolder
from domain.errors import Misconfigured

log = logging.getLogger(__name__)

USER = "sortition"
_START_SECONDS = 300  # Recovery after a crash can be long.
_STOP_SECONDS = 30
_ORPHAN_SECONDS = 10
_OPTIONS = {
    "listen_addresses": "",
    "unix_socket_permissions": "0700",
    "shared_buffers": "256MB",
    "max_wal_size": "2GB",
    "log_checkpoints": "off",
    "log_min_error_statement": "panic",
}


class EmbeddedPostgres:
    def __init__(self, data_dir: Path) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._left = False
        with _explained(data_dir):
            self.folder = DataFolder(data_dir)
            self.socket_folder = self.folder.socket_folder()
            # The system drops this lock when a process dies, so it can never be stale.
            self._in_use = (self.folder.path / "in-use.lock").open("a")
            with self._turn():
                fcntl.flock(self._in_use, fcntl.LOCK_SH)

    def ensure_running(self) -> None:
        with _explained(self.folder.path), self._turn():
            if self._left or self._server():
                return
            binaries = self.folder.binaries()
            if not self.folder.cluster.exists():
                self._initialise(binaries)
            version = (self.folder.cluster / "PG_VERSION").read_text().strip()
            if version != MAJOR_VERSION:
                raise Misconfigured(
                    f"{self.folder.cluster} holds data of PostgreSQL {version}, and this Sortition "
                    f"embeds {MAJOR_VERSION}; use the Sortition that wrote it"
                )
            # After a crash the old server's helpers take a moment to notice, and block a start.
            deadline = time.monotonic() + _ORPHAN_SECONDS
            while not self._start(binaries):
                if time.monotonic() > deadline or "still in use" not in self._last_words():
                    raise Misconfigured(
                        f"the embedded PostgreSQL did not start: {self._last_words()} "
                        f"(see {self.folder.log})"
                    )
                time.sleep(0.2)
            log.info("started the embedded PostgreSQL", extra={"data_dir": str(self.folder.path)})

    def leave(self) -> None:
        with self._turn(), self._in_use:
            self._left = True
            try:
                fcntl.flock(self._in_use, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                return
            if server := self._server():
                server.send_signal(signal.SIGINT)
                deadline = time.monotonic() + _STOP_SECONDS
                while self._server() and time.monotonic() < deadline:
                    time.sleep(0.02)
            if self._child:
                with suppress(subprocess.TimeoutExpired):
                    self._child.wait(1)
            if self.socket_folder != self.folder.cluster:
                with suppress(OSError):
                    self.socket_folder.rmdir()

    @contextmanager
    def _turn(self) -> Iterator[None]:
        with (self.folder.path / "start.lock").open("a") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            yield

    def _pid_file(self) -> list[str]:
        try:
            return (self.folder.cluster / "postmaster.pid").read_text().splitlines()
        except FileNotFoundError:
            return []

    def _server(self) -> psutil.Process | None:
        """The process in the pid file, if it is still this cluster's server."""
        if self._child:
            self._child.poll()
        with suppress(IndexError, ValueError, psutil.Error):
            process = psutil.Process(int(self._pid_file()[0]))
            if str(self.folder.cluster) in process.cmdline():
                return process
        return None

    def _initialise(self, binaries: Path) -> None:
        """In a folder of another name, so that an interrupted attempt leaves nothing half made."""
        partial = self.folder.path / "postgres.partial"
        shutil.rmtree(partial, ignore_errors=True)
        self.folder.make_private(partial)
        options = ["--encoding=UTF8", "--locale=C", "--auth=trust", f"--username={USER}"]
        done = subprocess.run(
            [binaries / "initdb", *options, partial],
            capture_output=True,
            text=True,
            check=False,
            **self.folder.run_as(),
        )
        if done.returncode:
            cause = done.stderr.strip().partition("\n")[0]
            raise Misconfigured(f"cannot create a database in {self.folder.path}: {cause}")
        partial.rename(self.folder.cluster)

    def _start(self, binaries: Path) -> bool:
        cluster = self.folder.cluster
        # No server is running, but these may name a process id that is now someone else's.
        for stale in (
            cluster / "postmaster.pid",
            self.folder.socket_folder() / ".s.PGSQL.5432.lock",
        ):
            stale.unlink(missing_ok=True)
        options = _OPTIONS | {"unix_socket_directories": str(self.socket_folder)}
        with self.folder.log.open("ab") as output:
            self.folder.log.chmod(0o600)
            # In a session of its own: Ctrl-C must not stop it before our work in flight is done.
            self._child = subprocess.Popen(
                [binaries / "postgres", "-D", cluster, *(f"--{k}={v}" for k, v in options.items())],
                stdout=output,
                stderr=output,
                start_new_session=True,
                **self.folder.run_as(),
            )
        deadline = time.monotonic() + _START_SECONDS
        while self._child.poll() is None and time.monotonic() < deadline:
            if [line.strip() for line in self._pid_file()[7:]] == ["ready"]:
                return True
            time.sleep(0.02)
        return False

    def _last_words(self) -> str:
        lines = self.folder.log.read_bytes()[-4000:].decode(errors="replace").splitlines()
        grave = [line for line in lines if "FATAL:" in line or "PANIC:" in line]
        return (grave or lines or ["it gave no reason"])[-1]


@contextmanager
def _explained(data_dir: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Misconfigured(
            f"cannot use the data folder {data_dir}: {error}. Mend that, or give another --data-dir"
        ) from error
