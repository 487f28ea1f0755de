"""Stream events in JSON."""

from contextlib import suppress
from datetime import datetime

from dishka import Provider, Scope, provide
from msgspec import Struct, field

from adapters.support.receipt_json import UNREADABLE, reader
from domain.ports import BadData, Codec, Item, Purchase, Receipt, Source


class _Kind(Struct, frozen=True, gc=False):
    status: object = None
    source: object = None
    type: object = None

    def is_kept(self, source: Source) -> bool:
        if source == "receipts":
            return self.status in (None, "FINISHED")
        return self.source == "SHOP" and self.type == "ORDER_FINALIZED"


class _ReceiptEvent(_Kind, frozen=True, kw_only=True):
    user_id: str
    receipt_id: str
    purchased_at: datetime
    retailer: str | None = None
    items: tuple[Item, ...] = ()
    total: float | None = None


class _Factoid(_ReceiptEvent, frozen=True, kw_only=True):
    receipt_id: str = field(name="order_id")
    purchased_at: datetime = field(name="occurred_at")


_READERS = {"receipts": reader(_ReceiptEvent), "factoids": reader(_Factoid)}
_read_kind = reader(_Kind)


class JsonCodec:
    def decode(self, source: Source, event: bytes) -> Purchase | None:
        try:
            sent = _READERS[source](event)
        except UNREADABLE as error:
            # An event of a kind that we do not keep need not have our fields.
            with suppress(*UNREADABLE):
                if not _read_kind(event).is_kept(source):
                    return None
            raise BadData(f"the message cannot be decoded: {error}") from None
        if not (sent.items and sent.is_kept(source)):
            return None
        receipt = Receipt(sent.receipt_id, sent.purchased_at, sent.retailer, sent.items, sent.total)
        return Purchase(sent.user_id, receipt)


class CodecProvider(Provider):
    codec = provide(JsonCodec, provides=Codec, scope=Scope.APP)
