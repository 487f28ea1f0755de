"""Each way in which Kafka can stop the gate, or make it skip events, is said and counted."""

import json
from contextlib import ExitStack

import pytest

from tests.support import servers
from tests.support.brokers import KafkaRefusals, Topics
from tests.support.processes import eventually, free_port
from tests.support.service import MEMORY, Sortition
from tests.support.stubs import receipt

pytestmark = pytest.mark.slow
QUICK = {
    "SORTITION_GAUGE_SECONDS": "0.2",
    "SORTITION_KAFKA_TIMEOUT_SECONDS": "2",
    "SORTITION_KAFKA_SESSION_TIMEOUT_SECONDS": "6",
    "SORTITION_FLAG_PERCENTAGE": "100",
}
EVENT = receipt("r1") | {"user_id": "u1"}


def consumer_of(topics, **env):
    return Sortition(MEMORY | QUICK | topics.env | env, command="consume")


def passed(consumer):
    return consumer.metric("stream_events_total", outcome="passed")


def is_alarming(consumer):
    return 'dependency_up{dependency="stream"} 0' in consumer.http.get("/metrics").text


@pytest.fixture
def proxied():
    with ExitStack() as stack:
        proxy = stack.enter_context(KafkaRefusals(port := free_port()))
        topics = Topics(stack.enter_context(servers.kafka_with_handover(port, proxy.port)))
        yield proxy, topics


def test_a_mistyped_topic_is_named_and_not_created_and_the_other_is_read(kafka):
    topics = Topics(kafka)
    typo = f"{topics.names['factoids']}-typo"
    with consumer_of(topics, SORTITION_KAFKA_FACTOIDS_TOPIC=typo) as consumer:
        topics.send("receipts", EVENT)
        eventually(lambda: passed(consumer) == 1)
        assert f"no topic {typo}" in consumer.problem("stream")
        eventually(lambda: is_alarming(consumer))
        assert consumer.metric("stream_polls_total", source="factoids") == 0
        topics.create(typo)
        eventually(lambda: not is_alarming(consumer))


def test_a_group_that_is_refused_is_named_until_it_is_let_in(proxied):
    proxy, topics = proxied
    proxy.refuses_groups = True
    topics.send("receipts", EVENT)
    with consumer_of(topics) as consumer:
        eventually(lambda: "must grant Read on our consumer groups" in consumer.problem("stream"))
        eventually(lambda: is_alarming(consumer))
        proxy.refuses_groups = False
        eventually(lambda: passed(consumer) == 1 and not consumer.problem("stream"), 60)


def test_brokers_that_are_away_are_said_and_the_drivers_warnings_are_logged_once(proxied):
    proxy, topics = proxied
    with consumer_of(topics) as consumer:
        eventually(lambda: consumer.metric("stream_polls_total"))
        proxy.cut()
        eventually(lambda: consumer.problem("stream") and is_alarming(consumer))
        lines = [json.loads(line) for line in consumer.output.splitlines() if line[0] == "{"]
        assert 1 <= sum("Unable connect to node" in line["event"] for line in lines) <= 2
        proxy.heal()
        topics.send("receipts", EVENT)
        eventually(lambda: passed(consumer) == 1 and not is_alarming(consumer), 60)


def test_dead_letters_that_are_refused_are_named_and_one_too_large_blocks_nothing(proxied):
    proxy, topics = proxied
    proxy.refuses_dead_letters, proxy.largest_dead_letter = True, 2000
    topics.send("receipts", b"x" * 3000, EVENT)
    with consumer_of(topics) as consumer:
        eventually(lambda: "must grant Write on the topic" in consumer.problem("stream"), 60)
        proxy.refuses_dead_letters = False
        eventually(lambda: passed(consumer) == 1)
        assert consumer.metric("stream_events_total", outcome="dead_lettered") == 1


@pytest.mark.parametrize("left", [0, 2])
def test_events_that_retention_removed_unread_are_logged_and_counted_once(kafka, left):
    topics = Topics(kafka)
    with consumer_of(topics) as consumer:
        topics.send("receipts", EVENT)
        eventually(lambda: passed(consumer) == 1)
        consumer.stop()
        for _ in range(5 + left):
            topics.send("receipts", EVENT)
        topics.expire("receipts", before=6)
        consumer.start()
        eventually(lambda: consumer.metric("stream_events_lost_total", source="receipts"))
        topics.send("receipts", EVENT)
        eventually(lambda: passed(consumer) == left + 1)
        assert consumer.metric("stream_events_lost_total") == 5
        [line] = [json.loads(line) for line in consumer.output.splitlines() if "retention" in line]
        assert (line["level"], line["first_offset"], line["events"]) == ("error", 1, 5)
