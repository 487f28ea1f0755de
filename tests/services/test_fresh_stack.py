"""Compose's command that creates the topics, run by Kafka's own tool against a real broker."""

import shlex
import subprocess
from pathlib import Path

from ruamel.yaml import YAML

from tests.support.java import java
from tests.support.processes import eventually
from tests.support.service import MEMORY, Sortition

COMPOSE = Path(__file__).parents[2] / "deploy/compose.yaml"


def test_a_fresh_stack_creates_its_topics_and_its_stream_comes_up(kafka):
    services = YAML(typ="safe").load(COMPOSE)["services"]
    assert "topics" in services["consumer"]["depends_on"]
    tool = shlex.join(map(str, java("kafka", "org.apache.kafka.tools.TopicCommand")))
    [script] = services["topics"]["command"]
    script = script.replace("$$", "$").replace("kafka:9092", kafka)
    script = script.replace("/opt/kafka/bin/kafka-topics.sh", tool)

    with Sortition(MEMORY | {"SORTITION_KAFKA_BROKERS": kafka}, command="consume") as consumer:
        eventually(lambda: "shows no topic receipt-events" in consumer.problem("stream"))
        for _ in range(2):  # It runs again at each start of the stack.
            subprocess.run([*services["topics"]["entrypoint"], script], check=True, timeout=120)
        eventually(lambda: not consumer.problem("stream"))
