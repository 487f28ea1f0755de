"""At login, make an anonymous id and a user one person."""

from application.analysis.change_tracker import ChangeTracker
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from application.measurement.devices import Devices
from domain.errors import Conflict, Fault, Forbidden, Invalid
from domain.identifiers import is_anonymous
from domain.measurement.senders import Device
from domain.ports import Clock, Identities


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
        # Another instance may have assigned in an experiment that this one has not heard of.
        await self._definitions.refresh()
        experiments = [c.id for c in self._definitions.in_use.values() if c.definition.anonymous]
        async with self._erased.writing((anonymous_id, unit_id)) as erased:
            if unit_id in erased:
                raise Forbidden("this user was erased")
            link = anonymous_id, unit_id, self._clock.now(), experiments
            if erased or await self._identities.link(*link) != unit_id:
                raise Conflict(
                    [
                        Fault(
                            "anonymous_id",
                            "is already linked to another user; generate a new anonymous id",
                        )
                    ]
                )
        self._changes.note_link(anonymous_id, unit_id)
