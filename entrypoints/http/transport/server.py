"""The HTTP server: uvicorn, on a socket that we have bound."""

import asyncio
import errno
import socket
from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import ip_address
from typing import Any

import uvicorn

from domain.errors import Misconfigured
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.transport.connections import Connections
from entrypoints.http.transport.middleware import App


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
            "the port is in use; choose another with --port, or with PORT= for make"
            if in_use
            else f"{error}; check --host and --port"
        )
        raise Misconfigured(f"cannot listen on {host} port {port}: {cause}") from None
    return listener


class _Server(uvicorn.Server):
    @contextmanager
    def capture_signals(self) -> Iterator[None]:
        """The process has more to stop than this server, and handles signals itself."""
        yield


async def serve_http(
    app: App, listener: socket.socket, settings: Settings, stop: asyncio.Event
) -> None:
    options: dict[str, Any] = {
        "interface": "asgi3",
        "ws": "none",
        "lifespan": "off",
        "log_config": None,
        "access_log": False,
        "proxy_headers": False,
        "server_header": False,
        "timeout_keep_alive": settings.keep_alive_seconds,
    }
    (stock := uvicorn.Config(app, http="httptools", **options)).load()
    connections = Connections(settings.request_read_timeout_seconds, settings.keep_alive_seconds)
    protocol: Any = connections.watching(stock.http_protocol_class)
    server = _Server(uvicorn.Config(app, http=protocol, **options))

    async def exit_on_stop() -> None:
        await stop.wait()
        server.should_exit = True

    helpers = [asyncio.create_task(exit_on_stop()), asyncio.create_task(connections.drop_stalled())]
    try:
        await server.serve([listener])
    finally:
        for helper in helpers:
            helper.cancel()
