"""The client. No method raises, or waits for longer than the time-out."""

import atexit
import os
from collections.abc import Callable, Collection, Mapping
from concurrent.futures import Future
from datetime import UTC, datetime
from math import isfinite
from threading import Lock
from typing import Any, Self, TypeVar, overload
from uuid import uuid4

from sortition_client.answers import Answers
from sortition_client.cache import Answer, detached
from sortition_client.contexts import Context, UnreadableContext, as_json, attributes_of, writable
from sortition_client.mistakes import Mistakes
from sortition_client.outbox import Dropped, Item, Kind, Outbox
from sortition_client.recent import Recent
from sortition_client.service import Service, log

T = TypeVar("T")

_NO_CONTEXT: Context = {}


def log_drop(dropped: Dropped) -> None:
    what = dropped.item.get("name") or dropped.item.get("experiment")
    log.warning("an exposure or event for %r was dropped: %s", what, dropped.why)


class Sortition:
    """Make one for the whole process. Threads can share it, and it survives a fork."""

    def __init__(
        self,
        url: str,
        token: str | None = None,
        *,
        live: bool = False,
        timeout: float = 2,
        max_age: float = 0,
        max_answers: int = 10_000,
        max_queue: int = 10_000,
        max_queue_bytes: int | None = None,
        flush_interval: float = 1,
        attributes: Collection[str] | None = None,
        on_drop: Callable[[Dropped], object] = log_drop,
    ) -> None:
        most_bytes = max_queue_bytes or max(16 * 2**20, 2048 * max_queue)

        def start() -> None:
            self._service = service = Service(url, token)
            self._mistakes = Mistakes()
            self._answers = Answers(service, self._mistakes, timeout, max_age, max_answers, live)
            self._outbox = Outbox(
                service, self._mistakes, max_queue, most_bytes, flush_interval, timeout, on_drop
            )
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
        """Return the variant's name, and record the exposure. Call it where the unit meets it."""
        answer = self._answer(experiment, unit_id, context)
        self.expose(experiment, unit_id, answer, context)
        return answer.variant or default

    def value(
        self, experiment: str, unit_id: object, default: T, context: Context | None = None
    ) -> T:
        """Return a flag's value, or a variant's, if it has the default's type.

        A variant's exposure is recorded, as by `variant`. A flag has none.
        """
        answer = self._answer(experiment, unit_id, context)
        return self._use_value(experiment, unit_id, answer, default, context)

    def peek(self, experiment: str, unit_id: object, context: Context | None = None) -> Answer:
        """Return the unit's answer, and record no exposure."""
        return detached(self._answer(experiment, unit_id, context))

    def prefetch(self, unit_id: object, context: Context | None = None) -> bool:
        """Get all of a unit's answers in one request, and record no exposure."""
        return self._wait(self._start_prefetch(unit_id, context)) or False

    def identify(self, anonymous_id: str, unit_id: object) -> bool:
        """Link a visitor's anonymous id to the user who has logged in. It is safe to repeat."""
        return self._wait(self._start_identify(anonymous_id, unit_id)) or False

    def expose(
        self, experiment: str, unit_id: object, answer: Answer, context: Context | None = None
    ) -> None:
        """Record, once, that the unit met what `peek` gave. Only the split's variants count."""
        if answer.reason != "SPLIT" or answer.variant is None:
            return
        self._after_any_fork()
        # By id, because another experiment may later take this one's name.
        key = (answer.experiment_id or experiment, str(unit_id), answer.variant)
        if key not in self._exposed and self._exposed.put(key, None):
            attributes = attributes_of(context or {}, self._attributes)
            exposure = {"experiment": key[0], "variant": answer.variant, "attributes": attributes}
            if not self._add("exposures", unit_id, exposure, experiment):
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

    def _answer(self, experiment: str, unit_id: object, context: Context | None) -> Answer:
        found = self._start_read(experiment, unit_id, context)
        if isinstance(found, Answer):
            return found
        return self._wait(found) or self._answers.last(experiment, str(unit_id))

    def _start_read(
        self, experiment: str, unit_id: object, context: Context | None
    ) -> Answer | Future[Answer]:
        try:
            self._after_any_fork()
            return self._answers.get(experiment, str(unit_id), context or _NO_CONTEXT)
        except Exception as error:
            self._log_failure(experiment, error)
            return Answer("ERROR")

    def _start_prefetch(self, unit_id: object, context: Context | None) -> Future[bool] | None:
        try:
            self._after_any_fork()
            return self._answers.prefetch(str(unit_id), context or _NO_CONTEXT)
        except Exception as error:
            self._log_failure("prefetch", error)
            return None

    def _start_identify(self, anonymous_id: str, unit_id: object) -> Future[bool] | None:
        self._after_any_fork()
        return self._answers.identify(str(anonymous_id), str(unit_id))

    def _wait(self, request: Future[T] | None) -> T | None:
        """Return the request's result, or None if it fails or takes too long."""
        if request is None:
            return None
        try:
            return request.result(self._timeout)
        except Exception as error:
            self._give_up(request, error)
            return None

    def _give_up(self, request: Future[Any], error: Exception) -> None:
        if isinstance(error, TimeoutError):
            self._answers.give_up(request)
        else:  # It is about this one call, so the next need not back off.
            self._log_failure(f"an answer ({type(error).__name__})", error)

    def _log_failure(self, name: str, error: Exception) -> None:
        if isinstance(error, UnreadableContext):
            message = "the context's %r cannot be written as JSON, so the default is used: %s"
            self._mistakes.log(message, error.key, error.cause)
        else:
            self._mistakes.log("could not read %r, so the default is used: %r", str(name), error)

    def _use_value(
        self, experiment: str, unit_id: object, answer: Answer, default: T, context: Context | None
    ) -> T:
        if answer.variant is None:
            return default
        value: Any = detached(answer).value
        if isinstance(default, float) and type(value) is int:
            value = float(value)
        if default is not None and type(value) is not type(default):
            message = "the value of %r is a %s, but its default is a %s, so the default is used"
            self._mistakes.log(message, experiment, type(value).__name__, type(default).__name__)
            return default
        self.expose(experiment, unit_id, answer, context)
        return value  # type: ignore[no-any-return]

    def _add(
        self, kind: Kind, unit_id: object, fields: Mapping[str, Any], experiment: str | None = None
    ) -> bool:
        self._after_any_fork()
        item = {"unit_id": str(unit_id), "occurred_at": datetime.now(UTC), **fields}
        try:
            if item.get("value") is not None:
                item["value"] = float(item["value"])
                if not isfinite(item["value"]):
                    raise ValueError("value is not finite")
            text = self._as_json(item)
        except Exception as error:
            self._outbox.report(Dropped(item, f"it cannot be written as JSON: {error}"))
            return False
        return self._outbox.add(Item(kind, text, experiment))

    def _as_json(self, item: dict[str, Any]) -> bytes:
        """Write an item so that no property costs it. The service leaves out a NaN by itself."""
        try:
            return as_json(item, allow_nan=True)
        except Exception as error:
            if "properties" not in item:
                raise
            message = "a property of %r cannot be written as JSON, so it is left out: %s"
            self._mistakes.log(message, str(item["name"]), error)
            return as_json(item | {"properties": writable(item["properties"])}, allow_nan=True)

    def _may_wait_for_delivery(self) -> bool:
        return self._outbox.sends_at_once()

    def _after_any_fork(self) -> None:
        """A child has none of the threads, and must not share the connections."""
        if self._process != os.getpid():
            with self._starting:
                if self._process != os.getpid():
                    self._start()
