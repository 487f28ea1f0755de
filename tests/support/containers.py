"""The same servers as real images, for `pytest --containers`. This needs a Docker engine."""

from contextlib import contextmanager, suppress

import httpx
from testcontainers.core.container import DockerContainer

from tests.support.java import neo4j_environment
from tests.support.processes import eventually, free_port
from tests.support.servers import CLICKHOUSE_PASSWORD, NEO4J_PASSWORD, ClickHouse, Postgres


@contextmanager
def _running(image, inner_port, ready_text, times=1, port=None, **env):
    port = port or free_port()
    container = DockerContainer(image).with_bind_ports(inner_port, ("127.0.0.1", port))
    for name, value in env.items():
        container.with_env(name, value)
    with container:
        eventually(lambda: b"".join(container.get_logs()).decode().count(ready_text) >= times, 180)
        yield f"127.0.0.1:{port}"


@contextmanager
def postgres():
    # The image starts the server once to set it up, and then again to serve.
    ready = "ready to accept connections"
    with _running("postgres:15", 5432, ready, times=2, POSTGRES_PASSWORD="test") as address:
        yield Postgres(f"postgresql://postgres:test@{address}/{{}}?sslmode=disable")


@contextmanager
def valkey():
    with _running("valkey/valkey:8", 6379, "Ready to accept connections") as address:
        yield f"valkey://{address}"


@contextmanager
def elasticmq():
    with _running("softwaremill/elasticmq-native:1.6.11", 9324, "ElasticMQ server") as address:
        yield f"http://{address}"


@contextmanager
def clickhouse():
    """It logs to a file, so it is asked whether it is up."""
    image, env = "clickhouse/clickhouse-server:26.3", {"CLICKHOUSE_PASSWORD": CLICKHOUSE_PASSWORD}
    with _running(image, 8123, "", **env) as address:

        def answers():
            with suppress(httpx.TransportError):
                return httpx.get(f"http://{address}/ping", trust_env=False).is_success

        eventually(answers, 180)
        yield ClickHouse(address)


@contextmanager
def neo4j():
    with _running("neo4j:5.26", 7687, "Started.", NEO4J_AUTH=f"neo4j/{NEO4J_PASSWORD}") as address:
        yield neo4j_environment(address)


@contextmanager
def kafka():
    port = free_port()
    with _running(
        "apache/kafka:4.1.2",
        9092,
        "Kafka Server started",
        port=port,
        KAFKA_NODE_ID="1",
        KAFKA_PROCESS_ROLES="broker,controller",
        KAFKA_LISTENERS="OUTSIDE://:9092,INSIDE://:9094,CONTROLLER://:9093",
        KAFKA_ADVERTISED_LISTENERS=f"OUTSIDE://127.0.0.1:{port},INSIDE://localhost:9094",
        KAFKA_LISTENER_SECURITY_PROTOCOL_MAP="OUTSIDE:PLAINTEXT,INSIDE:PLAINTEXT,CONTROLLER:PLAINTEXT",
        KAFKA_INTER_BROKER_LISTENER_NAME="INSIDE",
        KAFKA_CONTROLLER_LISTENER_NAMES="CONTROLLER",
        KAFKA_CONTROLLER_QUORUM_VOTERS="1@localhost:9093",
        KAFKA_OFFSETS_TOPIC_REPLICATION_FACTOR="1",
        KAFKA_TRANSACTION_STATE_LOG_REPLICATION_FACTOR="1",
        KAFKA_TRANSACTION_STATE_LOG_MIN_ISR="1",
        KAFKA_GROUP_INITIAL_REBALANCE_DELAY_MS="0",
    ) as address:
        yield address
