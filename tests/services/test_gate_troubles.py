"""Each way in which Kafka can stop the gate, or make it skip events, is said and counted."""

import json

import pytest

from domain.ports import INGESTION_FLAG, SOURCES
from tests.support import servers
from tests.support.brokers import Topics
from tests.support.kafka_server import PASSWORD
from tests.support.processes import eventually
from tests.support.service import MEMORY, TOKENS, Sortition, run
from tests.support.stubs import receipt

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


def signed_in(server, user, password=PASSWORD):
    return {
        "SORTITION_KAFKA_BROKERS": server.address("SASL_PLAINTEXT"),
        "SORTITION_KAFKA_SASL_MECHANISM": "SCRAM-SHA-512",
        "SORTITION_KAFKA_SASL_USER": user,
        "SORTITION_KAFKA_SASL_PASSWORD": password,
    }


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


def test_a_consumer_follows_each_change_of_our_own_flag(kafka, postgres):
    topics, path = Topics(kafka), f"flags/{INGESTION_FLAG}"
    env = TOKENS | QUICK | {"SORTITION_DATABASE_URL": postgres.new_database()}
    own_flag = {"SORTITION_ADAPTER_FLAG": "sortition", "SORTITION_DEFINITIONS_POLL_SECONDS": "0.1"}
    with (
        Sortition(env, "--no-worker") as api,
        Sortition(env | own_flag | topics.env, command="consume") as consumer,
    ):

        def passes(receipt_id):
            seen, before = consumer.metric("stream_events_total"), passed(consumer)
            topics.send("receipts", receipt(receipt_id) | {"user_id": "u1"})
            eventually(lambda: consumer.metric("stream_events_total") > seen)
            return passed(consumer) > before

        eventually(lambda: "create the flag" in consumer.problem("flag"))
        assert not passes("r1")
        flag = {"name": INGESTION_FLAG, "default": False, "rules": [{"value": True}]}
        api.api("POST", "flags", flag, 201)
        eventually(lambda: not consumer.problem("flag"))
        assert passes("r2")
        api.api("PATCH", path, {"enabled": False})
        eventually(lambda: not passes("r3"))


def test_a_wrong_password_stops_the_consumer_which_says_that_the_sign_in_was_refused(kafka_server):
    env = MEMORY | signed_in(kafka_server, "trusted", "hunter2")
    ended = run("consume", "--port", 0, env=env)
    assert ended.returncode == 1
    assert "refused the SASL credentials" in ended.stderr.splitlines()[-1]
    assert "hunter2" not in ended.stderr


def test_each_missing_right_is_named_and_those_in_the_manual_are_enough(kafka_server):
    topics = Topics(kafka_server.brokers)
    sources, dead_letters = [topics.names[s] for s in SOURCES], topics.names["dead_letter"]
    topics.create(dead_letters)
    topics.send("receipts", b"unreadable", EVENT)
    with consumer_of(topics, **signed_in(kafka_server, "limited")) as consumer:
        for named, operation, resources in [
            ("shows no dead-letter topic", "Describe", [f"--topic={dead_letters}"]),
            ("grant Read on it", "Read", [f"--topic={name}" for name in sources]),
            (
                "grant Read on Sortition's consumer groups",
                "Read",
                [f"--group={name}" for name in sources],
            ),
            (f"grant Write on the topic {dead_letters}", "Write", [f"--topic={dead_letters}"]),
        ]:
            eventually(lambda named=named: named in consumer.problem("stream"), 60)
            eventually(lambda: is_alarming(consumer))
            assert passed(consumer) == 0
            kafka_server.allow("limited", operation, *resources)
        eventually(lambda: passed(consumer) == 1 and not consumer.problem("stream"), 60)
        assert consumer.metric("stream_events_total", outcome="dead_lettered") == 1


def test_a_topic_that_may_be_seen_but_not_read_is_named(kafka_server):
    topics = Topics(kafka_server.brokers)
    sources = [topics.names[source] for source in SOURCES]
    topics.create(topics.names["dead_letter"])
    kafka_server.allow(
        "limited", "Describe", *(f"--topic={name}" for name in topics.names.values())
    )
    kafka_server.allow("limited", "Read", *(f"--group={name}" for name in sources))
    with consumer_of(topics, **signed_in(kafka_server, "limited")) as consumer:
        eventually(lambda: "must grant Read on the topic" in consumer.problem("stream"), 60)


def test_brokers_that_are_unreachable_are_named_and_the_drivers_warnings_are_logged_once(
    kafka_server,
):
    topics = Topics(kafka_server.brokers)
    with (
        kafka_server.proxy() as proxy,
        consumer_of(topics, SORTITION_KAFKA_BROKERS=f"127.0.0.1:{proxy.port}") as consumer,
    ):
        eventually(lambda: consumer.metric("stream_polls_total"))
        proxy.cut()
        eventually(lambda: consumer.problem("stream") and is_alarming(consumer))
        lines = [json.loads(line) for line in consumer.output.splitlines() if line[0] == "{"]
        assert 1 <= sum("Unable connect to node" in line["event"] for line in lines) <= 2
        proxy.heal()
        topics.send("receipts", EVENT)
        eventually(lambda: passed(consumer) == 1 and not is_alarming(consumer), 60)


def test_a_dead_letter_that_is_too_large_for_its_topic_blocks_nothing(kafka):
    topics = Topics(kafka)
    topics.create(topics.names["dead_letter"], configs={"max.message.bytes": "2000"})
    topics.send("receipts", b"x" * 3000, b"small", EVENT)
    with consumer_of(topics) as consumer:
        eventually(lambda: passed(consumer) == 1)
    letters = servers.blocking(topics.dead_letters())
    assert sorted(letter.value for letter in letters) == [b"", b"small"]


def test_a_corrupt_batch_holds_up_only_what_follows_it_until_the_operator_skips_it(kafka_server):
    topics = Topics(kafka_server.brokers, partitions=2)
    event, damaged = (json.dumps(EVENT | {"note": note}).encode() for note in ("", "damaged"))
    for partition, batch in [(0, [event] * 2), (0, [damaged] * 3), (0, [event]), (1, [event] * 4)]:
        servers.blocking(topics.publish("receipts", batch, partition))
    [segment] = kafka_server.folder.glob(f"data/{topics.names['receipts']}-0/*.log")
    with segment.open("r+b") as file:
        stored = file.read()
        file.seek(0)
        file.write(stored.replace(b"damaged", b"DAMAGED"))

    with consumer_of(topics) as consumer:
        eventually(lambda: passed(consumer) == 6)
        eventually(lambda: "corrupt batch at offset 2 of partition 0" in consumer.problem("stream"))
        eventually(lambda: consumer.metric("stream_partitions_blocked", source="receipts") == 1)
        servers.blocking(topics.publish("receipts", [event], 1))
        eventually(lambda: passed(consumer) == 7)
        assert servers.blocking(topics.committed("receipts")) == 2

    with consumer_of(topics, SORTITION_KAFKA_SKIP_CORRUPT_BATCHES="true") as consumer:
        eventually(lambda: passed(consumer) == 1 and not consumer.problem("stream"))
        assert consumer.metric("stream_events_lost_total") == 3
        [line] = [json.loads(line) for line in consumer.output.splitlines() if "corrupt" in line]
        assert (line["partition"], line["first_offset"], line["events"]) == (0, 2, 3)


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
