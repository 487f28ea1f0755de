"""Erase a user for good. It is safe to repeat, and `erased.py` says why no write gets past it."""

import logging

from msgspec import Struct

from application.erasure.erased import SETTLE, Erased
from application.erasure.purge import Purge
from application.experiments.definitions import Definitions
from domain.experiments.past import ERASURE_REASON
from domain.measurement.erasure import mark_of
from domain.ports import Clock, ErasableStore, Identities

log = logging.getLogger(__name__)


class ErasedUser(Struct, frozen=True):
    linked_ids: int


class Erase:
    def __init__(
        self,
        definitions: Definitions,
        identities: Identities,
        store: ErasableStore,
        erased: Erased,
        purge: Purge,
        clock: Clock,
    ) -> None:
        self._definitions = definitions
        self._identities = identities
        self._store = store
        self._erased = erased
        self._purge = purge
        self._clock = clock

    async def __call__(self, actor: str, user_id: str) -> ErasedUser:
        marked: set[str] = set()
        # Again if an id was linked while we waited.
        while unmarked := {user_id, *await self._identities.linked_to(user_id)} - marked:
            await self._store.mark([mark_of(unit_id) for unit_id in unmarked])
            await self._erased.refresh()
            await self._clock.sleep(SETTLE.total_seconds())
            marked |= unmarked
        await self._definitions.edit(
            actor,
            lambda editor: editor.remove_units(marked, self._erased.unit_types),
            ERASURE_REASON,
        )
        await self._purge(tuple(sorted(marked)))
        log.info("erased a user", extra={"actor": actor, "mark": mark_of(user_id).hex()})
        return ErasedUser(len(marked) - 1)
