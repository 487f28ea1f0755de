import asyncio
from collections.abc import Awaitable, Callable, Sequence
from datetime import datetime

import pytest

from adapters.contracts.samples import AWKWARD_IDS, NOON, at
from domain.ports import (
    SOURCES,
    BadData,
    Codec,
    Flag,
    Graph,
    History,
    Item,
    Product,
    Purchase,
    Purchases,
    Receipt,
    Source,
    Stream,
)

MILK = Item("p1", "Oat milk", "Acme", "Dairy")
BREAD = Item("p2")

Publish = Callable[[Source, Sequence[bytes | None]], Awaitable[None]]


def _bought(user_id: str, receipt_id: str, minute: int, *items: Item) -> Purchase:
    return Purchase(user_id, Receipt(receipt_id, at(minute), "Corner Shop", items))


@pytest.mark.asyncio
class GraphContract:
    """This suite tests an adapter of `Graph`. It needs `graph`."""

    async def test_a_user_with_nothing_has_nothing(self, graph: Graph) -> None:
        await graph.add([])
        assert await graph.purchases("u1") == Purchases("u1", 0, [])

    async def test_times_counts_distinct_receipts(self, graph: Graph) -> None:
        late, early = _bought("u1", "r2", 5, MILK, MILK), _bought("u1", "r1", 0, BREAD, MILK)
        await graph.add([late, late, _bought("u2", "r1", 9, MILK)])
        await graph.add([early, late])
        products = [Product("p1", "Oat milk", 2, at(5)), Product("p2", None, 1, at(0))]
        assert await graph.purchases("u1") == Purchases("u1", 2, products)

    async def test_a_name_is_learnt_and_not_unlearnt(self, graph: Graph) -> None:
        for number, item in enumerate((Item("p1"), MILK, Item("p1"))):
            await graph.add([_bought("u1", f"r{number}", 0, item)])
        assert (await graph.purchases("u1")).products == [Product("p1", "Oat milk", 3, at(0))]

    async def test_concurrent_writers_lose_and_double_nothing(self, graph: Graph) -> None:
        def batch(writer: int) -> list[Purchase]:
            receipts = ["shared", f"own-{writer}"]
            every = [_bought(u, r, 0, MILK, BREAD) for u in ("u1", "u2") for r in receipts]
            return every[:: 1 if writer % 2 else -1]

        await asyncio.gather(*(graph.add(batch(writer)) for writer in range(8)))
        for user_id in ("u1", "u2"):
            found = await graph.purchases(user_id)
            assert (found.receipts, [product.times for product in found.products]) == (9, [9, 9])

    async def test_text_stays_text(self, graph: Graph) -> None:
        for text in AWKWARD_IDS:
            await graph.add(
                [Purchase(text, Receipt(text, NOON, text, (Item(text, text, text, text),)))]
            )
            assert await graph.purchases(text) == Purchases(text, 1, [Product(text, text, 1, NOON)])


@pytest.mark.asyncio
class HistoryContract:
    """This suite tests an adapter of `History`.

    It needs `history`, and `give_history(user_id, receipts)` to fill what it reads.
    """

    @staticmethod
    async def _read(history: History, user_id: str, since: datetime) -> list[Receipt]:
        page = await history.page(user_id, since, None)
        receipts = list(page.receipts)
        while page.next_cursor:
            page = await history.page(user_id, since, page.next_cursor)
            receipts += page.receipts
        return sorted(receipts, key=lambda receipt: receipt.purchased_at)

    async def test_an_unknown_user_has_no_receipts(self, history: History) -> None:
        assert await self._read(history, "nobody", NOON) == []

    async def test_pages_hold_all_receipts_since_the_time(
        self, history: History, give_history: Callable[[str, list[Receipt]], None]
    ) -> None:
        receipts = [Receipt(f"r{n}", at(n), "Corner Shop", (MILK, BREAD)) for n in range(130)]
        give_history("u1", receipts)
        assert await self._read(history, "u1", at(9.5)) == receipts[10:]

    async def test_each_id_gets_its_own_history(
        self, history: History, give_history: Callable[[str, list[Receipt]], None]
    ) -> None:
        for user_id in AWKWARD_IDS:
            give_history(user_id, receipts := [Receipt(user_id, NOON, None, (BREAD,))])
            assert await self._read(history, user_id, at(-1)) == receipts


@pytest.mark.asyncio
class StreamContract:
    """This suite tests an adapter of `Stream`.

    It needs `stream`, `await publish(source, events)`, and `await dead_letters()`, as bytes.
    """

    @staticmethod
    async def _next(stream: Stream, source: Source) -> list[bytes | None]:
        async with asyncio.timeout(60):
            while not (batch := await stream.poll(source)):
                await asyncio.sleep(0.01)
        return batch

    async def test_each_source_gives_its_own_events_from_the_start(
        self, stream: Stream, publish: Publish
    ) -> None:
        for source in SOURCES:
            await publish(source, [source.encode(), None, b"\xff"])
        for source in SOURCES:
            assert await self._next(stream, source) == [source.encode(), None, b"\xff"]

    async def test_a_batch_comes_again_until_it_is_committed(
        self, stream: Stream, publish: Publish
    ) -> None:
        await publish("receipts", [b"1", b"2"])
        assert await self._next(stream, "receipts") == [b"1", b"2"]
        assert await self._next(stream, "receipts") == [b"1", b"2"]
        assert await stream.lag("receipts") == 2
        await publish("receipts", [b"3"])
        await stream.commit("receipts")
        assert await stream.lag("receipts") == 1
        assert await self._next(stream, "receipts") == [b"3"]

    async def test_dead_letters_are_kept(
        self, stream: Stream, publish: Publish, dead_letters: Callable[[], Awaitable[list[bytes]]]
    ) -> None:
        await publish("factoids", [b"good", b"bad"])
        await self._next(stream, "factoids")
        await stream.dead_letter("factoids", [(1, "cannot be decoded: é")])
        assert await dead_letters() == [b"bad"]


class CodecContract:
    """This suite tests an adapter of `Codec`.

    It needs `codec`, and `encode(source, purchase)` for the bytes that a producer would send.
    """

    @pytest.mark.parametrize("source", SOURCES)
    def test_a_purchase_comes_out_as_it_went_in(
        self, codec: Codec, encode: Callable[[Source, Purchase], bytes], source: Source
    ) -> None:
        for user_id in AWKWARD_IDS:
            purchase = _bought(user_id, "r1", 0, MILK, BREAD)
            assert codec.decode(source, encode(source, purchase)) == purchase
        assert codec.decode(source, encode(source, _bought("u1", "empty", 0))) is None

    @pytest.mark.parametrize("source", SOURCES)
    def test_what_cannot_be_read_is_bad_data(
        self, codec: Codec, encode: Callable[[Source, Purchase], bytes], source: Source
    ) -> None:
        whole = encode(source, _bought("u1", "r1", 0, MILK))
        for event in (b"\xff\xfe\xfd", whole[: len(whole) // 2]):
            with pytest.raises(BadData):
                codec.decode(source, event)


@pytest.mark.asyncio
class FlagContract:
    """This suite tests an adapter of `Flag`.

    It needs `flag`, which is on for the users `on` and `é/on` alone.
    """

    async def test_only_those_asked_for_and_enabled_come_back(self, flag: Flag) -> None:
        assert await flag.enabled({"on", "é/on", "off", *AWKWARD_IDS}) == {"on", "é/on"}
        assert await flag.enabled(["off", "on"]) == {"on"}
        assert await flag.enabled([]) == set()
