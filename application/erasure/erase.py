"""Erase a user permanently. It is safe to repeat, and `guard.py` says why no write gets past it."""

import logging
from collections.abc import Collection

from msgspec import Struct

from application.analysis.change_tracker import ChangeTracker
from application.erasure.guard import SETTLE, ErasureGuard
from application.erasure.purge import Purge
from application.experiments.definitions import Definitions
from domain.experiments.audit_summary import ERASURE_REASON
from domain.ports import Clock, ErasableStore, Identities, PendingErasure, PendingErasures
from domain.tombstones import tombstone_of

log = logging.getLogger(__name__)


class ErasedUser(Struct, frozen=True):
    linked_ids: int


class Erase:
    """Erase a user and their linked ids.

    The erasure is stored as pending until its last step, so that a worker can finish it.
    """

    def __init__(
        self,
        definitions: Definitions,
        identities: Identities,
        store: ErasableStore,
        pending: PendingErasures,
        erased: ErasureGuard,
        purge: Purge,
        changes: ChangeTracker,
        clock: Clock,
    ) -> None:
        self._definitions = definitions
        self._identities = identities
        self._store = store
        self._pending = pending
        self._erased = erased
        self._purge = purge
        self._changes = changes
        self._clock = clock

    async def __call__(self, actor: str, user_id: str) -> ErasedUser:
        await self._definitions.refresh()
        completed = await self._changes.completed_with(await self._ids_of(user_id))
        erasure = PendingErasure(user_id, actor, self._clock.now(), tuple(sorted(completed)))
        return await self.finish(await self._pending.add(erasure))

    async def finish(self, erasure: PendingErasure) -> ErasedUser:
        """Take every step of a pending erasure, whichever of them were taken before."""
        unit_ids = await self._write_tombstones(erasure.user_id)
        await self._definitions.edit_with_flags(
            erasure.actor,
            lambda editor: editor.remove_units(unit_ids, self._erased.unit_types),
            ERASURE_REASON,
        )
        await self._purge(tuple(sorted(unit_ids)))
        self._changes.note_experiments(erasure.experiment_ids)
        await self._changes.save()
        await self._pending.remove(erasure.user_id)
        tombstone = tombstone_of(erasure.user_id).hex()
        log.info("erased a user", extra={"actor": erasure.actor, "mark": tombstone})
        return ErasedUser(len(unit_ids) - 1)

    async def is_pending(self, unit_id: str, linked_ids: Collection[str]) -> bool:
        """Say whether an erasure that covers this id has begun and is not finished."""
        pending = {each.user_id for each in await self._pending.all()}
        return unit_id in pending or (unit_id in self._erased and bool(pending & {*linked_ids}))

    async def _write_tombstones(self, user_id: str) -> set[str]:
        """Write a tombstone for each of the user's ids, and wait for the writes under way."""
        written: set[str] = set()
        while True:  # Again if an id was linked while we waited.
            missing = await self._ids_of(user_id) - written
            if not missing:
                return written
            await self._store.mark([tombstone_of(unit_id) for unit_id in missing])
            await self._erased.refresh()
            await self._clock.sleep(SETTLE.total_seconds())
            written |= missing

    async def _ids_of(self, user_id: str) -> set[str]:
        return {user_id, *await self._identities.linked_to(user_id)}
