"""A bounded queue of exposures and events, which a thread sends in batches until they are taken."""

import json
import os
import re
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from threading import TIMEOUT_MAX, Condition, Thread
from time import monotonic
from typing import Any, Literal, NamedTuple

from sortition_client import shutdown
from sortition_client.mistakes import Mistakes
from sortition_client.service import BackOff, Reply, Service, log

Kind = Literal["exposures", "events"]

BATCH_SIZE = 500
_KINDS: tuple[Kind, ...] = ("exposures", "events")
_SEND_SECONDS = 10
_SHUTDOWN_SECONDS = 120


class Item(NamedTuple):
    """An exposure is sent with its experiment's id, and reported with the name in `experiment`."""

    kind: Kind
    text: bytes
    experiment: str | None = None


@dataclass(frozen=True)
class Dropped:
    """An exposure or event that will never count, and why."""

    item: dict[str, Any]
    why: str


class Outbox:
    def __init__(
        self,
        service: Service,
        mistakes: Mistakes,
        size: int,
        most_bytes: int,
        interval: float,
        timeout: float,
        on_drop: Callable[[Dropped], object],
    ) -> None:
        self._service = service
        self._mistakes = mistakes
        self._size = size
        self._free_bytes = most_bytes
        self._interval = interval
        self._timeout = timeout
        self._on_drop = on_drop
        self._process = os.getpid()
        self._sends_at_once_until = 0.0
        # Items stay until the service has taken them, so they count against the size meanwhile.
        self._items: deque[Item] = deque()
        self._taken = self._hurry_until = 0
        self._batch_size = BATCH_SIZE
        self._back_off = BackOff("accepting events")
        self._changed = Condition()
        self._is_closed = False
        Thread(target=self._keep_sending, name="sortition-outbox", daemon=True).start()
        shutdown.add(self)

    def add(self, item: Item) -> bool:
        shutdown.watch_if_child_process()
        with self._changed:
            has_room = len(self._items) < self._size and len(item.text) <= self._free_bytes
            is_queued = has_room and not self._is_closed
            if is_queued:
                self._items.append(item)
                self._free_bytes -= len(item.text)
                if len(self._items) in (1, self._batch_size):
                    self._changed.notify_all()
        if not is_queued:
            self._drop(item, "the client is closed" if self._is_closed else "the queue is full")
        elif self.sends_at_once():
            self._flush_or_warn()
        return is_queued

    def sends_at_once(self) -> bool:
        return monotonic() < self._sends_at_once_until

    def before_exit(self, is_certain: bool) -> None:
        """A server goes on with its requests after SIGTERM, and then ends with no further notice.

        So for a while each new item is sent before `add` returns.
        """
        if self._process != os.getpid():  # This is the parent's queue, as a fork has copied it.
            return
        if is_certain:
            self.close(self._timeout)
        else:
            self._sends_at_once_until = monotonic() + _SHUTDOWN_SECONDS
            self._flush_or_warn()

    def _flush_or_warn(self) -> None:
        if not self.flush(self._timeout):
            self._sends_at_once_until = 0  # Waiting again would hold up the app's own shutdown.
            log.warning(
                "the process is ending, and Sortition has not accepted %d queued events or "
                "exposures; these and any later ones are lost unless it does so before the end",
                len(self._items),
            )

    def flush(self, timeout: float) -> bool:
        with self._changed:
            wanted = self._hurry_until = self._taken + len(self._items)
            self._back_off.until = self._back_off.asked_until
            self._changed.notify_all()
            return self._changed.wait_for(lambda: self._taken >= wanted, min(timeout, TIMEOUT_MAX))

    def close(self, timeout: float) -> None:
        self.flush(timeout)
        with self._changed:
            self._is_closed, left, self._items = True, self._items, deque()
            self._changed.notify_all()
        for item in left:
            self._drop(item, "the client was closed before the service accepted it")

    def report(self, dropped: Dropped) -> None:
        try:
            self._on_drop(dropped)
        except Exception:
            log.exception("the on_drop callback raised an exception")

    def _keep_sending(self) -> None:
        while batch := self._next_batch():
            try:
                done = self._send(batch)
            except Exception as error:  # A reply in some other shape must not end the thread.
                done = 0
                self._back_off.failed(Reply(200, repr(error)))
            with self._changed:
                for _ in range(min(done, len(self._items))):
                    self._free_bytes += len(self._items.popleft().text)
                self._taken += done
                self._changed.notify_all()

    def _next_batch(self) -> list[Item]:
        with self._changed:
            due = monotonic() + self._interval
            while not self._is_closed:
                if not self._items:
                    self._changed.wait()
                    due = monotonic() + self._interval
                    continue
                is_urgent = self._taken < self._hurry_until or len(self._items) >= self._batch_size
                if (wait := max(self._back_off.until, 0 if is_urgent else due) - monotonic()) <= 0:
                    return list(islice(self._items, self._batch_size))
                self._changed.wait(wait)
            return []

    def _send(self, batch: list[Item]) -> int:
        """How many of them are done with."""
        by_kind = {kind: [item for item in batch if item.kind == kind] for kind in _KINDS}
        lists = (b",".join(item.text for item in items) for items in by_kind.values())
        sent_at = datetime.now(UTC).isoformat().encode()
        body = b'{"sent_at":"%b","exposures":[%b],"events":[%b]}' % (sent_at, *lists)
        reply = self._service.post("/api/v1/events", body, _SEND_SECONDS)
        if reply.status in (400, 413):
            if len(batch) > 1:
                self._batch_size = len(batch) // 2
                return 0
            self._drop(batch[0], f"the service answered {reply.status}: {reply.body}")
        elif reply.status == 200 and isinstance(reply.body, dict) and "accepted" in reply.body:
            for item, why in _named_items(reply.body["rejected"], by_kind):
                self._drop(item, why)
            for item, why in _named_items(reply.body.get("notices", ()), by_kind):
                name = item.experiment or json.loads(item.text)["name"]
                self._mistakes.log("%r was recorded, but not all of it: %s", name, why)
        else:
            self._back_off.failed(reply)
            return 0
        self._back_off.succeeded()
        self._batch_size = min(2 * self._batch_size, BATCH_SIZE)
        return len(batch)

    def _drop(self, item: Item, why: str) -> None:
        fields = json.loads(item.text) | (
            {"experiment": item.experiment} if item.experiment else {}
        )
        self.report(Dropped(fields, why))


def _named_items(
    faults: Iterable[dict[str, str]], by_kind: dict[Kind, list[Item]]
) -> Iterator[tuple[Item, str]]:
    """Find the item that each entry of a reply is about, and say what the entry says of it."""
    for fault in faults:
        place = re.match(r"(exposures|events)\[(\d+)]\.?(.*)", fault["field"])
        if place:
            items = by_kind["events" if place[1] == "events" else "exposures"]
            yield items[int(place[2])], f"{place[3]}: {fault['error']}"
