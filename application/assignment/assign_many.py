"""Assign many units in one call, as a mailing or an offline job does."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from itertools import islice
from typing import TypeVar

from application import instruments
from application.assignment.assign import Assign
from application.assignment.sticky import StickyAssignments
from application.enrollment.enroll import Enroll
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from domain.assignment.entry import (
    Assignment,
    ChosenVariant,
    CompiledExperiment,
    EntryDecision,
    RequestedUnit,
    Skipped,
)
from domain.errors import SortitionError
from domain.identifiers import is_anonymous
from domain.ports import Clock, Telemetry

T = TypeVar("T")

# Single requests share their commits with these, and so wait for one such step at most.
PAIRS_PER_COMMIT = 1000
_CALLS_AT_ONCE = 8


class AssignMany:
    """Give each of many units what `Assign` would give it, with one commit for many.

    The cache is left alone, so that a job's units do not push those of live users out of it.
    """

    def __init__(
        self,
        definitions: Definitions,
        assign: Assign,
        sticky: StickyAssignments,
        erased: ErasureGuard,
        enroll: Enroll,
        clock: Clock,
        telemetry: Telemetry,
    ) -> None:
        self._definitions = definitions
        self._assign = assign
        self._sticky = sticky
        self._erased = erased
        self._enroll = enroll
        self._clock = clock
        self._telemetry = telemetry

    async def __call__(
        self, units: Sequence[RequestedUnit], names: Sequence[str]
    ) -> list[Sequence[EntryDecision]]:
        """Return for each unit one decision for each distinct name, both in the order asked."""
        names = list(dict.fromkeys(names))
        if not names:
            return [() for _ in units]
        answers, step = [], max(1, PAIRS_PER_COMMIT // len(names))
        for start in range(0, len(units), step):
            answers += await self._assign_some(units[start : start + step], names)
        return answers

    async def _assign_some(
        self, units: Sequence[RequestedUnit], names: Sequence[str]
    ) -> list[Sequence[EntryDecision]]:
        async with self._erased.writing([unit.id for unit in units]) as erased:
            # Erased users and anonymous ids have rules of their own, which `Assign` applies.
            special = erased | {unit.id for unit in units if is_anonymous(unit.id)}
            usual = [unit for unit in units if unit.id not in special]
            now = self._clock.now()
            columns = await asyncio.gather(*(self._in_one(name, usual, now) for name in names))

        await _some_at_once(
            self._try_to_enroll(unit_id)
            for unit_id in {
                unit.id
                for decisions in columns
                for unit, decision in zip(usual, decisions, strict=True)
                if isinstance(decision, ChosenVariant) and decision.enroll
            }
        )
        alone = (self._assign(unit, names, limited=False) for unit in units if unit.id in special)
        of_special, of_usual = iter(await _some_at_once(alone)), zip(*columns, strict=True)
        return [next(of_special) if unit.id in special else next(of_usual) for unit in units]

    async def _in_one(
        self, name: str, units: Sequence[RequestedUnit], now: datetime
    ) -> list[EntryDecision]:
        """Decide for each unit in one experiment, and count the decisions."""
        compiled = self._definitions.by_name.get(name)
        decisions: list[EntryDecision] = [Skipped(name, "not_found")] * len(units)
        if compiled:
            decisions = await self._decide(compiled, units, now)
        label = name if name in self._definitions.in_use else instruments.UNKNOWN
        for kind, count in Counter(map(type, decisions)).items():
            status = "skipped" if kind is Skipped else "success"
            self._telemetry.count(instruments.ASSIGNMENT_REQUESTS, (status, label), count)
        return decisions

    async def _decide(
        self, compiled: CompiledExperiment, units: Sequence[RequestedUnit], now: datetime
    ) -> list[EntryDecision]:
        """Apply the entry rules, and then let what is stored win over them."""
        decisions, depend_on_store = [], []
        proposed: dict[str, Assignment] = {}
        for index, unit in enumerate(units):
            decision = compiled.decide_without_storage(unit.type, unit.id, unit.context, now)
            if decision is None:
                decision = compiled.admit(unit.id, unit.context)
                depend_on_store.append(index)
                if isinstance(decision, ChosenVariant):
                    variant_id = decision.served.variant_id
                    proposed[unit.id] = Assignment(compiled.id, unit.id, variant_id, now)
            decisions.append(decision)

        not_admitted = {units[index].id for index in depend_on_store} - proposed.keys()
        stored = await self._sticky.store_many(compiled, [*proposed.values()], not_admitted, now)
        for index in depend_on_store:
            decisions[index] = stored.get(units[index].id) or decisions[index]
        return decisions

    async def _try_to_enroll(self, user_id: str) -> None:
        """The variant is served all the same, and the user's next request tries again."""
        with suppress(SortitionError):
            await self._enroll(user_id)


async def _some_at_once(calls: Iterable[Awaitable[T]]) -> list[T]:
    """Await the calls in small groups, so that they do not use up the store's connections."""
    results: list[T] = []
    remaining = iter(calls)
    while group := list(islice(remaining, _CALLS_AT_ONCE)):
        results += await asyncio.gather(*group)
    return results
