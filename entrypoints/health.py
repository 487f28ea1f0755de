"""Whether the dependencies of this process answer."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection
from time import monotonic

from domain.errors import Misconfigured, Unavailable

log = logging.getLogger(__name__)

Probe = Callable[[], Awaitable[object]]
NO_HISTORY = "not set, so backfill requests wait in the queue; set SORTITION_HISTORY_URL"
_READY_SECONDS = 0.9


class Health:
    def __init__(self, adapters: dict[str, str]) -> None:
        self.adapters = adapters
        self.probes: dict[str, Probe] = {}
        self.notes: dict[str, str] = {}
        self._running: dict[str, asyncio.Task[Unavailable | None]] = {}
        self._last_faults: dict[str, Unavailable] = {}

    async def states(self) -> dict[str, str]:
        """A frozen dependency counts as down after a moment, and is never probed twice at once."""
        # An answer that came after its caller had given up may be old by now.
        self._running = {slot: task for slot, task in self._running.items() if not task.done()}
        faults = await self._faults(self.probes)
        return {slot: "down" if slot in faults else "up" for slot in self.probes} | self.notes

    async def check_at_start(
        self, needed: Collection[str], seconds: float, stop: asyncio.Event
    ) -> None:
        """Wait for those that this process cannot do without, and name the others that are away."""
        deadline = monotonic() + seconds
        faults: dict[str, Unavailable] = {}
        unsure = set(self.probes)
        while unsure and not stop.is_set():
            faults = {slot: fault for slot, fault in faults.items() if slot not in unsure}
            faults |= await self._faults(unsure)
            overdue = monotonic() > deadline
            for slot, fault in faults.items():
                if isinstance(fault, Misconfigured):
                    raise fault
                if overdue and slot in needed:
                    raise Misconfigured(f"{fault}. Check the address, and that it is running")
            unsure = {s for s in faults if s in needed or (s in self._running and not overdue)}
            await asyncio.sleep(0.25 if unsure else 0)
        if stop.is_set():
            return
        for slot, fault in faults.items():
            log.error("starting without the %s, until it answers: %s", slot, fault)

    def stop(self) -> None:
        for task in self._running.values():
            task.cancel()

    async def _faults(self, slots: Collection[str]) -> dict[str, Unavailable]:
        """A probe that takes longer goes on, and its answer is the next caller's."""
        for slot in set(slots) - self._running.keys():
            self._running[slot] = asyncio.create_task(_fault_of(self.probes[slot]))
        tasks = {slot: self._running[slot] for slot in slots}
        await asyncio.wait(tasks.values(), timeout=_READY_SECONDS)
        faults = {}
        for slot, task in tasks.items():
            if not task.done():
                late = Unavailable(f"the {slot} ({self.adapters[slot]}) did not answer in time")
                faults[slot] = self._last_faults.get(slot, late)
                continue
            if self._running.get(slot) is task:
                del self._running[slot]
            if fault := task.result():
                faults[slot] = self._last_faults[slot] = fault
        return faults


async def _fault_of(probe: Probe) -> Unavailable | None:
    try:
        await probe()
    except Unavailable as error:
        return error
    return None
