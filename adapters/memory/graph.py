"""A purchase graph in this process."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime

from domain.ports import Erasure, Product, Purchase, Purchases, lines_of


class MemoryGraph:
    """This stores the purchase graph in this process."""

    def __init__(self) -> None:
        self._names: dict[str, str] = {}
        self._bought: defaultdict[str, dict[str, dict[str, datetime]]] = defaultdict(dict)

    async def add(self, purchases: Sequence[Purchase]) -> None:
        for line in lines_of(purchases):
            receipts = self._bought[line.user_id].setdefault(line.item.product_id, {})
            receipts.setdefault(line.receipt_id, line.purchased_at)
            if line.item.name:
                self._names[line.item.product_id] = line.item.name

    async def purchases(self, user_id: str) -> Purchases:
        bought = self._bought.get(user_id, {})
        return Purchases(
            user_id,
            len({receipt_id for receipts in bought.values() for receipt_id in receipts}),
            [
                Product(id_, self._names.get(id_), len(receipts), max(receipts.values()))
                for id_, receipts in sorted(bought.items())
            ],
        )

    async def erase(self, erasure: Erasure) -> None:
        for user_id in erasure.unit_ids:
            self._bought.pop(user_id, None)
