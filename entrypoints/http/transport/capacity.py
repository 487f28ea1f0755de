"""How much an instance takes on at once. The rest is refused without waiting."""

import gc

from domain.errors import Unavailable
from entrypoints.bootstrap.settings import Settings

# Bodies over the first size share a budget of so many times the body limit.
LARGE_BODY_BYTES = 64 * 1024
LARGE_BODIES = 32
COLLECT_AFTER_BYTES = 4 * 2**20


class Overloaded(Unavailable):
    pass


class Capacity:
    """Count the requests in flight and the bytes of large bodies, and refuse what is too much."""

    def __init__(self, settings: Settings) -> None:
        self.places = settings.max_requests_in_flight
        self.bytes = LARGE_BODIES * settings.max_request_body_bytes
        self._bytes_since_collection = 0

    def enter(self) -> None:
        """Take a place for a request whose body is in, so that a slow sender holds none."""
        if self.places <= 0:
            raise Overloaded("the service is overloaded; try again")
        self.places -= 1

    def leave(self) -> None:
        self.places += 1

    def release(self, size: int) -> None:
        """Take back the room of a large body, and now and then collect young garbage.

        A body is normally freed with its reply. But a template, or an error that is caught on the
        way, can leave it in a reference cycle, and the collector counts objects, not bytes.
        """
        self.bytes += size
        self._bytes_since_collection += size
        if self._bytes_since_collection >= COLLECT_AFTER_BYTES:
            self._bytes_since_collection = 0
            gc.collect(1)


class Share:
    """Hold one request's part of the capacity, until it is given back."""

    def __init__(self, capacity: Capacity) -> None:
        self._capacity = capacity
        self._has_place = False
        self._bytes = 0

    def take_place(self) -> None:
        if not self._has_place:
            self._capacity.enter()
            self._has_place = True

    def hold_body(self, size: int) -> None:
        if size > LARGE_BODY_BYTES:
            self._capacity.bytes -= size - self._bytes
            self._bytes = size
            if self._capacity.bytes < 0:
                raise Overloaded(
                    "the service is handling too many large requests at once; try again"
                )

    def give_back(self) -> None:
        self._capacity.release(self._bytes)
        if self._has_place:
            self._capacity.leave()
