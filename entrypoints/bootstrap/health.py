"""Whether the dependencies of this process can do their jobs."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection
from time import monotonic

from adapters.support.tasks import all_or_none
from application import instruments
from domain.errors import Misconfigured, Unavailable, Unusable
from domain.ports import Telemetry

log = logging.getLogger(__name__)

Probe = Callable[[], Awaitable[object]]
_READY_SECONDS = 0.9
_RETRY_SECONDS = 0.25


class Dependency:
    """It is never probed twice at once. A slow probe goes on after its caller has given up."""

    def __init__(self, slot: str, adapter: str, *probes: Probe) -> None:
        self.slot = slot
        self._probes = probes
        self._too_slow = Unavailable(f"the {slot} ({adapter}) did not answer in time")
        self._probing: asyncio.Task[None] | None = None
        self._fault: Unavailable | None = None

    async def fault(self, patience: float) -> Unavailable | None:
        if self._probing is None or self._probing.done():
            self._probing = asyncio.create_task(self._probe())
        answered, _ = await asyncio.wait([self._probing], timeout=patience)
        return self._fault if answered else self._fault or self._too_slow

    def stop(self) -> None:
        if self._probing:
            self._probing.cancel()

    async def _probe(self) -> None:
        try:
            for probe in self._probes:
                await probe()
        except Unavailable as error:
            self._fault = error
        except Exception as error:
            fault = Unavailable(f"the {self.slot} failed with {type(error).__name__}; see the log")
            if str(fault) != str(self._fault):
                log.exception("a check of the %s failed", self.slot)
            self._fault = fault
        else:
            self._fault = None


class Health:
    def __init__(self, telemetry: Telemetry) -> None:
        self.dependencies: list[Dependency] = []
        # What `/ready` says of a slot, in place of "up".
        self.notes: dict[str, str] = {}
        self._telemetry = telemetry
        self._logged: dict[str, str] = {}

    async def states_and_problems(self) -> tuple[dict[str, str], dict[str, str]]:
        """Fit to show to anyone. A frozen dependency counts as down after a moment."""
        faults = await self._faults(_READY_SECONDS)
        states = {dependency.slot: "up" for dependency in self.dependencies} | self.notes
        problems = {
            slot: str(fault)
            if isinstance(fault, Unusable)
            else f"the {_noun(slot)} is unreachable or slow; see the log"
            for slot, fault in faults.items()
        }
        return states | dict.fromkeys(faults, "down"), problems

    async def watch(self, patience: float) -> None:
        faults = await self._faults(patience)
        for dependency in self.dependencies:
            self._log_change(dependency.slot, faults.get(dependency.slot))
        self._telemetry.gauge(
            instruments.DEPENDENCY_UP,
            {(d.slot,): int(d.slot not in faults) for d in self.dependencies},
        )

    async def wait_at_start(self, needed: Collection[str], seconds: float) -> None:
        """Wait for an answer from those that this process cannot do without."""
        deadline = monotonic() + seconds

        async def wait_for(dependency: Dependency) -> None:
            while fault := await dependency.fault(max(deadline - monotonic(), _READY_SECONDS)):
                if isinstance(fault, Misconfigured):
                    raise fault
                if isinstance(fault, Unusable) or dependency.slot not in needed:
                    break
                if monotonic() > deadline:
                    raise Misconfigured(
                        f"{fault}. Check the address, and that the server is running"
                    )
                await asyncio.sleep(_RETRY_SECONDS)
            self._log_change(dependency.slot, fault)

        await all_or_none(map(wait_for, self.dependencies))

    def stop(self) -> None:
        for dependency in self.dependencies:
            dependency.stop()

    async def _faults(self, patience: float) -> dict[str, Unavailable]:
        faults = await asyncio.gather(*(each.fault(patience) for each in self.dependencies))
        return {d.slot: fault for d, fault in zip(self.dependencies, faults, strict=True) if fault}

    def _log_change(self, slot: str, fault: Unavailable | None) -> None:
        if fault is None:
            if self._logged.pop(slot, None):
                log.info("the %s is up again", _noun(slot))
        elif self._logged.get(slot) != str(fault):
            self._logged[slot] = str(fault)
            log.error("the %s is down", _noun(slot), extra={"cause": str(fault)})


def _noun(slot: str) -> str:
    return "events database" if slot == "events" else slot
