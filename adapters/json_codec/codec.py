"""Stream events in JSON."""

from datetime import datetime

import msgspec
from dishka import Provider, Scope, provide

from adapters.receipt_json import JsonItem, JsonReceipt, items_of
from domain.ports import BadData, Codec, Purchase, Receipt, Source

_UNREADABLE = (msgspec.MsgspecError, ValueError, RecursionError)


class _ReceiptKind(msgspec.Struct, gc=False):
    status: object = None


class _FactoidKind(msgspec.Struct, gc=False):
    source: object
    type: object


class _ReceiptEvent(JsonReceipt, kw_only=True):
    user_id: str | int
    status: object = None


class _Factoid(msgspec.Struct, gc=False):
    user_id: str | int
    order_id: str | int
    occurred_at: datetime
    retailer: str | None = None
    items: list[JsonItem] | None = None


_FINISHED = (None, "FINISHED")
_ORDER = _FactoidKind("SHOP", "ORDER_FINALIZED")

_read_receipt = msgspec.json.Decoder(_ReceiptEvent).decode
_read_receipt_kind = msgspec.json.Decoder(_ReceiptKind).decode
_read_factoid = msgspec.json.Decoder(_Factoid).decode
_read_factoid_kind = msgspec.json.Decoder(_FactoidKind).decode


class JsonCodec:
    def decode(self, source: Source, event: bytes) -> Purchase | None:
        try:
            return _receipt(event) if source == "receipts" else _factoid(event)
        except _UNREADABLE as error:
            raise BadData(f"cannot be decoded: {error}") from None


def _receipt(event: bytes) -> Purchase | None:
    try:
        sent = _read_receipt(event)
    except msgspec.ValidationError:
        # One that is not finished need not be complete.
        if _read_receipt_kind(event).status in _FINISHED:
            raise
        return None
    if sent.status not in _FINISHED or not sent.items:
        return None
    receipt = Receipt(str(sent.receipt_id), sent.purchased_at, sent.retailer, items_of(sent.items))
    return Purchase(str(sent.user_id), receipt)


def _factoid(event: bytes) -> Purchase | None:
    # Most factoids are of other kinds, with other fields.
    if _read_factoid_kind(event) != _ORDER or not (sent := _read_factoid(event)).items:
        return None
    receipt = Receipt(str(sent.order_id), sent.occurred_at, sent.retailer, items_of(sent.items))
    return Purchase(str(sent.user_id), receipt)


class CodecProvider(Provider):
    codec = provide(JsonCodec, provides=Codec, scope=Scope.APP)
