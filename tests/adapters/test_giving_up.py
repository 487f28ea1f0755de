"""A call that we give up on does not live on at the server. For PostgreSQL, see tests/faults."""

import asyncio
from contextlib import suppress

import pytest

from adapters.contracts.samples import NOON
from adapters.support.batching import Batcher
from domain import ports
from tests.support.servers import aws_environment

CALLS = {
    "VALKEY_URL=valkey://": (ports.KeyCache, lambda cache: cache.get(["k"])),
    "SQS_QUEUE_URL=http://": (ports.Queue, lambda queue: queue.send(["a"] * 30)),
    "NEO4J_URL=bolt://": (ports.Graph, lambda graph: graph.check()),
    "KAFKA_BROKERS=": (ports.Stream, lambda stream: stream.poll("receipts")),
    "HISTORY_URL=http://": (ports.History, lambda history: history.page("u1", NOON, None)),
    "FLAG_URL=http://": (ports.Flag, lambda flag: flag.enabled([*"abcdef"])),
}
IMPATIENT = {
    f"SORTITION_{name}_TIMEOUT_SECONDS": "0.2"
    for name in ("VALKEY", "SQS", "NEO4J", "KAFKA", "KAFKA_SESSION", "HISTORY", "FLAG")
}


@pytest.mark.parametrize("setting", CALLS)
async def test_the_connection_of_a_call_that_timed_out_is_closed(wire, setting):
    hung_up = []

    async def never_answer(reader, writer):
        hung_up.append(closed := asyncio.Event())
        with suppress(OSError):
            await reader.read()
        closed.set()
        writer.close()

    async with await asyncio.start_server(never_answer, "127.0.0.1", 0) as server:
        address = f"127.0.0.1:{server.sockets[0].getsockname()[1]}"
        name, _, scheme = setting.partition("=")
        env = aws_environment(f"http://{address}") | {f"SORTITION_{name}": scheme + address}
        port, call = CALLS[setting]
        container = wire(env | IMPATIENT)
        adapter = await container.get(port)
        for _ in range(2):
            with pytest.raises(ports.Unavailable):
                await call(adapter)
        assert hung_up
        await asyncio.wait_for(asyncio.gather(*(closed.wait() for closed in hung_up)), 30)
        await container.close()


async def test_an_item_whose_caller_gave_up_while_it_waited_is_not_sent():
    sent, may_answer = [], asyncio.Event()

    async def send(items):
        sent.append(items)
        await may_answer.wait()
        return items

    batcher = Batcher(send)
    first = batcher.submit("first")
    await asyncio.sleep(0)
    batcher.submit("given up").cancel()
    last = batcher.submit("last")
    may_answer.set()
    assert [await first, await last] == ["first", "last"]
    assert sent == [["first"], ["last"]]
