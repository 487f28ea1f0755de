"""A purchase goes into the graph, and is an event too. Both writes are safe to repeat."""

from collections.abc import Sequence
from datetime import datetime

from msgspec import Struct

from application.analysis.change_tracker import ChangeTracker
from application.erasure.guard import ErasureGuard
from domain.enrollment.purchases import Purchase
from domain.measurement.events import MAX_VALUE
from domain.measurement.properties import MAX_TEXT_LENGTH
from domain.measurement.tracked import RECEIPT, Event
from domain.ports import Clock, Graph, TrackedEvents


class WritePurchasesPolicy(Struct, frozen=True):
    as_events: bool


class WritePurchases:
    """Write purchases to the graph and as tracked events, without those of erased users."""

    def __init__(
        self,
        graph: Graph,
        events: TrackedEvents,
        erased: ErasureGuard,
        changes: ChangeTracker,
        clock: Clock,
        policy: WritePurchasesPolicy,
    ) -> None:
        self._graph = graph
        self._events = events
        self._erased = erased
        self._changes = changes
        self._clock = clock
        self._policy = policy

    async def __call__(self, purchases: Sequence[Purchase], *, streamed: bool) -> None:
        async with self._erased.writing({each.user_id for each in purchases}) as erased:
            kept = [each for each in purchases if each.user_id not in erased]
            if not kept:
                return
            await self._graph.add(kept)
            if self._policy.as_events:
                streamed_at = self._clock.now() if streamed else None
                receipts = [_receipt_event(each, streamed_at) for each in kept]
                await self._events.add(receipts)
                self._changes.note_events(receipts)


def _receipt_event(purchase: Purchase, streamed_at: datetime | None) -> Event:
    receipt = purchase.receipt
    return Event(
        "user",
        purchase.user_id,
        RECEIPT,
        receipt.receipt_id,
        receipt.total if receipt.total and abs(receipt.total) <= MAX_VALUE else 0.0,
        receipt.purchased_at,
        {"retailer": receipt.retailer[:MAX_TEXT_LENGTH]} if receipt.retailer else None,
        streamed_at=streamed_at,
    )
