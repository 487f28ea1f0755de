"""Whether the dependencies of this process answer."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection
from time import monotonic

from domain.errors import Misconfigured, Unavailable

log = logging.getLogger(__name__)

Probe = Callable[[], Awaitable[object]]
NO_HISTORY = "not set: backfill requests wait in the queue until SORTITION_HISTORY_URL is"
_READY_SECONDS = 0.9


class Health:
    def __init__(self, adapters: dict[str, str]) -> None:
        self.adapters = adapters
        self.probes: dict[str, Probe] = {}
        self.notes: dict[str, str] = {}
        self._running: dict[str, asyncio.Task[Unavailable | None]] = {}

    async def states(self) -> dict[str, str]:
        """A frozen dependency counts as down after a moment, and is never probed twice at once."""
        faults = await self._faults(self.probes, _READY_SECONDS)
        return {slot: "down" if slot in faults else "up" for slot in self.probes} | self.notes

    async def check_at_start(self, needed: Collection[str], seconds: float) -> None:
        """Wait for those that this process cannot do without, and name the others that are away."""
        deadline = monotonic() + seconds
        faults = await self._faults(self.probes, seconds)
        while True:
            for slot, fault in faults.items():
                if isinstance(fault, Misconfigured):
                    raise fault
                if slot in needed and monotonic() > deadline:
                    raise Misconfigured(f"{fault}. Check the address, and that it is running")
            if not (missing := faults.keys() & needed):
                break
            await asyncio.sleep(0.5)
            faults = {slot: fault for slot, fault in faults.items() if slot not in missing}
            faults |= await self._faults(missing, seconds)
        for slot, fault in faults.items():
            log.error("starting without the %s, until it answers: %s", slot, fault)

    def stop(self) -> None:
        for task in self._running.values():
            task.cancel()

    async def _faults(self, slots: Collection[str], seconds: float) -> dict[str, Unavailable]:
        for slot in slots:
            if slot not in self._running or self._running[slot].done():
                self._running[slot] = asyncio.create_task(_fault_of(self.probes[slot]))
        tasks = {slot: self._running[slot] for slot in slots}
        await asyncio.wait(tasks.values(), timeout=seconds)
        faults = {
            slot: task.result()
            if task.done()
            else Unavailable(f"the {slot} ({self.adapters.get(slot)}) did not answer in time")
            for slot, task in tasks.items()
        }
        return {slot: fault for slot, fault in faults.items() if fault}


async def _fault_of(probe: Probe) -> Unavailable | None:
    try:
        await probe()
    except Unavailable as error:
        return error
    return None
