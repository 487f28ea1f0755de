"""Structured logs on standard error: JSON lines, or a readable form on a terminal."""

import logging
import sys
from contextvars import ContextVar

import structlog
from cachetools import TTLCache
from structlog.typing import EventDict

from entrypoints.bootstrap.settings import Settings

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)


def is_on_console(settings: Settings) -> bool:
    return settings.log_format == "console" or (
        settings.log_format == "auto" and sys.stderr.isatty()
    )


def _add_request_id(_logger: object, _method: str, event: EventDict) -> EventDict:
    current = request_id.get()
    if current:
        event.setdefault("request_id", current)
    return event


class _KafkaOnceAMinute(logging.Filter):
    """Only aiokafka knows why a group or a fetch fails, but it says so ten times a second."""

    def __init__(self) -> None:
        self._said: TTLCache[tuple[str, int], bool] = TTLCache(1000, 60)

    def filter(self, record: logging.LogRecord) -> bool:
        if record.name.partition(".")[0] != "aiokafka":
            return True
        place = (record.name, record.lineno)
        if place in self._said:
            return False
        self._said[place] = True
        return True


def configure_logging(settings: Settings) -> None:
    render: list[structlog.typing.Processor] = [structlog.processors.format_exc_info]
    if is_on_console(settings):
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
