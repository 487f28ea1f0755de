"""Partitions that have records waiting, and yet give none.

If a batch's header is damaged, the broker cannot serve it, and the driver raises no error.
"""

from collections.abc import Mapping
from time import monotonic
from typing import Any, NamedTuple

# Partitions with a backlog are served in rotation, so each may have to wait for all the others.
_POLLS_PER_PARTITION = 3


class _Sighting(NamedTuple):
    offset: int
    at: float
    polls: int


class Stalls:
    """Find the partitions that stay at one offset for `seconds`, while the gate goes on polling."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._polls = 0
        self._waiting: dict[Any, _Sighting] = {}
        self.offsets: dict[Any, int] = {}

    def note_poll(self) -> None:
        """Count a poll for new records. One that repeats a batch does not count."""
        self._polls += 1

    def note_positions(self, positions: Mapping[Any, int], ends: Mapping[Any, int]) -> None:
        earlier, now = self._waiting, monotonic()
        self._waiting = {
            partition: earlier[partition]
            if partition in earlier and earlier[partition].offset == offset
            else _Sighting(offset, now, self._polls)
            for partition, offset in positions.items()
            if offset < ends[partition]
        }
        enough_polls = _POLLS_PER_PARTITION * (len(positions) + 1)
        self.offsets = {
            partition: first.offset
            for partition, first in self._waiting.items()
            if now - first.at > self._seconds and self._polls - first.polls > enough_polls
        }
