"""How often a device may call, and which anonymous ids are its user's."""

import asyncio
from collections.abc import Collection, Iterable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from application import rate_keys
from application.erasure.guard import ErasureGuard
from domain.errors import RateLimited, Unavailable
from domain.identifiers import is_anonymous
from domain.measurement.senders import AnyDevice, Device, Visitor
from domain.ports import Identities, RateLimiter


class DevicesPolicy(Struct, frozen=True):
    """Requests a minute, where 0 is no limit."""

    events_of_unit: int
    of_address: int


class Devices:
    """Limit how often a device may call, and find the anonymous ids that it may speak for."""

    def __init__(
        self,
        identities: Identities,
        limiter: RateLimiter,
        erased: ErasureGuard,
        policy: DevicesPolicy,
    ) -> None:
        self._identities = identities
        self._limiter = limiter
        self._erased = erased
        self._policy = policy

    async def admit(self, device: Device, unit_ids: Iterable[object] = ()) -> Device:
        """Count a device's request, and return it with those of these ids that are its user's."""
        await self._count_events([device.unit_id])
        named = _anonymous_ids(unit_ids) - {device.unit_id}
        if not named:
            return device
        owners = await self._identities.owners(list(named))
        linked = {each for each, owner in owners.items() if owner == device.unit_id}
        # An erased id has no link any more, and its events are to be acknowledged.
        return replace(device, linked=linked | self._erased.among(named))

    async def admit_any(self, device: AnyDevice, unit_ids: Iterable[object]) -> AnyDevice:
        """Admit a user's device, or a visitor who has only a public key."""
        if isinstance(device, Device):
            return await self.admit(device, unit_ids)
        named = _anonymous_ids(unit_ids)
        await self.count_visit(device, max(1, len(named)))
        await self._count_events(named)
        return device

    async def count_visit(self, visitor: Visitor, units: int = 1) -> None:
        """Count a visitor's request against its address, once for each id, as ids are free."""
        limit = self._policy.of_address
        keys = [rate_keys.of_address(visitor.address)] * min(units, limit + 1)
        await self._count(keys, limit, "requests a minute from this address")

    async def _count_events(self, unit_ids: Collection[str]) -> None:
        keys = [rate_keys.of_events(each) for each in unit_ids if each not in self._erased]
        await self._count(
            keys, self._policy.events_of_unit, "event requests a minute for this unit"
        )

    async def _count(self, keys: Sequence[str], limit: int, what: str) -> None:
        if not (limit and keys):
            return
        try:
            if len(keys) == 1:
                wait = await self._limiter.hit(keys[0], limit, 60)
            else:
                wait = max(await asyncio.gather(*(self._limiter.hit(k, limit, 60) for k in keys)))
        except Unavailable:  # Limits are not enforced while the cache is unreachable.
            return
        if wait:
            raise RateLimited(f"the rate limit was exceeded: more than {limit} {what}", wait)


def _anonymous_ids(unit_ids: Iterable[object]) -> set[str]:
    return {each for each in unit_ids if isinstance(each, str) and is_anonymous(each)}
