"""The client. No method raises, or waits for longer than the time-out."""

import atexit
import os
from collections.abc import Callable, Collection, Mapping
from datetime import UTC, datetime
from itertools import islice
from threading import Lock
from typing import Any, Self, TypeVar, overload
from uuid import uuid4

from sortition_client.answers import Answer, Answers, Context, as_json
from sortition_client.outbox import Dropped, Kind, Outbox
from sortition_client.recent import Recent
from sortition_client.service import Service, log

T = TypeVar("T")


def _log_drop(dropped: Dropped) -> None:
    what = dropped.item.get("name") or dropped.item.get("experiment")
    log.warning("an exposure or event for %r was dropped: %s", what, dropped.why)


class Sortition:
    """Make one for the whole process. Threads can share it, and it survives a fork."""

    def __init__(
        self,
        url: str,
        token: str | None = None,
        *,
        timeout: float = 2,
        max_age: float = 0,
        max_answers: int = 10_000,
        max_queue: int = 10_000,
        flush_interval: float = 1,
        attributes: Collection[str] | None = None,
        on_drop: Callable[[Dropped], object] = _log_drop,
    ) -> None:
        def start() -> None:
            self._service = Service(url, token)
            self._answers = Answers(self._service, timeout, max_age, max_answers)
            self._outbox = Outbox(self._service, max_queue, flush_interval, on_drop)
            self._exposed: Recent[tuple[str, str, str], None] = Recent(max_answers)
            self._process = os.getpid()

        self._timeout = timeout
        self._attributes = attributes
        self._start = start
        self._starting = Lock()
        start()
        atexit.register(self.close)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_error: object) -> None:
        self.close()

    @overload
    def variant(
        self, experiment: str, unit_id: object, *, context: Context | None = ...
    ) -> str | None: ...
    @overload
    def variant(
        self, experiment: str, unit_id: object, default: T, context: Context | None = ...
    ) -> str | T: ...
    def variant(
        self, experiment: str, unit_id: object, default: Any = None, context: Context | None = None
    ) -> Any:
        """The variant's name. Call it when the unit meets the variant: it records the exposure."""
        answer = self.peek(experiment, unit_id, context)
        self.expose(experiment, unit_id, answer, context)
        return answer.variant or default

    def value(
        self, experiment: str, unit_id: object, default: T, context: Context | None = None
    ) -> T:
        """As `variant`, but its value as a flag, if that has the type of the default."""
        answer = self.peek(experiment, unit_id, context)
        value: Any = answer.value
        if isinstance(default, float) and type(value) is int:
            value = float(value)
        if answer.variant is None or not (default is None or type(value) is type(default)):
            return default
        self.expose(experiment, unit_id, answer, context)
        return value  # type: ignore[no-any-return]

    def peek(self, experiment: str, unit_id: object, context: Context | None = None) -> Answer:
        """It records no exposure."""
        try:
            self._after_any_fork()
            return self._answers.get(experiment, str(unit_id), context or {})
        except Exception as error:
            log.warning("could not get a variant of %r: %r", experiment, error)
            return Answer("ERROR")

    def prefetch(self, unit_id: object, context: Context | None = None) -> bool:
        """Get all of a unit's answers in one request, for 30 seconds. It records no exposure."""
        try:
            self._after_any_fork()
            return self._answers.prefetch(str(unit_id), context or {})
        except Exception as error:
            log.warning("could not prefetch variants: %r", error)
            return False

    def expose(
        self, experiment: str, unit_id: object, answer: Answer, context: Context | None = None
    ) -> None:
        """Record, once, that the unit met what `peek` gave. Only the split's variants count."""
        if answer.reason != "SPLIT" or answer.variant is None:
            return
        self._after_any_fork()
        if self._exposed.put(key := (experiment, str(unit_id), answer.variant), None):
            exposure = {"experiment": experiment, "variant": answer.variant}
            kept = self._flat(context or {}, self._attributes)
            if not self._add("exposures", unit_id, exposure | {"attributes": kept}):
                self._exposed.forget(key)

    def track(
        self,
        name: str,
        unit_id: object,
        value: float | None = None,
        *,
        id: object = None,
        properties: Mapping[str, Any] | None = None,
        unit_type: str = "user",
    ) -> None:
        """Queue an event. With an `id` of your own, such as an order's, it counts only once."""
        event = {"name": name, "id": str(uuid4() if id is None else id), "unit_type": unit_type}
        self._add("events", unit_id, event | {"value": value, "properties": properties})

    def flush(self, timeout: float | None = None) -> bool:
        """Send what is queued. If that is not done in time, it stays queued."""
        self._after_any_fork()
        return self._outbox.flush(self._timeout if timeout is None else timeout)

    def close(self, timeout: float | None = None) -> None:
        """Flush, and report what is left to `on_drop`. The end of the process does this too."""
        atexit.unregister(self.close)
        if self._process == os.getpid():
            self._outbox.close(self._timeout if timeout is None else timeout)
            self._answers.close()
            self._service.close()

    def _add(self, kind: Kind, unit_id: object, fields: Mapping[str, Any]) -> bool:
        self._after_any_fork()
        item = {"unit_id": str(unit_id), "occurred_at": datetime.now(UTC), **fields}
        try:
            if item.get("value") is not None:
                item["value"] = float(item["value"])
            text = as_json(item)
        except Exception as error:
            self._outbox.report(Dropped(item, f"it cannot be written as JSON: {error}"))
            return False
        return self._outbox.add((kind, text))

    def _after_any_fork(self) -> None:
        """A child has none of the threads, and must not share the connections."""
        if self._process != os.getpid():
            with self._starting:
                if self._process != os.getpid():
                    self._start()

    @staticmethod
    def _flat(context: Context, wanted: Collection[str] | None) -> dict[str, Any]:
        """Only what the service takes, or it would refuse the exposure."""
        kept = (
            (key, value)
            for key, value in context.items()
            if (wanted is None or key in wanted) and _is_text(key, 128) and key.strip()
            if _is_text(value, 255) or (isinstance(value, int | float) and abs(value) < 1e300)
        )
        return dict(islice(kept, 20))


def _is_text(value: object, longest: int) -> bool:
    return isinstance(value, str) and len(value) <= longest and value.isprintable()
