"""Assignments that never change: the store is their record, and the cache makes them fast."""

import asyncio
import logging
from collections.abc import Collection, Sequence
from datetime import datetime
from itertools import chain

from msgspec.structs import replace

from application import instruments
from application.analysis.change_tracker import ChangeTracker
from application.experiments.definitions import Definitions
from domain.assignment.entry import (
    Assignment,
    ChosenVariant,
    CompiledExperiment,
    EntryDecision,
    RequestedUnit,
    Skipped,
)
from domain.errors import Unavailable
from domain.identifiers import is_anonymous
from domain.ports import AssignmentCache, AssignmentStore, Identities, Telemetry

log = logging.getLogger(__name__)

# By id, the experiments in which the answer depends on whether the unit is assigned already.
Undecided = dict[str, CompiledExperiment]


class StickyAssignments:
    """Find the variants that a unit has been given, and commit those that it gets first."""

    def __init__(
        self,
        definitions: Definitions,
        store: AssignmentStore,
        identities: Identities,
        cache: AssignmentCache,
        changes: ChangeTracker,
        telemetry: Telemetry,
    ) -> None:
        self._definitions = definitions
        self._store = store
        self._identities = identities
        self._cache = cache
        self._changes = changes
        self._telemetry = telemetry

    async def find(
        self, unit_id: str, experiments: Collection[CompiledExperiment]
    ) -> dict[str, Assignment]:
        """Return the stored assignments by experiment id, and store nothing.

        Where a linked anonymous id has none yet, its user's is returned, as it would get that.
        """
        rows = await self._store.find(unit_id, [each.id for each in experiments])
        shared = [each.id for each in experiments if each.definition.anonymous]
        if shared and is_anonymous(unit_id):
            rows = [*await self._of_owner(unit_id, shared), *rows]
        return {row.experiment_id: row for row in rows}

    async def decide_from_cache(
        self, unit: RequestedUnit, undecided: Undecided, decisions: dict[str, EntryDecision]
    ) -> None:
        """Move each experiment whose variant is cached from `undecided` to `decisions`."""
        ids = list(undecided)
        try:
            cached = await self._cache.variants(unit.id, ids)
        except Unavailable:
            return
        for index, variant_id in enumerate(cached):
            chosen = variant_id and undecided[ids[index]].by_variant_id.get(variant_id)
            if chosen:
                decisions[undecided.pop(ids[index]).name] = chosen
        hits = len(ids) - len(undecided)
        if hits:
            self._telemetry.count(instruments.CACHE_HITS, (), hits)

    async def decide_from_store(
        self,
        unit: RequestedUnit,
        undecided: Undecided,
        decisions: dict[str, EntryDecision],
        now: datetime,
    ) -> None:
        """Add to `decisions` the unit's stored variants, having committed those that are new."""
        self._telemetry.count(instruments.CACHE_MISSES, (), len(undecided))

        # Ask the entry rules what a unit that is not yet assigned would get.
        proposed, not_admitted = [], []
        for compiled in undecided.values():
            decisions[compiled.name] = decision = compiled.admit(unit.id, unit.context)
            if isinstance(decision, ChosenVariant):
                proposed.append(Assignment(compiled.id, unit.id, decision.served.variant_id, now))
            else:
                not_admitted.append(compiled.id)

        # A claim returns any earlier row, so only experiments with no claim are looked up.
        stored: list[Assignment] = []
        if is_anonymous(unit.id):
            shared = [row for row in proposed if undecided[row.experiment_id].definition.anonymous]
            proposed = [row for row in proposed if row not in shared]
            # Where its user is assigned, the id is too, even if the rules would not admit it.
            by_owner = [id_ for id_ in not_admitted if undecided[id_].definition.anonymous]
            if by_owner:
                owners_rows = await self._of_owner(unit.id, by_owner)
                shared += [replace(row, unit_id=unit.id) for row in owners_rows]
            if shared:
                stored += await self._identities.claim(shared)
                # A row that is taken from the user has their time, so any of them may be new.
                self._changes.note_experiments(row.experiment_id for row in stored)
        if proposed:
            stored += await self._store.claim(proposed)
            self._changes.note_experiments(r.experiment_id for r in stored if r.assigned_at == now)
        if not_admitted:
            stored += await self._store.find(unit.id, not_admitted)

        # What is stored wins over the rules.
        served = []
        for row in stored:
            compiled = undecided[row.experiment_id]
            if row.assigned_at == now:
                self._telemetry.count(instruments.NEW_ASSIGNMENTS, (compiled.name,))
            chosen = compiled.by_variant_id.get(row.variant_id) or await self._newer_variant(row)
            decisions[compiled.name] = chosen or Skipped(compiled.name, "not_active")
            if chosen:
                served.append(chosen.served)
        if served:
            try:
                await self._cache.remember(unit.id, served)
            except Unavailable:
                return

    async def store_many(
        self,
        compiled: CompiledExperiment,
        proposed: Sequence[Assignment],
        not_admitted: Collection[str],
        now: datetime,
    ) -> dict[str, EntryDecision]:
        """Commit many units' assignments in one experiment, and return the stored variant of each.

        The units that the rules do not admit are looked up too, since they may have entered before.
        """
        rows = await self._store.claim(proposed) if proposed else []
        new = sum(row.assigned_at == now for row in rows)
        if new:
            self._changes.note_experiments([compiled.id])
            self._telemetry.count(instruments.NEW_ASSIGNMENTS, (compiled.name,), new)
        found = await asyncio.gather(
            *(self._store.find(id_, [compiled.id]) for id_ in not_admitted)
        )
        return {
            row.unit_id: compiled.by_variant_id.get(row.variant_id)
            or await self._newer_variant(row)
            or Skipped(compiled.name, "not_active")
            for row in chain(rows, *found)
        }

    async def _of_owner(self, anonymous_id: str, experiment_ids: list[str]) -> list[Assignment]:
        """Return the assignments of the user to whom this id is linked, if there is one."""
        owner = (await self._identities.owners([anonymous_id])).get(anonymous_id)
        return [] if owner is None else await self._store.find(owner, experiment_ids)

    async def _newer_variant(self, assignment: Assignment) -> ChosenVariant | None:
        """Load a variant that another instance has assigned, and this one has not heard of."""
        await self._definitions.refresh()
        compiled = self._definitions.get(assignment.experiment_id)
        if compiled and assignment.variant_id in compiled.by_variant_id:
            return compiled.by_variant_id[assignment.variant_id]
        log.error(
            "a unit's variant was deleted from the database",
            extra={"experiment_id": assignment.experiment_id, "variant_id": assignment.variant_id},
        )
        return None
