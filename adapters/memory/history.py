"""Purchase history in this process: what was put in, or else made up."""

from datetime import datetime, timedelta
from random import Random

from adapters.support.settings import MemoryHistorySettings
from domain.ports import Clock, HistoryPage, Item, Receipt

PAGE_SIZE = 50
_GOODS = {
    "Dairy": ("Oat milk", "Greek yoghurt", "Cheddar"),
    "Bakery": ("Sourdough", "Bagels"),
    "Pantry": ("Olive oil", "Basmati rice", "Dark chocolate"),
    "Drinks": ("Ground coffee", "Green tea"),
}
_ITEMS = [
    Item(name.lower().replace(" ", "-"), f"{name} (generated)", "Acme", category)
    for category, names in _GOODS.items()
    for name in names
]


class MemoryHistory:
    """This serves the purchase history that was put in, or else makes one up."""

    def __init__(self, settings: MemoryHistorySettings, clock: Clock) -> None:
        self._generated = settings.history_generated
        self._clock = clock
        self.receipts: dict[str, list[Receipt]] = {}

    async def page(self, user_id: str, since: datetime, cursor: str | None) -> HistoryPage:
        known = self.receipts.get(user_id) or (self._generate(user_id) if self._generated else [])
        receipts = [receipt for receipt in known if receipt.purchased_at >= since]
        start = int(cursor or 0)
        end = start + PAGE_SIZE
        return HistoryPage(receipts[start:end], str(end) if end < len(receipts) else None)

    def _generate(self, user_id: str) -> list[Receipt]:
        """The same receipts for the same user."""
        random, now = Random(user_id), self._clock.now().replace(microsecond=0)
        return [
            Receipt(
                f"generated-{number}",
                now - timedelta(hours=random.randint(24, 24 * 360)),
                random.choice(("Corner Shop", "Hill Market")),
                tuple(random.sample(_ITEMS, random.randint(1, 3))),
            )
            for number in range(random.randint(3, 12))
        ]
