"""The tests that the SQS adapter passes on each emulator. A subclass gives the fixture `sqs`."""

import uuid

import pytest

from adapters import contracts
from domain import ports
from tests.support.brokers import SqsQueue
from tests.support.servers import aws_environment


class SqsSuite(contracts.QueueContract):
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
