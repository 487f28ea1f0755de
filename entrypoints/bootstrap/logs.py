"""Structured logs on standard error: JSON lines, or a readable form on a terminal."""

import asyncio
import logging
import sys
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime

import msgspec
import structlog
from cachetools import TTLCache
from structlog.typing import EventDict

from entrypoints.bootstrap.settings import Settings
from entrypoints.http.call import Call

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_FLUSH_SECONDS = 0.05
_encode_lines = msgspec.json.Encoder().encode_lines


def _on_console(settings: Settings) -> bool:
    return settings.log_format == "console" or (
        settings.log_format == "auto" and sys.stderr.isatty()
    )


def _add_request_id(_logger: object, _method: str, event: EventDict) -> EventDict:
    if current := request_id.get():
        event.setdefault("request_id", current)
    return event


class _KafkaOnceAMinute(logging.Filter):
    """Only aiokafka knows why a group or a fetch fails, but it says so ten times a second."""

    def __init__(self) -> None:
        self._said: TTLCache[tuple[str, int], bool] = TTLCache(1000, 60)

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.partition(".")[0] != "aiokafka":
            return True
        if (place := (record.name, record.lineno)) in self._said:
            return False
        self._said[place] = True
        return True


def configure_logging(settings: Settings) -> None:
    render: list[structlog.typing.Processor] = [structlog.processors.format_exc_info]
    if _on_console(settings):
        # repr keeps a caller's text from passing for a line of ours.
        render.append(
            structlog.dev.ConsoleRenderer(colors=sys.stderr.isatty(), repr_native_str=True)
        )
    else:
        render.append(structlog.processors.JSONRenderer())
    handler = logging.StreamHandler()
    handler.setFormatter(
        structlog.stdlib.ProcessorFormatter(
            foreign_pre_chain=[
                structlog.processors.TimeStamper("iso"),
                structlog.stdlib.add_log_level,
                structlog.stdlib.ExtraAdder(),
                _add_request_id,
            ],
            processors=[structlog.stdlib.ProcessorFormatter.remove_processors_meta, *render],
        )
    )
    # Drivers log requests, credentials included, at the lower levels.
    logging.basicConfig(handlers=[handler], level=logging.WARNING, force=True)
    for ours in ("application", "adapters", "entrypoints"):
        logging.getLogger(ours).setLevel(settings.log_level.upper())
    handler.addFilter(_KafkaOnceAMinute())
    # These report each failed attempt of an outage that we report once.
    for driver in ("neo4j", "redis"):
        logging.getLogger(driver).setLevel(logging.CRITICAL)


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
    """One line for each request. Written in bursts, as `logging` costs more than an assignment."""

    def __init__(self, settings: Settings) -> None:
        self._everything = settings.access_log and settings.log_level in ("debug", "info")
        self._on_console = _on_console(settings)
        self._lines: list[_Line] = []

    def add(self, call: Call, status: int, seconds: float) -> None:
        if not self._everything and status < 500:
            return
        if not self._lines:
            asyncio.get_running_loop().call_later(_FLUSH_SECONDS, self.flush)
        self._lines.append(
            _Line(
                datetime.now(UTC),
                "info" if status < 500 else "error",
                call.request_id,
                call.method,
                call.path,
                status,
                int(seconds * 1e6),
                call.caller.name if call.caller else None,
                call.cause,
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
