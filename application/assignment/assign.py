"""Give a unit its variants: by the rules, else from the cache, else by hash and commit."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from datetime import datetime
from time import perf_counter
from typing import Any

from application import instruments
from application.assignment.limits import AssignmentLimits
from application.assignment.sticky import StickyAssignments, Undecided
from application.enrollment.enroll import Enroll
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from domain.assignment.entry import ChosenVariant, EntryDecision, RequestedUnit, Skipped
from domain.errors import RateLimited, SortitionError, Unavailable
from domain.measurement.senders import AnyDevice, Device, Visitor, check_asks_in
from domain.ports import Clock, Telemetry

# By experiment name, in the order asked. A name has None until its `EntryDecision` is made.
_Decisions = dict[str, Any]


class Assign:
    """Give a unit its variant in each experiment asked for, and never change that answer."""

    def __init__(
        self,
        definitions: Definitions,
        sticky: StickyAssignments,
        limits: AssignmentLimits,
        erased: ErasureGuard,
        enroll: Enroll,
        clock: Clock,
        telemetry: Telemetry,
    ) -> None:
        self._definitions = definitions
        self._sticky = sticky
        self._limits = limits
        self._erased = erased
        self._enroll = enroll
        self._clock = clock
        self._telemetry = telemetry

    async def __call__(
        self,
        unit: RequestedUnit,
        names: Sequence[str],
        device: AnyDevice | None = None,
        *,
        limited: bool = True,
    ) -> list[EntryDecision]:
        """Return one decision for each distinct name, in the order asked.

        The steps are not split up further, since a request pays for each level of `await`.
        """
        decisions: _Decisions = dict.fromkeys(names)

        # Close the experiments that this caller, or an erased user, may not enter.
        closed: Collection[str] = ()
        if isinstance(device, Device) and unit.type:  # No experiment matters to this check.
            check_asks_in(device, unit.type, unit.id, ())
        elif device:
            closed = self._closed_to_device(device, unit, decisions)
            if isinstance(device, Visitor):
                await self._limits.count_visit(device)
        is_erased = unit.id in self._erased
        if is_erased:
            closed = self._closed_to_erased(decisions, closed)

        started, now = perf_counter(), self._clock.now()
        try:
            # Begun first and awaited later, so that its round trip overlaps the cache's.
            counting = self._limits.start_count(unit) if limited and not is_erased else None
            undecided = self._decide_by_rules(unit, decisions, now)
            if undecided:
                await self._sticky.decide_from_cache(unit, undecided, decisions)
            try:
                wait = 0 if counting is None else await counting
            except Unavailable:
                wait = 0
            if wait:
                raise self._limits.exceeded(wait)

            if undecided:
                async with self._erased.writing((unit.id,)) as erased:
                    if erased:  # The tombstone may have been read only now.
                        closed = self._closed_to_erased(decisions, closed)
                        undecided = {k: v for k, v in undecided.items() if v.name not in closed}
                    if undecided:
                        await self._sticky.decide_from_store(unit, undecided, decisions, now)
        except Exception as error:
            failure = "rate_limited" if isinstance(error, RateLimited) else "error"
            self._measure(decisions, closed, started, failure)
            raise
        self._measure(decisions, closed, started)

        answers = [*decisions.values()]
        for answer in answers:
            if isinstance(answer, ChosenVariant) and answer.enroll:
                # The variant is served all the same, and the unit's next request tries again.
                with suppress(SortitionError):
                    await self._enroll(unit.id)
                break
        return answers

    def serving(self, unit: RequestedUnit, device: AnyDevice | None) -> list[str]:
        """List the names of the experiments that may serve a variant to this unit."""
        now = self._clock.now()
        return [
            name
            for name, compiled in self._definitions.in_use.items()
            if compiled.definition.unit_type == unit.type
            and compiled.serves(unit.id, now)
            and (device is None or device.reaches(compiled.definition))
        ]

    def _closed_to_device(
        self, device: AnyDevice, unit: RequestedUnit, decisions: _Decisions
    ) -> Collection[str]:
        """Refuse a device that asks for another's unit, and skip what a visitor may not see."""
        known = [each.definition for each in map(self._definitions.by_name.get, decisions) if each]
        check_asks_in(device, unit.type, unit.id, known)
        if not isinstance(device, Visitor):
            return ()
        closed = decisions.keys() - {each.name for each in known if device.reaches(each)}
        for name in closed:
            decisions[name] = Skipped(name, "not_found")
        return closed

    def _closed_to_erased(self, decisions: _Decisions, closed: Collection[str]) -> Collection[str]:
        """Skip the experiments on users, and return their names with those closed before."""
        known = filter(None, map(self._definitions.by_name.get, decisions))
        of_users = {c.name for c in known if c.definition.unit_type in self._erased.unit_types}
        for name in of_users.difference(closed):
            decisions[name] = Skipped(name, "not_targeted")
        return of_users.union(closed)

    def _decide_by_rules(
        self, unit: RequestedUnit, decisions: _Decisions, now: datetime
    ) -> Undecided:
        """Make the decisions that need no stored assignment, and return the other experiments."""
        by_name = self._definitions.by_name
        undecided = {}
        for name, decision in decisions.items():
            if decision is not None:
                continue
            compiled = by_name.get(name)
            if compiled is None:
                decisions[name] = Skipped(name, "not_found")
                continue
            decisions[name] = compiled.decide_without_storage(unit.type, unit.id, unit.context, now)
            if decisions[name] is None:
                undecided[compiled.id] = compiled
        return undecided

    def _measure(
        self, decisions: _Decisions, closed: Collection[str], started: float, failure: str = ""
    ) -> None:
        """Count and time the request in each experiment that was open to it."""
        seconds, in_use = perf_counter() - started, self._definitions.in_use
        for name, decision in decisions.items():
            if name not in closed:
                label = name if name in in_use else instruments.UNKNOWN
                status = failure or ("skipped" if isinstance(decision, Skipped) else "success")
                self._telemetry.count(instruments.ASSIGNMENT_REQUESTS, (status, label))
                self._telemetry.observe(instruments.ASSIGNMENT_LATENCY, (label,), seconds)
