"""How many events a device, or an address, may store."""

import asyncio
from collections import defaultdict
from collections.abc import Awaitable, Mapping, Sequence
from math import ceil

from msgspec import Struct

from application import rate_keys
from application.erasure.guard import ErasureGuard
from domain.errors import RateLimited, SortitionError, Unavailable
from domain.json_values import encode
from domain.measurement.events import Conversion, Exposure
from domain.measurement.senders import AnyDevice, Device
from domain.measurement.tracked import Event
from domain.ports import TokenBuckets

ChargedItem = Event | Exposure | Conversion


class BatchOverQuota(SortitionError):
    """The batch is larger than a whole quota, so waiting would not help."""


class Quota(Struct, frozen=True):
    """So many events at once, and then so many a minute. A rate of 0 is no limit."""

    burst: int
    per_minute: int


class QuotasPolicy(Struct, frozen=True):
    """A batch counts as its events, or as its bytes over `bytes_per_event` if that is more."""

    of_device: Quota
    of_address: Quota
    bytes_per_event: int


class _Charge(Struct, frozen=True, gc=False):
    whose: str
    key: str
    quota: Quota
    tokens: int


class Quotas:
    """Limit how many events a device, or a visitor's address, may store."""

    def __init__(self, buckets: TokenBuckets, erased: ErasureGuard, policy: QuotasPolicy) -> None:
        self._buckets = buckets
        self._erased = erased
        self._policy = policy

    def charging(self, device: AnyDevice | None, items: Sequence[ChargedItem]) -> "Charging":
        """Charge the device for what the `async with` block stores.

        A batch that is refused, here or by the block, costs nothing, so that sending it again does
        not use up the quota.
        """
        return Charging(self, device, items)

    async def charge(
        self, device: AnyDevice | None, items: Sequence[ChargedItem]
    ) -> Sequence[_Charge]:
        """Charge the device for these items, and return the charges that were paid."""
        if not (device and items):
            return ()
        charges = self._charges(device, items)
        if len(charges) == 1:  # The usual case, in which `gather` would cost more than all else.
            try:
                wait = await self._take(charges[0], charges[0].tokens)
            except Unavailable:  # Quotas are not enforced while the cache is unreachable.
                return ()
            if wait:
                raise RateLimited(self._rule_of(charges[0]), wait)
            return charges

        waits = await asyncio.gather(*(self._try_take(each, each.tokens) for each in charges))
        paid = [charge for charge, wait in zip(charges, waits, strict=True) if wait == 0]
        wait = max(filter(None, waits), default=0)
        if wait:
            await self.refund(paid)
            raise RateLimited(self._rule_of(charges[waits.index(wait)]), wait)
        return paid

    async def refund(self, paid: Sequence[_Charge]) -> None:
        """Give back what was charged for a batch that could not be stored."""
        await asyncio.gather(*(self._try_take(charge, -charge.tokens) for charge in paid))

    def _charges(self, device: AnyDevice, items: Sequence[ChargedItem]) -> list[_Charge]:
        """List a batch's charges. A gateway's address is shared, so only a visitor's pays."""
        policy, charges = self._policy, []
        by_unit = {device.unit_id: items} if isinstance(device, Device) else _by_unit(items)
        for unit_id, own in by_unit.items():
            if policy.of_device.per_minute and unit_id not in self._erased:
                key = rate_keys.of_device_quota(unit_id)
                charges.append(self._charge("a device", key, policy.of_device, own))
        if policy.of_address.per_minute and not isinstance(device, Device):
            key = rate_keys.of_address_quota(device.address)
            charges.append(self._charge("an IP address", key, policy.of_address, items))
        return charges

    def _charge(self, whose: str, key: str, quota: Quota, items: Sequence[ChargedItem]) -> _Charge:
        tokens = max(len(items), ceil(len(encode(items)) / self._policy.bytes_per_event))
        charge = _Charge(whose, key, quota, min(tokens, quota.burst))
        # A single event cannot be split, so it costs at most the whole quota.
        if tokens > quota.burst and len(items) > 1:
            raise BatchOverQuota(
                f"{self._rule_of(charge)}; chunk this request into smaller batches"
            )
        return charge

    def _take(self, charge: _Charge, tokens: int) -> Awaitable[float]:
        return self._buckets.take(charge.key, tokens, charge.quota.burst, charge.quota.per_minute)

    async def _try_take(self, charge: _Charge, tokens: int) -> float | None:
        """Return the seconds to wait, or None if the cache is unreachable."""
        try:
            return await self._take(charge, tokens)
        except Unavailable:
            return None

    def _rule_of(self, charge: _Charge) -> str:
        return (
            f"{charge.whose} may send {charge.quota.burst:,} events at once, and then "
            f"{charge.quota.per_minute:,} a minute, of {self._policy.bytes_per_event:,} bytes "
            "each on average"
        )


class Charging:
    """Charge for one batch, and refund it if it is not stored.

    This is a class because `asynccontextmanager` would add to the cost of every small request.
    """

    def __init__(
        self, quotas: Quotas, device: AnyDevice | None, items: Sequence[ChargedItem]
    ) -> None:
        self._quotas = quotas
        self._device = device
        self._items = items

    async def __aenter__(self) -> None:
        self._paid = await self._quotas.charge(self._device, self._items)

    async def __aexit__(self, _type: object, error: BaseException | None, _trace: object) -> None:
        if isinstance(error, SortitionError):
            await self._quotas.refund(self._paid)


def _by_unit(items: Sequence[ChargedItem]) -> Mapping[str, Sequence[ChargedItem]]:
    by_unit = defaultdict(list)
    for item in items:
        by_unit[item.unit_id].append(item)
    return by_unit
