"""Limits on senders that are slow or never end, which ASGI cannot see and the server does not set.

An asyncio protocol stands before the server's own, and follows the bytes with a parser of its own.
"""

import asyncio
from collections.abc import Callable
from time import monotonic
from typing import Any

import httptools

from entrypoints.http.transport.writes import JoinedWrites, Outbox

MAX_HEAD_BYTES = 64 * 1024
_REFUSAL = b"The request's headers are too large."
_HEAD_TOO_LARGE = (
    b"HTTP/1.1 400 Bad Request\r\ncontent-type: text/plain; charset=utf-8\r\n"
    b"content-length: %d\r\nconnection: close\r\n\r\n%b" % (len(_REFUSAL), _REFUSAL)
)
# A request goes round these, so a count of steps also tells where it is.
_BETWEEN_REQUESTS, _IN_HEAD, _IN_BODY = range(3)


class Connections:
    def __init__(self, patience: float, keep_alive_seconds: float) -> None:
        self._patience = patience
        self._keep_alive_seconds = keep_alive_seconds
        self._open: set[_Watched] = set()

    def watching(
        self, protocol: Callable[..., asyncio.Protocol]
    ) -> Callable[..., asyncio.Protocol]:
        outbox = Outbox()
        return lambda **options: _Watched(protocol(**options), self._open, outbox)

    async def drop_stalled(self) -> None:
        """Drop stalled connections in a regular sweep, which is cheaper than a timer for each."""
        seen: dict[_Watched, tuple[object, float]] = {}
        while True:
            await asyncio.sleep(min(1, self._patience / 4))
            now, before, seen = monotonic(), seen, {}
            for connection in list(self._open):
                is_waiting = connection.is_waiting_for_peer()
                state = connection.steps, is_waiting
                earlier, since = before.get(connection, (state, now))
                seen[connection] = state, since if earlier == state else now
                limit = self._patience if is_waiting else self._keep_alive_seconds
                if (is_waiting or connection.is_forgotten) and now - seen[connection][1] > limit:
                    connection.transport.abort()


class _Watched(asyncio.Protocol):
    transport: Any

    def __init__(
        self, server: asyncio.Protocol, open_connections: set["_Watched"], outbox: Outbox
    ) -> None:
        self._outbox = outbox
        self._server = server
        self._open = open_connections
        self._parser: Any = httptools.HttpRequestParser(self)
        self.steps = 0
        self._head_bytes = 0
        self._reader_is_behind = False
        # The server closes idle connections, but forgets one whose request ended after its reply.
        self.is_forgotten = False

    def is_waiting_for_peer(self) -> bool:
        is_sending = self.steps % 3 != _BETWEEN_REQUESTS or self._head_bytes > 0
        return is_sending or self.steps == 0 or self._reader_is_behind

    def data_received(self, data: bytes) -> None:
        self._server.data_received(data)
        self._head_bytes += len(data)
        try:
            self._parser.feed_data(data)
        except (httptools.HttpParserError, httptools.HttpParserUpgrade):
            # The server deals with it. What follows, if anything may, is a new request.
            self._parser = httptools.HttpRequestParser(self)
            self.steps += -self.steps % 3
        if self._head_bytes > MAX_HEAD_BYTES and self.steps % 3 != _IN_BODY:
            self.transport.write(_HEAD_TOO_LARGE)
            self.transport.close()

    def on_message_begin(self) -> None:
        self.steps += 1
        self.transport.has_replied = False

    def on_headers_complete(self) -> None:
        self.steps += 1

    def on_message_complete(self) -> None:
        self.steps += 1
        self._head_bytes = 0
        self.is_forgotten = self.transport.has_replied

    def connection_made(self, transport: Any) -> None:
        self.transport = JoinedWrites(transport, self._outbox)
        self._open.add(self)
        self._server.connection_made(self.transport)

    def connection_lost(self, error: Exception | None) -> None:
        self._open.discard(self)
        self._parser = None
        self._server.connection_lost(error)

    def eof_received(self) -> bool | None:
        self.transport.flush()
        return self._server.eof_received()

    def pause_writing(self) -> None:
        self._reader_is_behind = True
        self._server.pause_writing()

    def resume_writing(self) -> None:
        self._reader_is_behind = False
        self._server.resume_writing()
