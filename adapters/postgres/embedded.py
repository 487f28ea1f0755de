"""A PostgreSQL in the data folder, shared by the processes that use it. The last one stops it.

Containers on one volume cannot see each other's process ids, so file locks decide everything. The
system drops such a lock when its last holder ends, however it ends.

    start.lock   Whoever holds it may start the server, and hands it on to the server's processes.
    users.lock   Shared by the processes that use the server.
    in-use.lock  The same for the first release, whose server holds no lock. Its processes wait for
                 start.lock before they do anything, so they cannot start a server beside ours.
"""

import fcntl
import logging
import os
import shutil
import signal
import socket
import struct
import subprocess
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from adapters.postgres.data_folder import MAJOR_VERSION, DataFolder
from domain.errors import Misconfigured

log = logging.getLogger(__name__)

USER = "sortition"
_SOCKET = ".s.PGSQL.5432"
_START_SECONDS = 300  # Recovery after a crash can be long.
_STOP_SECONDS = 30
# After a crash, the old server's helpers take a moment to notice and let go of the lock.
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
    """This starts, shares and stops the PostgreSQL in the data folder."""

    def __init__(self, data_dir: Path) -> None:
        self._child: subprocess.Popen[bytes] | None = None
        self._one_thread = threading.Lock()
        self._has_run = False
        with _explained(data_dir):
            self.folder = DataFolder(data_dir)
            self.socket_folder = self.folder.socket_folder()
            self._users = self._lock_file("users.lock")
            fcntl.flock(self._users, fcntl.LOCK_SH)

    def ensure_running(self) -> None:
        """Return once a server takes connections, whoever started it."""
        began = last_seen_starting = time.monotonic()
        while not self.start_if_ended():
            now = time.monotonic()
            if not self._says_ready():
                last_seen_starting = now
            elif self._listener() is not None:
                break
            if now - last_seen_starting > _ORPHAN_SECONDS or now - began > _START_SECONDS:
                raise Misconfigured(
                    f"another process holds the PostgreSQL in {self.folder.path}, and it does not "
                    f"answer at {self.socket_folder}. Stop that process, or share the folder under "
                    "a short, plain path on one machine, or set SORTITION_DATABASE_URL"
                )
            time.sleep(0.05)
        self._has_run = True

    def start_if_ended(self) -> bool:
        """Whether there was no server, and this has started one."""
        if self._child:
            self._child.poll()
        if self._has_run and not os.path.exists(self.folder.cluster):
            raise Misconfigured(
                f"the database in {self.folder.path} is gone; stop Sortition, and restore a backup"
            )
        with self._one_thread, _explained(self.folder.path), self._lock_file("start.lock") as lock:
            may_start = not self._users.closed and _take(lock)
            self._check_no_restore_is_unfinished()
            if not may_start or self._has_server_without_lock():
                return False
            binaries = self.folder.binaries()
            if not self.folder.cluster.exists():
                self._initialise(binaries, lock)
            self._check_version()
            self._start(binaries, lock)
            return True

    def leave(self) -> None:
        with self._one_thread, _explained(self.folder.path), self._users:
            # Let go first, so that of several that leave at once, one finds itself the last.
            fcntl.flock(self._users, fcntl.LOCK_UN)
            is_last = self.folder.path.exists() and _take(self._users)
            if is_last and not self._is_held("in-use.lock"):
                self._stop()

    def halt(self) -> None:
        """End the server at once, whoever uses it, and return only when it has ended.

        An orderly stop can hang while the server recovers from a crash, such as on a full disk.
        """
        deadline = time.monotonic() + _START_SECONDS
        while self._is_held("start.lock"):
            if time.monotonic() > deadline:
                raise Misconfigured(f"the PostgreSQL in {self.folder.path} does not stop")
            self._stop(signal.SIGQUIT)
            time.sleep(0.05)

    @contextmanager
    def kept_from_starting(self) -> Iterator[None]:
        """No process can create a database or start a server in the folder during this block."""
        with self._lock_file("start.lock") as lock:
            if not _take(lock):
                raise Misconfigured(f"another process is using {self.folder.path}")
            yield

    def _lock_file(self, name: str) -> TextIO:
        """It is the folder owner's, so that one command run as root locks nobody out."""
        lock = open(self.folder.path / name, "a", opener=_not_through_a_link)  # noqa: SIM115
        if os.geteuid() == 0:
            owner = self.folder.path.stat()
            with suppress(PermissionError):  # Some file systems have no owners to change.
                os.fchown(lock.fileno(), owner.st_uid, owner.st_gid)
        return lock

    def _is_held(self, name: str) -> bool:
        with self._lock_file(name) as lock:
            return not _take(lock)

    def _has_server_without_lock(self) -> bool:
        return self._is_held("in-use.lock") or self._listener() is not None

    def _listener(self) -> int | None:
        """The process that listens on the socket, by the kernel's word. 0: in another container."""
        with socket.socket(socket.AF_UNIX) as probe:
            probe.settimeout(5)
            try:
                probe.connect(str(self.socket_folder / _SOCKET))
            except (FileNotFoundError, ConnectionRefusedError):
                return None
            credentials = probe.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12)
            return int(struct.unpack("3i", credentials)[0])

    def _says_ready(self) -> bool:
        try:
            lines = (self.folder.cluster / "postmaster.pid").read_text().splitlines()
        except FileNotFoundError:
            return False
        return [line.strip() for line in lines[7:]] == ["ready"]

    def _check_no_restore_is_unfinished(self) -> None:
        if not self.folder.cluster.exists() and self.folder.restoring.exists():
            raise Misconfigured(
                f"a restore into {self.folder.path} has not finished. If it is running, wait for "
                "it. Otherwise run `sortition restore` again, or delete "
                f"{self.folder.restoring} to start with an empty database"
            )

    def _check_version(self) -> None:
        version = (self.folder.cluster / "PG_VERSION").read_text().strip()
        if version != MAJOR_VERSION:
            raise Misconfigured(
                f"{self.folder.cluster} holds data of PostgreSQL {version}, and this Sortition "
                f"embeds {MAJOR_VERSION}; use the Sortition that wrote it"
            )

    def _initialise(self, binaries: Path, lock: TextIO) -> None:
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
            pass_fds=[lock.fileno()],
            **self.folder.run_as(),
        )
        if done.returncode:
            cause = done.stderr.strip().partition("\n")[0]
            raise Misconfigured(f"cannot create a database in {self.folder.path}: {cause}")
        partial.rename(self.folder.cluster)

    def _start(self, binaries: Path, lock: TextIO) -> None:
        cluster = self.folder.cluster
        # No server is running, but these may name a process id that is now someone else's.
        for stale in (cluster / "postmaster.pid", self.folder.socket_folder() / f"{_SOCKET}.lock"):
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
                pass_fds=[lock.fileno()],
                **self.folder.run_as(),
            )
        deadline = time.monotonic() + _START_SECONDS
        while not self._says_ready():
            if self._child.poll() is not None or time.monotonic() > deadline:
                raise Misconfigured(
                    f"the embedded PostgreSQL did not start: {self.last_words()} "
                    f"(see {self.folder.log})"
                )
            time.sleep(0.02)
        log.info("started the embedded PostgreSQL", extra={"data_dir": str(self.folder.path)})

    def _stop(self, how: signal.Signals = signal.SIGINT) -> None:
        """A server in another container is left to end with it, or to be used by the next start."""
        if process_id := self._listener():
            with suppress(ProcessLookupError):
                os.kill(process_id, how)
            deadline = time.monotonic() + _STOP_SECONDS
            while time.monotonic() < deadline and (
                self._is_held("start.lock") or self._listener() is not None
            ):
                time.sleep(0.02)
        if self._child:
            with suppress(subprocess.TimeoutExpired):
                self._child.wait(1)
        if self.socket_folder != self.folder.cluster:
            with suppress(OSError):
                self.socket_folder.rmdir()

    def last_words(self) -> str:
        """Return the line of the server's log that best says why it ended."""
        lines = self.folder.log.read_bytes()[-4000:].decode(errors="replace").splitlines()
        grave = [line for line in lines if "FATAL:" in line or "PANIC:" in line]
        return (grave or lines or ["PostgreSQL logged no reason"])[-1]


def _not_through_a_link(path: str, flags: int) -> int:
    return os.open(path, flags | os.O_NOFOLLOW, 0o644)


def _take(lock: TextIO) -> bool:
    """Take it for ourselves alone, if nobody holds it."""
    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def _explained(data_dir: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise Misconfigured(
            f"cannot use the data folder {data_dir}: {error}. Fix that, or give another --data-dir"
        ) from error
