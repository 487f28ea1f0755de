"""A receipt in JSON, as the history API and the stream both write it."""

from collections.abc import Iterable
from datetime import datetime

from msgspec import Struct

from domain.ports import Item


class JsonItem(Struct, gc=False):
    product_id: str | int
    name: str | None = None
    brand: str | None = None
    category: str | None = None


class JsonReceipt(Struct, gc=False):
    receipt_id: str | int
    purchased_at: datetime
    retailer: str | None = None
    items: list[JsonItem] | None = None


def items_of(items: Iterable[JsonItem] | None) -> tuple[Item, ...]:
    return tuple([Item(str(i.product_id), i.name, i.brand, i.category) for i in items or ()])
