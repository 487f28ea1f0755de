"""At login, make an anonymous id and a user one person."""

import asyncio
from collections.abc import Sequence

from application.analysis.change_tracker import ChangeTracker
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from application.measurement.devices import Devices
from application.measurement.readers import Login
from domain.errors import Conflict, Fault, Forbidden, Invalid
from domain.identifiers import is_anonymous
from domain.measurement.senders import Device
from domain.ports import Clock, Identities

_TAKEN = "is already linked to another user; generate a new anonymous id"
_LINKS_AT_ONCE = 1000


class Identify:
    """Link an anonymous id to the user who has logged in, so that they keep its variants."""

    def __init__(
        self,
        definitions: Definitions,
        identities: Identities,
        devices: Devices,
        erased: ErasureGuard,
        changes: ChangeTracker,
        clock: Clock,
    ) -> None:
        self._definitions = definitions
        self._identities = identities
        self._devices = devices
        self._erased = erased
        self._changes = changes
        self._clock = clock

    async def __call__(self, anonymous_id: str, unit_id: str, device: Device | None = None) -> None:
        if is_anonymous(unit_id):
            raise Invalid([Fault("unit_id", "must be a user's id, and not an anonymous one")])
        if device:
            device.check_unit_type("user")
            device.check_asks_for(unit_id)
            await self._devices.admit(device)
        experiments = await self._anonymous_experiments()
        async with self._erased.writing((anonymous_id, unit_id)) as erased:
            if unit_id in erased:
                raise Forbidden("this user was erased")
            link = anonymous_id, unit_id, self._clock.now(), experiments
            if erased or await self._identities.link(*link) != unit_id:
                raise Conflict([Fault("anonymous_id", _TAKEN)])
        self._changes.note_link(anonymous_id, unit_id)

    async def many(self, logins: Sequence[Login]) -> list[Fault]:
        """Link a backend's logins in their order, and return a fault for each that is refused.

        Those of erased ids are dropped without a fault, as their events are.
        """
        # An analytics library identifies its user on every page, so most links exist already.
        owners = await self._identities.owners(list({each.anonymous_id for each in logins}))
        first = {each.anonymous_id: each for each in reversed(logins)}
        new = [e for e in logins if first[e.anonymous_id] is e and e.anonymous_id not in owners]
        experiments = await self._anonymous_experiments() if new else []
        for start in range(0, len(new), _LINKS_AT_ONCE):
            owners |= await self._link_together(new[start : start + _LINKS_AT_ONCE], experiments)
        return [
            Fault(each.field, _TAKEN)
            for each in logins
            if owners.get(each.anonymous_id, each.unit_id) != each.unit_id
        ]

    async def _link_together(self, logins: list[Login], experiments: list[str]) -> dict[str, str]:
        """Ask for all the links at once, so that they share a commit, and return the owners."""
        ids = [id_ for each in logins for id_ in (each.anonymous_id, each.unit_id)]
        async with self._erased.writing(ids) as erased:
            kept = [e for e in logins if e.anonymous_id not in erased and e.unit_id not in erased]
            now, link = self._clock.now(), self._identities.link
            try:
                owners = await asyncio.gather(
                    *(link(e.anonymous_id, e.unit_id, e.at or now, experiments) for e in kept)
                )
            finally:  # A link that failed may have been committed, and is then not made again.
                for each in kept:
                    self._changes.note_link(each.anonymous_id, each.unit_id)
        return {each.anonymous_id: owner for each, owner in zip(kept, owners, strict=True)}

    async def _anonymous_experiments(self) -> list[str]:
        # Another instance may have assigned in an experiment that this one has not heard of.
        await self._definitions.refresh()
        return [c.id for c in self._definitions.in_use.values() if c.definition.anonymous]
