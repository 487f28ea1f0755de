import pytest

from domain import ports
from tests.support.servers import aws_environment
from tests.support.sqs_suite import SqsSuite


class TestElasticMq(SqsSuite):
    @pytest.fixture
    def sqs(self, elasticmq):
        return elasticmq


async def test_the_shipped_configuration_has_the_queue_and_its_dead_letter_queue(wire, elasticmq):
    env = {"SORTITION_ADAPTER_QUEUE": "sqs", "SORTITION_ENV": "dev"}
    queue = await wire(aws_environment(elasticmq) | env).get(ports.Queue)
    await queue.send(["poison"])
    [delivery] = await queue.receive(1, 30)
    await queue.dead_letter(delivery, "malformed")
    assert await queue.depth() == ports.Depth(waiting=0, in_flight=0, dead=1)
