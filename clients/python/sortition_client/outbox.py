"""A bounded queue of exposures and events, which a thread sends in batches until they are taken."""

import json
import re
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from itertools import islice
from threading import TIMEOUT_MAX, Condition, Thread
from time import monotonic
from typing import Any, Literal

from sortition_client.service import BackOff, Reply, Service, log

Kind = Literal["exposures", "events"]
Item = tuple[Kind, bytes]

BATCH_SIZE = 500
_KINDS: tuple[Kind, ...] = ("exposures", "events")
_SEND_SECONDS = 10


@dataclass(frozen=True)
class Dropped:
    """An exposure or event that will never count, and why."""

    item: dict[str, Any]
    why: str


class Outbox:
    def __init__(
        self, service: Service, size: int, interval: float, on_drop: Callable[[Dropped], object]
    ) -> None:
        self._service = service
        self._size = size
        self._interval = interval
        self._on_drop = on_drop
        # Items stay until the service has taken them, so they count against the size meanwhile.
        self._items: deque[Item] = deque()
        self._taken = self._hurry_until = 0
        self._batch_size = BATCH_SIZE
        self._back_off = BackOff("accepting events")
        self._changed = Condition()
        self._is_closed = False
        Thread(target=self._keep_sending, name="sortition-outbox", daemon=True).start()

    def add(self, item: Item) -> bool:
        with self._changed:
            if not self._is_closed and len(self._items) < self._size:
                self._items.append(item)
                if len(self._items) in (1, self._batch_size):
                    self._changed.notify_all()
                return True
        self._drop(item, "the client is closed" if self._is_closed else "the queue is full")
        return False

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
                    self._items.popleft()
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
        by_kind = {kind: [item for item in batch if item[0] == kind] for kind in _KINDS}
        lists = (b",".join(text for _, text in items) for items in by_kind.values())
        sent_at = datetime.now(UTC).isoformat().encode()
        body = b'{"sent_at":"%b","exposures":[%b],"events":[%b]}' % (sent_at, *lists)
        reply = self._service.post("/api/v1/events", body, _SEND_SECONDS)
        if reply.status in (400, 413):
            if len(batch) > 1:
                self._batch_size = len(batch) // 2
                return 0
            self._drop(batch[0], f"the service answered {reply.status}: {reply.body}")
        elif reply.status == 200 and isinstance(reply.body, dict) and "accepted" in reply.body:
            for fault in reply.body["rejected"]:
                if place := re.match(r"(exposures|events)\[(\d+)]\.?(.*)", fault["field"]):
                    items = by_kind["events" if place[1] == "events" else "exposures"]
                    self._drop(items[int(place[2])], f"{place[3]}: {fault['error']}")
        else:
            self._back_off.failed(reply)
            return 0
        self._back_off.succeeded()
        self._batch_size = min(2 * self._batch_size, BATCH_SIZE)
        return len(batch)

    def _drop(self, item: Item, why: str) -> None:
        self.report(Dropped(json.loads(item[1]), why))
