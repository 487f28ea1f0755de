"""Log a mistake in the app's code once, however often that code runs."""

from sortition_client.recent import Recent
from sortition_client.service import log

_MOST_NAMES = 1000


class Mistakes:
    def __init__(self) -> None:
        self._logged: Recent[tuple[str, str], None] = Recent(_MOST_NAMES)

    def log(self, message: str, name: str, *details: object) -> None:
        """Log the message, unless it has been logged for this name before."""
        if self._logged.put((message, name), None):
            log.warning(message, name, *details)
