"""A stream in this process, fed through `publish`."""

from collections.abc import Sequence

from domain.ports import SOURCES, Source

BATCH_SIZE = 1000


class MemoryStream:
    """This delivers the messages that `publish` was given, within this process."""

    def __init__(self) -> None:
        self._uncommitted: dict[Source, list[bytes | None]] = {source: [] for source in SOURCES}
        self._polled = dict.fromkeys(SOURCES, 0)
        self.dead: list[tuple[bytes | None, str]] = []

    def publish(self, source: Source, event: bytes | None) -> None:
        self._uncommitted[source].append(event)

    async def poll(self, source: Source) -> list[bytes | None]:
        batch = self._uncommitted[source][:BATCH_SIZE]
        self._polled[source] = len(batch)
        return batch

    async def commit(self, source: Source) -> None:
        del self._uncommitted[source][: self._polled[source]]
        self._polled[source] = 0

    async def dead_letter(self, source: Source, rejects: Sequence[tuple[int, str]]) -> None:
        self.dead += [(self._uncommitted[source][position], why) for position, why in rejects]

    async def lag(self, source: Source) -> int:
        return len(self._uncommitted[source])
