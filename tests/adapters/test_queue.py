import asyncio
import json

import pytest

from adapters import contracts
from domain import ports
from tests.support.servers import aws_environment
from tests.support.sqs_suite import SqsSuite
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


class TestMoto(SqsSuite):
    @pytest.fixture
    def sqs(self, moto):
        return moto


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
