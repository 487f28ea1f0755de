"""Remove what each slot holds of some ids."""

from functools import partial

from msgspec import Struct

from application import rate_keys
from application.analysis.change_tracker import ChangeTracker
from application.enrollment.keys import ENROLLED_KEY, LOADED_KEY
from application.experiments.definitions import Definitions
from domain.errors import Unavailable
from domain.ports import (
    ErasableAnalysis,
    ErasableCache,
    ErasableEvents,
    ErasableGraph,
    ErasableQueue,
    ErasableStore,
    Erasure,
    FlagStore,
    Identities,
)


class ErasurePolicy(Struct, frozen=True):
    """`unit_types` are those whose ids are users' own."""

    unit_types: tuple[str, ...]


class Purge:
    """Delete what every slot holds of some ids, which have their tombstones already."""

    def __init__(
        self,
        definitions: Definitions,
        identities: Identities,
        store: ErasableStore,
        analysis: ErasableAnalysis,
        flags: FlagStore,
        events: ErasableEvents,
        cache: ErasableCache,
        queue: ErasableQueue,
        graph: ErasableGraph,
        changes: ChangeTracker,
        policy: ErasurePolicy,
    ) -> None:
        self._definitions = definitions
        self._identities = identities
        self._cache = cache
        self._changes = changes
        self._others = store, analysis, flags, events, queue, graph
        self._unit_types = policy.unit_types

    async def __call__(self, unit_ids: tuple[str, ...]) -> None:
        """Erase from each slot, going on past one that is unreachable.

        The links go last, so that a repeat finds every id.
        """
        await self._definitions.refresh()
        everything = self._definitions.by_name.values()
        theirs = (each.id for each in everything if each.definition.unit_type in self._unit_types)
        erasure = Erasure(unit_ids, self._unit_types, tuple(theirs))
        keys = [key for unit_id in unit_ids for key in self._keys_of(unit_id)]
        completed, failures = await self._changes.completed_with(unit_ids), []
        steps = [partial(slot.erase, erasure) for slot in self._others]
        for step in (*steps, partial(self._cache.erase, erasure, keys)):
            try:
                await step()
            except Unavailable as error:
                failures.append(str(error))
        self._changes.note_experiments(completed)
        self._changes.note_all_running()
        if failures:
            raise Unavailable(f"the erasure is not complete: {'; '.join(dict.fromkeys(failures))}")
        await self._identities.unlink(unit_ids)

    def _keys_of(self, unit_id: str) -> list[str]:
        counts = [rate_keys.of_assignments(unit_type, unit_id) for unit_type in self._unit_types]
        counts.append(rate_keys.of_device_quota(unit_id))
        return [ENROLLED_KEY + unit_id, LOADED_KEY + unit_id, rate_keys.of_events(unit_id), *counts]
