"""The stream gate: let a live purchase into the graph if its user is flagged or enrolled."""

import logging
from contextlib import suppress

from domain import metrics
from domain.enrollment import ENROLLED_KEY, GATE_OPEN
from domain.errors import BadData, Unavailable
from domain.ports import Codec, EnrollmentStore, Flag, Graph, KeyCache, Source, Stream, Telemetry
from domain.purchases import Purchase, checked_receipt
from domain.values import unit_id

log = logging.getLogger(__name__)


class IngestPurchases:
    def __init__(
        self,
        stream: Stream,
        codec: Codec,
        flag: Flag,
        cache: KeyCache,
        store: EnrollmentStore,
        graph: Graph,
        telemetry: Telemetry,
    ) -> None:
        self._stream = stream
        self._codec = codec
        self._flag = flag
        self._cache = cache
        self._store = store
        self._graph = graph
        self._telemetry = telemetry

    async def __call__(self, source: Source) -> None:
        """Take one batch. If this raises, nothing is committed and the batch comes again."""
        if not (events := await self._stream.poll(source)):
            return
        # Only the user is kept at first. Nearly all events are dropped, and holding on to them
        # costs more than decoding the few others again.
        users: dict[int, str] = {}
        rejects: list[tuple[int, str]] = []
        decode = self._codec.decode
        for position, event in enumerate(events):
            try:
                if event is not None and (purchase := decode(source, event)):
                    users[position] = unit_id(purchase.user_id)
            except ValueError as error:
                rejects.append((position, f"user_id {error}"))
            except BadData as error:
                rejects.append((position, str(error)))
        ignored = len(events) - len(users) - len(rejects)

        admitted = await self._admitted(set(users.values()))
        passed = []
        for position in [position for position, user_id in users.items() if user_id in admitted]:
            try:
                if purchase := decode(source, events[position] or b""):
                    passed.append(Purchase(purchase.user_id, checked_receipt(purchase.receipt)))
            except BadData as error:
                rejects.append((position, str(error)))

        if passed:
            await self._graph.add(passed)
        if rejects:
            await self._stream.dead_letter(source, rejects)
            details = {"source": source, "events": len(rejects), "first_cause": rejects[0][1]}
            log.warning("stream events were dead-lettered", extra=details)
        await self._stream.commit(source)

        self._telemetry.count(metrics.GRAPH_WRITES, (source,), len(passed))
        for outcome, amount in (
            ("passed", len(passed)),
            ("dead_lettered", len(rejects)),
            ("ignored", ignored),
            ("dropped", len(events) - len(passed) - len(rejects) - ignored),
        ):
            self._telemetry.count(metrics.STREAM_EVENTS, (source, outcome), amount)

    async def _admitted(self, user_ids: set[str]) -> set[str]:
        try:
            flagged = await self._flag.enabled(user_ids)
        except Unavailable:
            if await self._enrolled(user_ids) == user_ids:
                return user_ids
            raise
        return flagged | await self._enrolled(user_ids - flagged if flagged else user_ids)

    async def _enrolled(self, user_ids: set[str]) -> set[str]:
        """That a user is not enrolled is never cached: their very next event may have to pass."""
        if not user_ids:
            return set()
        enrolled = set()
        with suppress(Unavailable):
            keys = await self._cache.get([ENROLLED_KEY + user for user in user_ids])
            enrolled = {user for user, key in zip(user_ids, keys, strict=True) if key is not None}
        if missed := list(user_ids - enrolled):
            enrolled |= {e.user_id for e in await self._store.find(missed) if e.state in GATE_OPEN}
        return enrolled
