"""A loopback TCP proxy that can cut, stall, and lose the answer to something that was sent."""

import socket
import threading
from contextlib import suppress

from tests.support.processes import free_port


class Proxy:
    """`target` is a loopback port, or the path of a Unix socket."""

    def __init__(self, target, port=None):
        self._target = target
        self.port = port or free_port()
        self._listener = socket.create_server(("127.0.0.1", self.port), backlog=256)
        self._flowing = threading.Event()
        self._flowing.set()
        self._refusing = False
        self._sockets = set()
        self._marker = None
        self.answers_lost = 0

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self.cut()
        self._flowing.set()
        _close(self._listener)

    def cut(self):
        self._refusing = True
        for each in list(self._sockets):
            _close(each)

    def stall(self):
        self._flowing.clear()

    def lose_answer_to(self, marker):
        """The next message with these bytes arrives, but is cut off before its answer."""
        self._marker = marker

    def heal(self):
        self._refusing, self._marker = False, None
        self._flowing.set()

    def _accept(self):
        with suppress(OSError):
            while True:
                client, _ = self._listener.accept()
                threading.Thread(target=self._serve, args=(client,), daemon=True).start()

    def _serve(self, client):
        is_port = isinstance(self._target, int)
        server = socket.socket(socket.AF_INET if is_port else socket.AF_UNIX)
        self._sockets |= {client, server}
        doomed = threading.Event()
        with suppress(OSError):
            if not self._refusing:
                server.connect(("127.0.0.1", self._target) if is_port else str(self._target))
                for each in (client, server) if is_port else (client,):
                    each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                threading.Thread(
                    target=self._answer, args=(server, client, doomed), daemon=True
                ).start()
                while data := client.recv(65536):
                    self._flowing.wait()
                    if (marker := self._marker) and marker in data:
                        self._marker = None
                        doomed.set()
                    server.sendall(data)
        self._end(client, server)

    def _answer(self, server, client, doomed):
        with suppress(OSError):
            while data := server.recv(65536):
                if doomed.is_set():
                    self.answers_lost += 1
                    break
                self._flowing.wait()
                client.sendall(data)
        self._end(client, server)

    def _end(self, *pair):
        for each in pair:
            self._sockets.discard(each)
            _close(each)


def _close(each):
    with suppress(OSError):
        each.shutdown(socket.SHUT_RDWR)
    each.close()


def through(proxy, database_url):
    """The URL of the same database of the embedded server, by way of the proxy."""
    base = database_url.partition("?")[0]
    return base.replace("@/", f"@127.0.0.1:{proxy.port}/") + "?sslmode=disable"


def socket_of(postgres):
    return postgres.embedded.socket_folder / ".s.PGSQL.5432"
