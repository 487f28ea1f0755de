"""Receipts, as the history API and the stream report them."""

from collections.abc import Iterable
from datetime import datetime

from msgspec import Struct
from msgspec.structs import replace

from domain import identifiers, values
from domain.errors import BadData

_LONGEST_NAME = 500


class Item(Struct, frozen=True, gc=False):
    product_id: str
    name: str | None = None
    brand: str | None = None
    category: str | None = None


class Receipt(Struct, frozen=True, gc=False):
    receipt_id: str
    purchased_at: datetime
    retailer: str | None = None
    items: tuple[Item, ...] = ()
    total: float | None = None


class Purchase(Struct, frozen=True, gc=False):
    user_id: str
    receipt: Receipt


class HistoryPage(Struct, frozen=True):
    receipts: list[Receipt]
    next_cursor: str | None = None


class Product(Struct, frozen=True):
    product_id: str
    name: str | None
    times: int
    last_purchased_at: datetime


class Purchases(Struct, frozen=True):
    """One user's part of the graph. Products are in order of id."""

    user_id: str
    receipts: int
    products: list[Product]


class Line(Struct, frozen=True):
    """One product on one receipt: the fact that the graph counts once."""

    user_id: str
    receipt_id: str
    purchased_at: datetime
    retailer: str | None
    item: Item


def lines_of(purchases: Iterable[Purchase]) -> list[Line]:
    """List the distinct lines, sorted so that concurrent writers take locks in one order."""
    lines: dict[tuple[str, str, str], Line] = {}
    for purchase in purchases:
        user_id, receipt = purchase.user_id, purchase.receipt
        for item in receipt.items:
            line = Line(user_id, receipt.receipt_id, receipt.purchased_at, receipt.retailer, item)
            lines.setdefault((user_id, item.product_id, receipt.receipt_id), line)
    return [lines[key] for key in sorted(lines)]


def checked_receipt(receipt: Receipt) -> Receipt:
    """Return a receipt that every graph can hold. Names are fixed; a bad id or time raises."""
    field = "receipt_id"
    try:
        receipt_id = identifiers.opaque_key(receipt.receipt_id)
        field = "purchased_at"
        purchased_at = values.instant(receipt.purchased_at)
        field = "product_id"
        items = tuple(
            replace(
                item,
                product_id=identifiers.opaque_key(item.product_id),
                name=_name(item.name),
                brand=_name(item.brand),
                category=_name(item.category),
            )
            for item in receipt.items
        )
    except ValueError as error:
        raise BadData(f"{field} {error}") from None
    return Receipt(receipt_id, purchased_at, _name(receipt.retailer), items, receipt.total)


def _name(name: str | None) -> str | None:
    return name[:_LONGEST_NAME].replace("\0", "\N{REPLACEMENT CHARACTER}") if name else None
