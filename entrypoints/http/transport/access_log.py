"""One line for each request."""

import asyncio
import logging
import sys
from contextlib import suppress
from datetime import UTC, datetime

import msgspec

from entrypoints.bootstrap.logs import is_on_console
from entrypoints.bootstrap.settings import Settings

_FLUSH_SECONDS = 0.05
_encode_lines = msgspec.json.Encoder().encode_lines


class _Line(msgspec.Struct, tag_field="event", tag="request", omit_defaults=True, gc=False):
    timestamp: datetime
    level: str
    request_id: str
    method: str
    path: str
    status: int
    microseconds: int
    caller: str | None
    cause: str | None = None


class AccessLog:
    """Write the requests' log lines in bursts, as `logging` costs more than an assignment."""

    def __init__(self, settings: Settings) -> None:
        self._everything = settings.access_log and settings.log_level in ("debug", "info")
        self._on_console = is_on_console(settings)
        self._lines: list[_Line] = []

    def add(
        self,
        request_id: str,
        method: str,
        path: str,
        status: int,
        seconds: float,
        caller: str | None,
        cause: str | None,
    ) -> None:
        if not self._everything and status < 500:
            return
        if not self._lines:
            asyncio.get_running_loop().call_later(_FLUSH_SECONDS, self.flush)
        self._lines.append(
            _Line(
                datetime.now(UTC),
                "info" if status < 500 else "error",
                request_id,
                method,
                path,
                status,
                int(seconds * 1e6),
                caller,
                cause,
            )
        )

    def flush(self) -> None:
        lines, self._lines = self._lines, []
        if not self._on_console:
            with suppress(OSError):  # A full disk must not take the service down with the log.
                sys.stderr.write(_encode_lines(lines).decode())
                sys.stderr.flush()
            return
        for line in lines:
            fields = msgspec.to_builtins(line)
            level = logging.getLevelNamesMapping()[fields.pop("level").upper()]
            logging.getLogger(__name__).log(level, fields.pop("event"), extra=fields)
