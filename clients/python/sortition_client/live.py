"""Watch the service's version, and expire the cached answers when it changes."""

from threading import Event, Thread
from time import monotonic

from sortition_client.cache import Cache
from sortition_client.mistakes import Mistakes
from sortition_client.service import Service

FRESH_FOR_SECONDS = 300
POLL_SECONDS = 1


class VersionWatcher:
    def __init__(self, service: Service, cache: Cache, mistakes: Mistakes, timeout: float) -> None:
        self._service = service
        self._cache = cache
        self._mistakes = mistakes
        self._timeout = timeout
        self._version: object = None
        self._has_just_changed = False
        self._closed = Event()
        Thread(target=self._watch, name="sortition-version", daemon=True).start()

    def close(self) -> None:
        self._closed.set()

    def _watch(self) -> None:
        wait = 0.0
        while not self._closed.wait(wait):
            next_poll = monotonic() + POLL_SECONDS
            self._poll()
            wait = next_poll - monotonic()

    def _poll(self) -> None:
        reply = self._service.get("/api/v1/version", self._timeout)
        if reply.status in (0, 408, 429) or reply.status >= 500:
            return  # A request for an answer would fail too.
        version = reply.body.get("version") if isinstance(reply.body, dict) else None
        if version is None:
            self._mistakes.log(
                "%s gave no version, so answers are kept for only a second (status %s: %s)",
                "GET /api/v1/version",
                reply.status,
                reply.body,
            )
        has_changed = version is None or version != self._version
        # An instance that had not yet heard of the change may have answered since the last poll.
        if has_changed or self._has_just_changed:
            self._cache.expire_all()
        self._version, self._has_just_changed = version, has_changed
