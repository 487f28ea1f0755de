"""How much an instance takes on at once. The rest is refused without waiting."""

from domain.errors import Unavailable
from entrypoints.bootstrap.settings import Settings

# Bodies over the first size share a budget of so many times the body limit.
LARGE_BODY_BYTES = 64 * 1024
LARGE_BODIES = 32


class Overloaded(Unavailable):
    pass


class Capacity:
    def __init__(self, settings: Settings) -> None:
        self.places = settings.max_requests_in_flight
        self.bytes = LARGE_BODIES * settings.max_request_body_bytes

    def enter(self) -> None:
        """Only once its body is in does a request take a place, so a slow sender holds none."""
        if self.places <= 0:
            raise Overloaded("the service is overloaded; try again")
        self.places -= 1

    def leave(self) -> None:
        self.places += 1


class Share:
    """What one request holds."""

    def __init__(self, capacity: Capacity) -> None:
        self._capacity = capacity
        self._has_place = False
        self._bytes = 0

    def take_place(self) -> None:
        self._capacity.enter()
        self._has_place = True

    def hold_body(self, size: int) -> None:
        if size > LARGE_BODY_BYTES:
            self._capacity.bytes -= size - self._bytes
            self._bytes = size
            if self._capacity.bytes < 0:
                raise Overloaded("too many large requests at once; try again")

    def give_back(self) -> None:
        self._capacity.bytes += self._bytes
        if self._has_place:
            self._capacity.leave()
