"""What can go wrong, in words that every layer shares."""

from collections.abc import Iterable

from msgspec import Struct

from domain.identifiers import MAX_ID_LENGTH

MAX_FAULTS = 100
# A file of many definitions is told of more.
MAX_FAULTS_OF_APPLY = 1000


class Fault(Struct, frozen=True):
    """One thing wrong with an input. `field` is a path such as `exposures[17].user_id`."""

    field: str
    error: str

    def __str__(self) -> str:
        return f"{self.field}: {self.error}"


class SortitionError(Exception):
    """An expected failure. Its text is fit to show to whoever asked."""


class Refused(SortitionError):
    """An input that is refused for the listed faults."""

    def __init__(self, faults: Iterable[Fault]) -> None:
        self.faults = list(faults)
        more = f" (and {len(self.faults) - 3} more)" if len(self.faults) > 3 else ""
        super().__init__("; ".join(map(str, self.faults[:3])) + more)


class Invalid(Refused):
    """The input is wrong in itself."""


class Conflict(Refused):
    """The input is well formed, but what is stored forbids it."""


class NotFound(SortitionError):
    pass


class Stale(SortitionError):
    """The caller edited a revision that is no longer the current one."""


class Unauthorized(SortitionError):
    """The caller has not proved who they are."""


class Forbidden(SortitionError):
    pass


class RateLimited(SortitionError):
    def __init__(self, message: str, retry_after: float) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class Unavailable(SortitionError):
    """A dependency did not answer. The same call may succeed later."""

    def __init__(self, message: str, retry_after: float | None = None) -> None:
        super().__init__(message)
        self.retry_after = retry_after


class Unusable(Unavailable):
    """A dependency answers but cannot do its job, as when it is read-only. The process runs on.

    `/ready` shows the text to anyone, so it names a setting, and no address or secret.
    """


class Misconfigured(Unusable):
    """A dependency cannot be used until an operator acts. At start, this stops the process."""


class BadData(SortitionError):
    """Another system sent something unusable. Asking again would give the same."""


def join(path: str, key: str) -> str:
    """The path of a field inside another, fit to show whatever the key holds."""
    shown = key[:MAX_ID_LENGTH].encode(errors="backslashreplace").decode()
    return f"{path}.{shown}" if path else shown
