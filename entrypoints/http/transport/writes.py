"""A reply's head and body in one packet. ASGI sends them apart, and each packet costs."""

import asyncio
from collections.abc import Iterable

_SMALL_BYTES = 16 * 1024
_GO_ON = b"HTTP/1.1 100 Continue\r\n\r\n"
_PASSED_ON = [
    name
    for name in dir(asyncio.Transport)
    if not name.startswith("_") and name not in ("write", "writelines", "write_eof", "close")
]


class Outbox:
    """The transports that have something to send at the end of this turn of the event loop."""

    def __init__(self) -> None:
        self._waiting: list[JoinedWrites] = []

    def add(self, transport: "JoinedWrites") -> None:
        if not self._waiting:
            asyncio.get_running_loop().call_soon(self._flush)
        self._waiting.append(transport)

    def _flush(self) -> None:
        waiting, self._waiting = self._waiting, []
        for transport in waiting:
            transport.flush()


class JoinedWrites:
    """A transport whose small writes wait for each other."""

    def __init__(self, transport: asyncio.Transport, outbox: Outbox) -> None:
        self._transport = transport
        self._outbox = outbox
        self._unsent = b""
        self.has_replied = False
        # Not through __getattr__, which would slow every look-up on this class.
        for name in _PASSED_ON:
            setattr(self, name, getattr(transport, name))

    def write(self, data: bytes) -> None:
        if not self._unsent:
            self._outbox.add(self)
            self.has_replied = data != _GO_ON
        self._unsent += data
        if len(self._unsent) > _SMALL_BYTES:
            self.flush()

    def writelines(self, parts: Iterable[bytes]) -> None:
        self.write(b"".join(parts))

    def write_eof(self) -> None:
        self.flush()
        self._transport.write_eof()

    def flush(self) -> None:
        unsent, self._unsent = self._unsent, b""
        if unsent and not self._transport.is_closing():
            self._transport.write(unsent)

    def close(self) -> None:
        self.flush()
        self._transport.close()
