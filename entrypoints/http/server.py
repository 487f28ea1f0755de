"""The HTTP server: uvicorn, with limits on senders that are slow or never end."""

import asyncio
import errno
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import ip_address
from time import monotonic

import uvicorn
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol

from domain.errors import Misconfigured
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.edge import Edge

MAX_HEAD_BYTES = 64 * 1024


def listen(host: str, port: int, *, loopback_only: bool) -> socket.socket:
    """Bound before anything else starts, so that a port in use is the first thing said."""
    try:
        family, kind, _, _, address = socket.getaddrinfo(
            host or None, port, type=socket.SOCK_STREAM, flags=socket.AI_PASSIVE
        )[0]
        if loopback_only and not ip_address(address[0]).is_loopback:
            raise Misconfigured(
                f"refusing to serve {host} with no credentials; set SORTITION_ADMIN_TOKENS, "
                "or leave --host at 127.0.0.1"
            )
        listener = socket.socket(family, kind)
        listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        listener.bind(address)
    except (OSError, UnicodeError) as error:
        in_use = isinstance(error, OSError) and error.errno == errno.EADDRINUSE
        cause = (
            "it is in use; choose another with --port, or with PORT= for make"
            if in_use
            else f"{error}; check --host and --port"
        )
        raise Misconfigured(f"cannot listen on {host} port {port}: {cause}") from None
    return listener


class _Protocol(HttpToolsProtocol):
    _head_bytes = 0

    def data_received(self, data: bytes) -> None:
        HttpToolsProtocol.data_received(self, data)
        if self.cycle and self.cycle.scope is self.scope:
            self._head_bytes = 0
        else:
            self._head_bytes += len(data)
            if self._head_bytes > MAX_HEAD_BYTES and not self.transport.is_closing():
                self.send_400_response("The request's headers are too large.")

    def waiting_for_peer(self) -> object | None:
        """Something that stays the same for as long as we wait for one request or reader."""
        if self.cycle is None:
            return self
        if self.cycle.scope is not self.scope:
            return self.scope
        if self.cycle.response_complete and self.timeout_keep_alive_task is None:
            return self.cycle  # Stray bytes have stopped the timer for idle connections.
        return self.cycle if self.cycle.more_body or self.flow.write_paused else None


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The process has more to stop than this server, and handles signals itself."""
        yield


async def serve_http(
    edge: Edge, listener: socket.socket, settings: Settings, stop: asyncio.Event
) -> None:
    config = uvicorn.Config(
        edge,
        interface="asgi3",
        http=_Protocol,
        ws="none",
        lifespan="off",
        log_config=None,
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_keep_alive=settings.keep_alive_seconds,
    )
    server = _Server(config)

    async def exit_on_stop() -> None:
        await stop.wait()
        server.should_exit = True

    helpers = [
        asyncio.create_task(exit_on_stop()),
        asyncio.create_task(_drop_stalled(server, settings.request_read_timeout_seconds)),
    ]
    try:
        await server.serve([listener])
    finally:
        for helper in helpers:
            helper.cancel()
        edge.access_log.flush()


async def _drop_stalled(server: uvicorn.Server, patience: float) -> None:
    """One look at every connection now and then is cheaper than a timer for each request."""
    waits: dict[_Protocol, tuple[object, float]] = {}
    while True:
        await asyncio.sleep(min(1, patience / 4))
        now, before, waits = monotonic(), waits, {}
        for connection in list(server.server_state.connections):
            if isinstance(connection, _Protocol) and (wait := connection.waiting_for_peer()):
                earlier, since = before.get(connection, (wait, now))
                waits[connection] = wait, since if earlier is wait else now
                if now - waits[connection][1] > patience:
                    connection.transport.abort()
