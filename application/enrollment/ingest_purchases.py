"""The stream gate: let a live purchase into the graph if its user is flagged or enrolled."""

import logging
from collections.abc import Awaitable, Callable
from typing import TypeVar

from application import instruments
from application.enrollment.keys import ENROLLED_KEY
from application.enrollment.write_purchases import WritePurchases
from application.erasure.guard import ErasureGuard
from domain.enrollment.purchases import Purchase, checked_receipt
from domain.enrollment.states import GATE_OPEN
from domain.errors import BadData, Unavailable
from domain.identifiers import unit_id
from domain.ports import (
    SOURCES,
    Codec,
    EnrollmentStore,
    Flag,
    KeyCache,
    Source,
    Stream,
    Telemetry,
)

log = logging.getLogger(__name__)

T = TypeVar("T")


class IngestPurchases:
    def __init__(
        self,
        stream: Stream,
        codec: Codec,
        flag: Flag,
        cache: KeyCache,
        store: EnrollmentStore,
        write: WritePurchases,
        erased: ErasureGuard,
        telemetry: Telemetry,
    ) -> None:
        self._stream = stream
        self._codec = codec
        self._flag = flag
        self._cache = cache
        self._store = store
        self._write = write
        self._erased = erased
        self._telemetry = telemetry
        for source in SOURCES:
            # A gate that never gets through a poll must still have a series to alert on.
            telemetry.count(instruments.STREAM_POLLS, (source,), 0)

    async def __call__(self, source: Source) -> bool:
        """Take one batch, and say whether there was one.

        If this raises, nothing is committed and the batch comes again.
        """
        if events := await self._stream.poll(source):
            await self._take(source, events)
        self._telemetry.count(instruments.STREAM_POLLS, (source,))
        return bool(events)

    async def _take(self, source: Source, events: list[bytes | None]) -> None:
        users, rejects = self._users_of(source, events)
        ignored = len(events) - len(users) - len(rejects)
        admitted, undecided, cache_was_down = await self._admitted(set(users.values()))

        if admitted or undecided:
            # A flag may let them in, and an unreadable purchase of theirs would be set aside.
            await self._erased.recent_reading()
            erased = self._erased.among({*admitted, *undecided})
            admitted, undecided = (
                admitted - erased,
                {u: undecided[u] for u in {*undecided} - erased},
            )
        passed: dict[int, Purchase] = {}
        for position, user_id in users.items():
            if user_id in admitted:
                try:
                    if purchase := self._codec.decode(source, events[position] or b""):
                        passed[position] = Purchase(user_id, checked_receipt(purchase.receipt))
                except BadData as error:
                    rejects[position] = str(error)
            elif user_id in undecided:
                rejects[position] = undecided[user_id]

        refused = await _refused(
            list(passed), lambda at: self._write([passed[p] for p in at], streamed=True)
        )
        if rejects := rejects | refused:
            await self._stream.dead_letter(source, sorted(rejects.items()))
            first_cause = rejects[min(rejects)]
            details = {"source": source, "events": len(rejects), "first_cause": first_cause}
            log.warning("stream events were dead-lettered", extra=details)
        await self._stream.commit(source)

        written = len(passed) - len(refused)
        dropped = len(events) - written - len(rejects) - ignored
        self._telemetry.count(instruments.GRAPH_WRITES, (source,), written)
        self._telemetry.count(
            instruments.STREAM_EVENTS_UNCHECKED, (source,), dropped * cache_was_down
        )
        for outcome, amount in (
            ("passed", written),
            ("dead_lettered", len(rejects)),
            ("ignored", ignored),
            ("dropped", dropped),
        ):
            self._telemetry.count(instruments.STREAM_EVENTS, (source, outcome), amount)

    def _users_of(
        self, source: Source, events: list[bytes | None]
    ) -> tuple[dict[int, str], dict[int, str]]:
        """By position: the user of each purchase, and why each unreadable event is so.

        Nearly all events are dropped, and holding on to them costs more than decoding the few
        others again.
        """
        users, rejects = {}, {}
        decode = self._codec.decode
        for position, event in enumerate(events):
            purchase = None
            try:
                if event is not None and (purchase := decode(source, event)):
                    users[position] = unit_id(purchase.user_id)
            except (Unavailable, OSError):
                raise
            except BadData as error:
                rejects[position] = str(error)
            except Exception as error:
                # Decoding the same bytes again would fail again, whatever the codec raised.
                rejects[position] = (
                    f"user_id {error}" if purchase else f"the codec raised {error!r}"
                )
        return users, rejects

    async def _admitted(self, user_ids: set[str]) -> tuple[set[str], dict[str, str], bool]:
        """Those who pass, why the flag can never tell for some, and whether the cache was down."""
        flagged: set[str] = set()

        async def ask_flag(some: list[str]) -> None:
            flagged.update(await self._flag.enabled(some))

        try:
            undecided = await _refused(list(user_ids), ask_flag)
        except Unavailable:
            if (await self._enrolled(user_ids))[0] == user_ids:
                return user_ids, {}, False
            raise
        enrolled, cache_was_down = await self._enrolled(user_ids - flagged if flagged else user_ids)
        return flagged | enrolled, undecided, cache_was_down

    async def _enrolled(self, user_ids: set[str]) -> tuple[set[str], bool]:
        """That a user is not enrolled is never cached: their very next event may have to pass."""
        if not user_ids:
            return set(), False
        try:
            keys = await self._cache.get([ENROLLED_KEY + user for user in user_ids])
        except Unavailable:
            enrolled, cache_was_down = set(), True
        else:
            enrolled = {user for user, key in zip(user_ids, keys, strict=True) if key is not None}
            cache_was_down = False
        if missed := list(user_ids - enrolled):
            enrolled |= {e.user_id for e in await self._store.find(missed) if e.state in GATE_OPEN}
        return enrolled, cache_was_down


async def _refused(items: list[T], offer: Callable[[list[T]], Awaitable[None]]) -> dict[T, str]:
    """Offer them all, and then by halves, until each is taken or has been refused by itself."""
    try:
        if items:
            await offer(items)
    except BadData as error:
        if len(items) == 1:
            return {items[0]: str(error)}
        middle = len(items) // 2
        return await _refused(items[:middle], offer) | await _refused(items[middle:], offer)
    return {}
