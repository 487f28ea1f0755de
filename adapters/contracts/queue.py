import asyncio

import pytest

from adapters.contracts.samples import AWKWARD_IDS
from domain.ports import Delivery, Depth, Queue


async def _take(queue: Queue, count: int, hide_seconds: int = 60) -> list[Delivery]:
    taken: list[Delivery] = []
    async with asyncio.timeout(30):
        while len(taken) < count:
            taken += await queue.receive(count - len(taken), hide_seconds)
            await asyncio.sleep(0.01)
    return taken


@pytest.mark.asyncio
class QueueContract:
    """This suite tests an adapter of `Queue`.

    It needs `queue`, which should not wait long when it is empty.
    """

    async def test_what_is_sent_is_delivered_as_it_is(self, queue: Queue) -> None:
        bodies = [*AWKWARD_IDS, *map(str, range(18))]
        await queue.send(bodies)
        await queue.send([])
        assert await queue.depth() == Depth(waiting=25, in_flight=0, dead=0)
        taken = await _take(queue, 25)
        assert sorted(delivery.body for delivery in taken) == sorted(bodies)
        assert {delivery.attempt for delivery in taken} == {1}
        assert await queue.depth() == Depth(waiting=0, in_flight=25, dead=0)
        await asyncio.gather(*map(queue.delete, taken))
        assert await queue.depth() == Depth(0, 0, 0)

    async def test_receivers_do_not_share_a_message(self, queue: Queue) -> None:
        await queue.send([str(n) for n in range(12)])
        shares = await asyncio.gather(*(_take(queue, 4) for _ in range(3)))
        assert [len(share) for share in shares] == [4, 4, 4]
        assert len({delivery.body for share in shares for delivery in share}) == 12

    async def test_a_message_that_is_not_deleted_comes_again(self, queue: Queue) -> None:
        await queue.send(["a"])
        await _take(queue, 1, hide_seconds=1)
        [again] = await _take(queue, 1)
        assert (again.body, again.attempt) == ("a", 2)

    async def test_hiding_lengthens_or_ends_the_wait(self, queue: Queue) -> None:
        await queue.send(["a"])
        [delivery] = await _take(queue, 1, hide_seconds=1)
        await queue.hide(delivery, 600)
        await asyncio.sleep(1.1)
        assert await queue.receive(1, 60) == []
        await queue.hide(delivery, 0)
        assert [delivery.attempt for delivery in await _take(queue, 1)] == [2]

    async def test_a_dead_letter_is_kept_and_comes_no_more(self, queue: Queue) -> None:
        await queue.send(["poison"])
        [delivery] = await _take(queue, 1)
        await queue.dead_letter(delivery, "malformed: \0 é")
        assert await queue.depth() == Depth(waiting=0, in_flight=0, dead=1)
