"""Give a unit its variants: from the cache, else from the store, else by hash and commit."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime
from time import perf_counter
from typing import Any

from msgspec import Struct
from msgspec.structs import replace

from application import instruments, rate_keys
from application.assignment.stored import stored_assignments
from application.enrollment.enroll import Enroll
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from application.measurement.devices import Devices
from domain.assignment.entry import (
    Assignment,
    ChosenVariant,
    CompiledExperiment,
    EntryDecision,
    Reason,
    Skipped,
)
from domain.assignment.explanation import Explanation, explain
from domain.assignment.targeting import Context
from domain.errors import RateLimited, SortitionError, Unavailable
from domain.identifiers import is_anonymous
from domain.measurement.senders import AnyDevice, Visitor
from domain.ports import AssignmentCache, AssignmentStore, Clock, Identities, RateLimiter, Telemetry

log = logging.getLogger(__name__)


class Unit(Struct, frozen=True):
    """A `type` of None stands for whichever type the experiment has."""

    type: str | None
    id: str
    context: Context


class AssignPolicy(Struct, frozen=True):
    requests_per_minute: int


class Assign:
    def __init__(
        self,
        definitions: Definitions,
        store: AssignmentStore,
        identities: Identities,
        cache: AssignmentCache,
        limiter: RateLimiter,
        enroll: Enroll,
        devices: Devices,
        erased: ErasureGuard,
        clock: Clock,
        telemetry: Telemetry,
        policy: AssignPolicy,
    ) -> None:
        self._definitions = definitions
        self._store = store
        self._cache = cache
        self._limiter = limiter
        self._enroll = enroll
        self._identities = identities
        self._devices = devices
        self._erased = erased
        self._clock = clock
        self._telemetry = telemetry
        self._requests_per_minute = policy.requests_per_minute

    async def __call__(
        self, unit: Unit, names: Sequence[str], *, limited: bool = True
    ) -> list[EntryDecision]:
        """One decision for each distinct name, in the order asked."""
        is_erased = unit.id in self._erased
        if is_erased and (closed := self._of_users(names)):
            return await self._apart_from(closed, "not_targeted", unit, names)
        started = perf_counter()
        decisions: dict[str, Any] = dict.fromkeys(names)
        try:
            # Begun first and awaited later, so that its round trip overlaps the cache's.
            limit = self._requests_per_minute if limited and not is_erased else 0
            key = rate_keys.of_assignments(unit.type or "user", unit.id)
            counting = self._limiter.hit(key, limit, 60) if limit else None
            now = self._clock.now()
            missed = await self._without_store(unit, decisions, now)
            try:
                wait = 0 if counting is None else await counting
            except Unavailable:
                wait = 0
            if wait:
                raise RateLimited(f"more than {limit} requests a minute for this unit", wait)
            if missed:
                async with self._erased.writing((unit.id,)) as erased:
                    if erased and not is_erased:
                        return await self(unit, names, limited=False)
                    await self._from_store(unit, missed, decisions, now)
        except Exception as error:
            status = "rate_limited" if isinstance(error, RateLimited) else "error"
            for name in decisions:
                self._measure(name, status, perf_counter() - started)
            raise

        enrolls = False
        seconds = perf_counter() - started
        for name, decision in decisions.items():
            if isinstance(decision, ChosenVariant):
                enrolls |= decision.enroll
                self._measure(name, "success", seconds)
            else:
                self._measure(name, "skipped", seconds)
        if enrolls:
            # The variant is served all the same, and the unit's next request tries again.
            with suppress(SortitionError):
                await self._enroll(unit.id)
        return list(decisions.values())

    async def for_device(
        self, device: AnyDevice, unit: Unit, names: Sequence[str]
    ) -> list[EntryDecision]:
        device.check_asks_for(unit.id)
        known = [each.definition for each in map(self._definitions.by_name.get, names) if each]
        for unit_type in (
            [unit.type] if unit.type else (d.unit_type for d in known if device.reaches(d))
        ):
            device.check_unit_type(unit_type)
        if isinstance(device, Visitor):
            await self._devices.count_visit(device)
            reached = {each.name for each in known if device.reaches(each)}
            return await self._apart_from(set(names) - reached, "not_found", unit, names)
        return await self(unit, names)

    def serving(self, unit: Unit, device: AnyDevice | None) -> list[str]:
        """The names of the experiments that have something to say to a unit of this type."""
        now = self._clock.now()
        return [
            name
            for name, compiled in self._definitions.in_use.items()
            if compiled.definition.unit_type == unit.type
            and compiled.serves(unit.id, now)
            and (device is None or device.reaches(compiled.definition))
        ]

    async def explain(self, key: str, unit: Unit) -> Explanation:
        compiled = await self._definitions.current(key)
        stored = await stored_assignments(unit.id, [compiled], self._store, self._identities)
        variant_id = stored[compiled.id].variant_id if stored else None
        found = explain(compiled, unit.type, unit.id, unit.context, self._clock.now(), variant_id)
        if unit.id in self._erased and self._of_users([compiled.name]):
            why = "The user was erased."
            return replace(
                found, rule="targeting", why=why, variant_name=None, reason="not_targeted"
            )
        return found

    def _of_users(self, names: Sequence[str]) -> set[str]:
        known = filter(None, map(self._definitions.by_name.get, names))
        return {each.name for each in known if each.definition.unit_type in self._erased.unit_types}

    async def _apart_from(
        self, closed: set[str], reason: Reason, unit: Unit, names: Sequence[str]
    ) -> list[EntryDecision]:
        distinct = list(dict.fromkeys(names))
        others = iter(await self(unit, [name for name in distinct if name not in closed]))
        return [Skipped(name, reason) if name in closed else next(others) for name in distinct]

    async def _without_store(
        self, unit: Unit, decisions: dict[str, EntryDecision], now: datetime
    ) -> dict[str, CompiledExperiment]:
        """Decide what the rules and the cache can. Return the other experiments, by id."""
        by_name = self._definitions.by_name
        sticky = {}
        for name in decisions:
            if (compiled := by_name.get(name)) is None:
                decisions[name] = Skipped(name, "not_found")
            elif early := compiled.decide_without_storage(unit.type, unit.id, unit.context, now):
                decisions[name] = early
            else:
                sticky[compiled.id] = compiled
        if not (ids := list(sticky)):
            return sticky

        try:
            cached = await self._cache.variants(unit.id, ids)
        except Unavailable:
            cached = []
        for index, variant_id in enumerate(cached):
            if variant_id and (arm := sticky[ids[index]].by_variant_id.get(variant_id)):
                decisions[sticky.pop(ids[index]).name] = arm
        if hits := len(ids) - len(sticky):
            self._telemetry.count(instruments.CACHE_HITS, (), hits)
        return sticky

    async def _from_store(
        self,
        unit: Unit,
        missed: dict[str, CompiledExperiment],
        decisions: dict[str, EntryDecision],
        now: datetime,
    ) -> None:
        """A claim returns any earlier row, so only those who are turned away are looked up."""
        self._telemetry.count(instruments.CACHE_MISSES, (), len(missed))
        proposed, turned_away = [], []
        for compiled in missed.values():
            decisions[compiled.name] = decision = compiled.admit(unit.id, unit.context)
            if isinstance(decision, ChosenVariant):
                proposed.append(Assignment(compiled.id, unit.id, decision.served.variant_id, now))
            else:
                turned_away.append(compiled.id)
        stored: list[Assignment] = []
        if is_anonymous(unit.id):
            shared = [row for row in proposed if missed[row.experiment_id].definition.anonymous]
            proposed = [row for row in proposed if row not in shared]
            # Where its user is in, so is the id.
            if closed := [id_ for id_ in turned_away if missed[id_].definition.anonymous]:
                for owner in (await self._identities.owners([unit.id])).values():
                    theirs = await self._store.find(owner, closed)
                    shared += [replace(row, unit_id=unit.id) for row in theirs]
            stored += await self._identities.claim(shared) if shared else []
        stored += await self._store.claim(proposed) if proposed else []
        if turned_away:
            stored += await self._store.find(unit.id, turned_away)

        assigned = []
        for row in stored:
            compiled = missed[row.experiment_id]
            arm = compiled.by_variant_id.get(row.variant_id) or await self._newer_arm(row)
            decisions[compiled.name] = arm or Skipped(compiled.name, "not_active")
            if arm:
                assigned.append(arm.served)
            if row.assigned_at == now:
                self._telemetry.count(instruments.NEW_ASSIGNMENTS, (compiled.name,))
        if assigned:
            try:
                await self._cache.remember(unit.id, assigned)
            except Unavailable:
                return

    async def _newer_arm(self, assignment: Assignment) -> ChosenVariant | None:
        """Another instance assigned a variant that this one has not heard of yet."""
        await self._definitions.refresh()
        compiled = self._definitions.get(assignment.experiment_id)
        if arm := compiled and compiled.by_variant_id.get(assignment.variant_id):
            return arm
        log.error(
            "a unit's variant was deleted from the database",
            extra={"experiment_id": assignment.experiment_id, "variant_id": assignment.variant_id},
        )
        return None

    def _measure(self, name: str, status: str, seconds: float) -> None:
        label = name if name in self._definitions.in_use else instruments.UNKNOWN
        self._telemetry.count(instruments.ASSIGNMENT_REQUESTS, (status, label))
        self._telemetry.observe(instruments.ASSIGNMENT_LATENCY, (label,), seconds)
