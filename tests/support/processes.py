"""Child processes on free loopback ports, which are ended by their own ids."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

# Below the range that the system hands out, so no outgoing connection can take the port of a
# server that is down for a moment. Each test process starts somewhere else.
_PORTS = (10_000 + (os.getpid() * 431 + n) % 20_000 for n in count())


def free_port():
    while True:
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port := next(_PORTS)))
            return port


@contextmanager
def scratch_folder():
    """Unlike pytest's, one that PostgreSQL's account can reach when the tests run as root."""
    folder = Path(tempfile.mkdtemp(prefix="sortition-test-", dir="/tmp"))
    folder.chmod(0o711)
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


def eventually(check, seconds=30):
    """The first true answer of `check`. The limit only keeps a broken run from hanging."""
    deadline = time.monotonic() + seconds
    while not (answer := check()):
        assert time.monotonic() < deadline, f"still not so after {seconds} s"
        time.sleep(0.05)
    return answer


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


class Process:
    def __init__(self, command, port=None, ready_text=None, env=None, folder=None):
        self.command = [str(part) for part in command]
        self.port = port
        self.env = env
        self._ready_text = ready_text
        self._folder = folder
        self._log = tempfile.NamedTemporaryFile(prefix="sortition-test-", suffix=".log", mode="ab")  # noqa: SIM115
        self.child = None

    def __enter__(self):
        try:
            return self.start()
        except BaseException:
            self.__exit__()
            raise

    def __exit__(self, *_):
        self.stop()
        self._last_output = self.output
        self._log.close()

    @property
    def output(self):
        if self._log.closed:
            return self._last_output
        return Path(self._log.name).read_text(errors="replace")

    def spawn(self):
        self._said_before = len(self.output)
        self.child = subprocess.Popen(
            self.command,
            stdin=subprocess.DEVNULL,
            stdout=self._log,
            stderr=self._log,
            env=self.env,
            cwd=self._folder,
        )

    def is_up(self):
        assert self.child.poll() is None, f"{self.command[0]} ended:\n{self.output[-3000:]}"
        if self._ready_text:
            return self._ready_text in self.output[self._said_before :]
        return is_listening(self.port)

    def start(self):
        self.spawn()
        try:
            eventually(self.is_up, 220)
        except AssertionError as error:
            error.add_note(self.output[-3000:])
            raise
        return self

    def stop(self):
        if self.child and self.child.poll() is None:
            self.child.send_signal(signal.SIGCONT)
            self.child.terminate()
            try:
                self.child.wait(40)
            except subprocess.TimeoutExpired:
                self.kill()

    def kill(self):
        self.child.kill()
        self.child.wait()
