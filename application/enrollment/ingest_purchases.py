"""Move live purchases from the stream into the graph, for the users whom the gate admits."""

import logging

from application import instruments
from application.enrollment.gate import Admission, Gate
from application.enrollment.refusals import refused_of
from application.enrollment.write_purchases import WritePurchases
from domain.enrollment.purchases import Purchase, checked_receipt
from domain.errors import BadData, Unavailable
from domain.identifiers import unit_id
from domain.ports import SOURCES, Codec, Source, Stream, Telemetry

log = logging.getLogger(__name__)

# By position in the batch, why an event is dead-lettered.
Rejects = dict[int, str]


class IngestPurchases:
    """Write the admitted purchases of one stream batch, and dead-letter its bad events."""

    def __init__(
        self, stream: Stream, codec: Codec, gate: Gate, write: WritePurchases, telemetry: Telemetry
    ) -> None:
        self._stream = stream
        self._codec = codec
        self._gate = gate
        self._write = write
        self._telemetry = telemetry
        for source in SOURCES:
            # A gate that never gets through a poll must still have a series to alert on.
            telemetry.count(instruments.STREAM_POLLS, (source,), 0)

    async def __call__(self, source: Source) -> bool:
        """Take one batch, and return whether there was one.

        If this raises, nothing is committed and the batch comes again.
        """
        events = await self._stream.poll(source)
        if events:
            await self._ingest(source, events)
        self._telemetry.count(instruments.STREAM_POLLS, (source,))
        return bool(events)

    async def _ingest(self, source: Source, events: list[bytes | None]) -> None:
        users, unreadable = self._users_of(source, events)
        admission = await self._gate(set(users.values()))
        purchases, bad = self._purchases_of(source, events, users, admission)

        refused = await refused_of(
            list(purchases), lambda at: self._write([purchases[p] for p in at], streamed=True)
        )
        rejects = unreadable | bad | refused
        if rejects:
            await self._dead_letter(source, rejects)
        await self._stream.commit(source)

        outcomes = {
            "passed": len(purchases) - len(refused),
            "dead_lettered": len(rejects),
            "ignored": len(events) - len(users) - len(unreadable),
            "dropped": len(users) - len(purchases) - len(bad),
        }
        self._count(source, outcomes, admission.cache_was_down)

    def _users_of(
        self, source: Source, events: list[bytes | None]
    ) -> tuple[dict[int, str], Rejects]:
        """Return by position the user of each purchase, and the events that are unreadable.

        Nearly all events are dropped, and holding on to them costs more than decoding the few
        others again.
        """
        users, rejects = {}, {}
        decode = self._codec.decode
        for position, event in enumerate(events):
            purchase = None
            try:
                if event is not None:
                    purchase = decode(source, event)
                if purchase:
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

    def _purchases_of(
        self,
        source: Source,
        events: list[bytes | None],
        users: dict[int, str],
        admission: Admission,
    ) -> tuple[dict[int, Purchase], Rejects]:
        """Return by position the admitted users' purchases, and the events to dead-letter."""
        purchases, rejects = {}, {}
        admitted, undecided = admission.admitted, admission.undecided
        for position, user_id in users.items():
            if user_id in admitted:
                try:
                    purchase = self._codec.decode(source, events[position] or b"")
                    if purchase:
                        purchases[position] = Purchase(user_id, checked_receipt(purchase.receipt))
                except BadData as error:
                    rejects[position] = str(error)
            elif user_id in undecided:
                rejects[position] = undecided[user_id]
        return purchases, rejects

    async def _dead_letter(self, source: Source, rejects: Rejects) -> None:
        await self._stream.dead_letter(source, sorted(rejects.items()))
        details = {"source": source, "events": len(rejects), "first_cause": rejects[min(rejects)]}
        log.warning("stream events were dead-lettered", extra=details)

    def _count(self, source: Source, outcomes: dict[str, int], cache_was_down: bool) -> None:
        unchecked = outcomes["dropped"] if cache_was_down else 0
        self._telemetry.count(instruments.GRAPH_WRITES, (source,), outcomes["passed"])
        self._telemetry.count(instruments.STREAM_EVENTS_UNCHECKED, (source,), unchecked)
        for outcome, amount in outcomes.items():
            self._telemetry.count(instruments.STREAM_EVENTS, (source, outcome), amount)
