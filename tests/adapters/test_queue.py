import asyncio
import json
import uuid

import pytest

from adapters import contracts
from domain import ports
from tests.support.brokers import SqsQueue
from tests.support.servers import aws_environment
from tests.support.stubs import Stub


class Erasable(contracts.QueueContract, contracts.ErasableQueueContract):
    @pytest.fixture
    def erasable_queue(self, queue):
        return queue


class TestMemory(Erasable):
    @pytest.fixture
    async def queue(self, wire):
        return await wire({}).get(ports.Queue)


class TestPostgres(Erasable):
    @pytest.fixture
    async def queue(self, wire, on_postgres):
        return await wire(on_postgres).get(ports.Queue)


class TestSqs(contracts.QueueContract):
    @pytest.fixture
    async def queue(self, wire, sqs):
        return await wire(SqsQueue(sqs).env).get(ports.Queue)

    async def test_the_queue_is_found_by_name_and_a_missing_one_is_named(self, wire, sqs):
        stage = uuid.uuid4().hex
        env = aws_environment(sqs) | {"SORTITION_ADAPTER_QUEUE": "sqs", "SORTITION_ENV": stage}
        queue = await wire(env).get(ports.Queue)
        with pytest.raises(
            ports.Misconfigured, match=f"{stage}-consumer-graph-queue does not exist"
        ):
            await queue.depth()
        made = SqsQueue(sqs, f"{stage}-consumer-graph-queue")
        await queue.send(["hello"])
        assert made.bodies(made.url) == ["hello"]

    async def test_with_no_dead_letter_queue_a_poison_message_is_hidden(self, wire, sqs):
        queue = await wire(SqsQueue(sqs, redrive=False).env).get(ports.Queue)
        await queue.send(["poison"])
        [delivery] = await queue.receive(1, 0)
        await queue.dead_letter(delivery, "malformed")
        assert await queue.depth() == ports.Depth(waiting=0, in_flight=1, dead=0)


async def test_a_failed_entry_of_a_200_fails_only_its_own_caller(wire):
    """No emulator fails part of a batch on demand, so a stub speaks this reply."""
    sizes = []

    def answer(_request, body):
        entries = json.loads(body).get("Entries", [])
        sizes.append(len(entries))
        failed = [e["Id"] for e in entries if "bad" in e.values()]
        failures = [{"Id": id_, "Code": "InternalError", "SenderFault": False} for id_ in failed]
        return 200, {"Successful": [], "Failed": failures}, {}

    with Stub(answer) as stub:
        urls = {
            "SORTITION_SQS_QUEUE_URL": f"{stub.url}/1/q",
            "SORTITION_SQS_DEAD_LETTER_URL": stub.url,
        }
        queue = await wire(aws_environment(stub.url) | urls).get(ports.Queue)
        texts = ["good"] * 11 + ["bad"]
        with pytest.raises(ports.Unavailable, match="InternalError"):
            await queue.send(texts)
        deletes = [queue.delete(ports.Delivery(text, "", 1)) for text in texts]
        *good, bad = await asyncio.gather(*deletes, return_exceptions=True)
        assert good == [None] * 11
        assert isinstance(bad, ports.Unavailable)
    assert sorted(sizes) == [2, 2, 10, 10]


async def test_a_right_that_sqs_refuses_is_named_until_it_is_granted(wire):
    def answer(request, _body):
        if request.headers["X-Amz-Target"].endswith(tuple(denied)):
            return 403, {"__type": "com.amazon.coral.service#AccessDeniedException"}, {}
        counts = ("ApproximateNumberOfMessages", "ApproximateNumberOfMessagesNotVisible")
        return 200, {"Attributes": dict.fromkeys(counts, "0")}, {}

    denied = ["SendMessageBatch"]
    with Stub(answer) as stub:
        env = aws_environment(stub.url) | {"SORTITION_SQS_QUEUE_URL": f"{stub.url}/1/q"}
        queue = await wire(env).get(ports.Queue)
        with pytest.raises(ports.Unavailable):
            await queue.send(["a"])
        with pytest.raises(ports.Unusable, match="AccessDeniedException to send_message_batch"):
            await queue.check()
        denied.clear()
        await queue.send(["a"])
        await queue.check()
