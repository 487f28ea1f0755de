"""When each flag was last read, over all instances."""

import asyncio
import logging
from datetime import datetime

from domain.errors import Unavailable
from domain.flags.flag import StoredFlag
from domain.ports import Clock, FlagStore

log = logging.getLogger(__name__)

SAVE_READS_SECONDS = 5


class FlagReads:
    """Note in memory when each flag is read, and save those times in the background."""

    def __init__(self, store: FlagStore, clock: Clock) -> None:
        self._store = store
        self._now = clock.now
        self._unsaved: dict[str, datetime] = {}

    def note(self, name: str) -> None:
        self._unsaved[name] = self._now()

    def note_all(self, names: list[str]) -> None:
        self._unsaved.update(dict.fromkeys(names, self._now()))

    async def save(self) -> None:
        """Save the times that are new. If that fails, they are kept for the next attempt."""
        saving = dict(self._unsaved)
        if saving:
            await self._store.note_reads(saving)
            self._unsaved = {n: at for n, at in self._unsaved.items() if saving.get(n) != at}

    async def finish(self) -> None:
        """Try briefly to save, before the process ends."""
        try:
            await asyncio.wait_for(self.save(), 2)
        except (Unavailable, TimeoutError):
            log.warning("could not save when the flags were last read")

    async def of(self, flags: list[StoredFlag]) -> dict[str, datetime]:
        """Return by name when each of these flags was last read, if it ever was."""
        unsaved = dict(self._unsaved)
        saved, latest = await self._store.last_reads(), {}
        for flag in flags:
            times = filter(None, (saved.get(flag.name), unsaved.get(flag.name)))
            read_at = max(times, default=None)
            # An earlier time is that of a deleted flag with the same name.
            if read_at and read_at >= flag.created_at:
                latest[flag.name] = read_at
        return latest
