"""Containers on one volume: each process has its own process ids and shared memory."""

import fcntl
import os
import signal
import subprocess
from contextlib import ExitStack, suppress
from itertools import count

import psutil
import pytest

from adapters.postgres.data_folder import DataFolder
from tests.support.processes import eventually
from tests.support.servers import BIN
from tests.support.service import Sortition, definition, environment

AS_USER = [] if os.geteuid() == 0 else ["--map-current-user", "--keep-caps"]
CONTAINER = ["unshare", "--pid", "--ipc", "--fork", "--mount-proc", "--kill-child", *AS_USER]


class Container(Sortition):
    """Signals go to the container's first process, and all else in it ends when that does."""

    def __init__(self, volume, *prefix):
        super().__init__({}, "--data-dir", volume, prefix=[*CONTAINER, *prefix])

    def stop(self):
        self._end(signal.SIGTERM)

    def kill(self):
        self._end(signal.SIGKILL)

    def _end(self, number):
        if self.child and self.child.poll() is None:
            psutil.Process(self.child.pid).children()[0].send_signal(number)
            self.child.wait(60)


def migrate(volume, *prefix):
    command = [*CONTAINER, *prefix, BIN / "sortition", "migrate", "--data-dir", volume]
    return subprocess.Popen(command, env=environment({}), stderr=subprocess.PIPE, text=True)


def servers_on(volume):
    """Seen from outside all containers. A child that has only just been forked is no server."""
    found = set()
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            if str(volume / "postgres") in process.cmdline():
                found |= set() if process.parent().name() == "postgres" else {process}
    return found


class Writer:
    def __init__(self, service):
        # The server ends with the container that started it, and is down until another takes over.
        self._name = "x"
        apply = {"experiments": [definition(self._name)]}
        eventually(lambda: service.http.post("/api/v1/apply", json=apply).is_success)
        self._units = count()
        self.acknowledged = 0

    def write(self, *services):
        for service in services * 3:
            body = {"exposures": [{"user_id": next(self._units), "variation_index": 0}]}
            path = f"/api/v1/experiments/{self._name}/exposures"
            eventually(lambda s=service, p=path, b=body: s.http.post(p, json=b).is_success)
            self.acknowledged += 1

    def assert_nothing_is_lost(self, volume):
        assert not servers_on(volume)
        with Container(volume) as again:
            stored = again.api("GET", f"experiments/{self._name}/ingestion")
        assert stored["exposures_total"] == self.acknowledged


def test_migrate_uses_the_server_of_the_container_beside_it(folder):
    with Container(folder) as service:
        writer = Writer(service)
        writer.write(service)
        [server] = servers_on(folder)
        migrating = migrate(folder)
        assert "started the embedded" not in migrating.communicate(timeout=60)[1]
        assert (migrating.returncode, servers_on(folder)) == (0, {server})
        writer.write(service)
    writer.assert_nothing_is_lost(folder)


@pytest.mark.parametrize("end", ["kill", "stop"])
@pytest.mark.parametrize("ended", ["the one with the server", "the other"])
def test_either_container_may_end_and_come_back(folder, ended, end):
    with Container(folder) as first, Container(folder) as second:
        writer = Writer(first)
        writer.write(first, second)
        assert len(servers_on(folder)) == 1
        gone, left = (second, first) if ended == "the other" else (first, second)
        getattr(gone, end)()
        writer.write(left)
        gone.start()
        writer.write(first, second)
        assert len(servers_on(folder)) == 1
    writer.assert_nothing_is_lost(folder)


def test_containers_that_start_at_once_share_one_server(folder):
    services = [Container(folder), Container(folder)]
    with ExitStack() as stack:
        migrating = migrate(folder)
        for service in services:
            stack.push(service.__exit__)
            service.spawn()

        def all_are_up():
            assert len(servers_on(folder)) <= 1
            return all(service.is_up() for service in services)

        eventually(all_are_up, 90)
        said = migrating.communicate(timeout=60)[1]
        assert migrating.returncode == 0, said
        writer = Writer(services[0])
        writer.write(*services)
        assert len(servers_on(folder)) == 1
    writer.assert_nothing_is_lost(folder)


def test_a_container_that_cannot_reach_the_socket_refuses_to_start(folder):
    """With such a name the socket is under /tmp, and here each container has its own."""
    volume = folder / "not a plain name"
    with Container(volume) as service:
        writer = Writer(service)
        hidden = DataFolder(volume).socket_folder()
        owner = "" if AS_USER else f",uid={hidden.stat().st_uid}"
        own_tmp = ["sh", "-c", f'mount -t tmpfs -o mode=700{owner} own "$0" && exec "$@"']
        migrating = migrate(volume, *own_tmp, hidden)
        assert "another process holds the PostgreSQL" in migrating.communicate(timeout=60)[1]
        assert migrating.returncode == 1
        writer.write(service)
    writer.assert_nothing_is_lost(volume)


def test_a_server_of_the_first_release_is_used_and_none_is_started_beside_it(folder):
    """That release's server holds no lock, and its processes share in-use.lock."""
    assert migrate(folder).wait(60) == 0
    data = DataFolder(folder)
    command = [data.binaries() / "postgres", "-D", data.cluster, "-k", data.cluster, "-h", ""]
    with (folder / "in-use.lock").open("a") as in_use:
        fcntl.flock(in_use, fcntl.LOCK_SH)
        released = subprocess.Popen(command, stderr=subprocess.DEVNULL, **data.run_as())
        try:
            with Container(folder) as service:
                writer = Writer(service)
                writer.write(service)
                assert [server.pid for server in servers_on(folder)] == [released.pid]
                # As when the last process of that release ends.
                released.send_signal(signal.SIGINT)
                released.wait(60)
                fcntl.flock(in_use, fcntl.LOCK_UN)
                writer.write(service)
        finally:
            released.kill()
    writer.assert_nothing_is_lost(folder)
