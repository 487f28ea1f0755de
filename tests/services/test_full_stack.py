"""Separate serve, worker and consumer on PostgreSQL, Valkey, ElasticMQ, Neo4j and Kafka."""

import json
from contextlib import ExitStack
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest
import redis

from tests.support import servers
from tests.support.brokers import SqsQueue, Topics
from tests.support.processes import eventually, free_port
from tests.support.service import TOKENS, Sortition, run
from tests.support.stubs import receipt


@pytest.fixture(scope="module")
def stack(elasticmq, neo4j, kafka, history):
    """With a PostgreSQL and a Valkey of its own, which the tests stop."""
    with ExitStack() as exits:
        postgres, valkey = (
            exits.enter_context(servers.postgres()),
            exits.enter_context(servers.valkey_process()),
        )
        queue, topics = SqsQueue(elasticmq), Topics(kafka)
        env = TOKENS | neo4j | queue.env | topics.env
        env |= {
            "SORTITION_DATABASE_URL": postgres.new_database(),
            "SORTITION_VALKEY_URL": valkey.url,
            "SORTITION_HISTORY_URL": history.url,
            "SORTITION_GAUGE_SECONDS": "0.3",
            "SORTITION_ENROLL_SEND_TIMEOUT_SECONDS": "10",
        }
        api = exits.enter_context(Sortition(env, "--no-worker"))
        worker = exits.enter_context(Sortition(env, command="worker"))
        consumer = exits.enter_context(Sortition(env, command="consume"))
        keys = redis.Redis("127.0.0.1", valkey.port, decode_responses=True)
        yield SimpleNamespace(
            api=api, worker=worker, consumer=consumer, queue=queue, topics=topics,
            postgres=postgres.embedded, valkey=valkey, keys=keys, env=env,
        )  # fmt: skip


def stream(stack, source, *events):
    """Publish, and wait until the gate has dealt with them."""
    dealt_with = stack.consumer.metric("stream_events_total") + len(events)
    stack.topics.send(source, *events)
    eventually(lambda: stack.consumer.metric("stream_events_total") == dealt_with)


def bought(stack, user_id):
    return {p["product_id"]: p["times"] for p in stack.api.user(user_id, "purchases")["products"]}


def test_history_is_the_baseline_and_a_live_receipt_moves_the_metric_once(stack, history):
    api, users = stack.api, [f"shopper-{n}" for n in range(12)]
    metric = {"name": "spend", "kind": "sum", "event": "sortition.receipt", "cap": None}
    api.api("POST", "metrics", metric | {"baseline_days": 365}, 201)
    variants = [{"name": name, "allocation": 0.5, "enroll": True} for name in "ab"]
    name = api.create(variants=variants, analysis={"primary": "spend"})
    seen = (datetime.now(UTC) - timedelta(days=2)).isoformat()
    for n, user in enumerate(users):
        history.receipts[user] = [receipt("old", days_ago=200) | {"total": str(10 * n)}]
        api.record(
            name, "exposures", [{"user_id": user, "variant": "ab"[n % 2], "occurred_at": seen}]
        )
    both_ways = receipt("new") | {"total": 60}
    history.receipts[users[6]].append(both_ways)
    for user in users:
        api.variant(name, user)
    for user in users:
        api.wait_for_state(user, "ready")

    def found():
        return api.api("GET", f"experiments/{name}/results")["analysis"]["metrics"][0]["variants"]

    assert [variant["mean"] for variant in found()] == [10, 0]
    stream(
        stack,
        "receipts",
        *(both_ways | {"user_id": u, "total": 10 * n} for n, u in enumerate(users)),
    )
    uploaded_late = receipt("found in a drawer", days_ago=100) | {"total": 5000}
    stream(stack, "receipts", uploaded_late | {"user_id": users[1]})
    assert [variant["mean"] for variant in found()] == pytest.approx([50, 60])
    # Each has spent just what their history foretold.
    effect = found()[1]["comparison"]
    assert (effect["difference"], effect["variance_removed"]) == pytest.approx((0, 1), abs=1e-6)


def test_a_users_way_from_first_contact_to_revocation(stack, history):
    user, both_ways = {"user_id": "walker"}, receipt("r1", "milk")
    history.receipts["walker"] = [both_ways, receipt("r0", "milk", "bread", days_ago=90)]
    stream(stack, "receipts", receipt("too-early", "dropped") | user)
    assert bought(stack, "walker") == {}

    assert stack.api.enroll("walker").json()["status"] == "enrolled"
    order = {
        "source": "SHOP",
        "type": "ORDER_FINALIZED",
        "order_id": "o1",
        "items": [{"product_id": "tea"}],
    }
    stream(stack, "factoids", order | user | {"occurred_at": both_ways["purchased_at"]})
    stack.api.wait_for_state("walker", "ready")
    stream(stack, "receipts", b"\xff poison", both_ways | user, None)
    assert bought(stack, "walker") == {"bread": 1, "milk": 2, "tea": 1}
    assert [letter.value for letter in servers.blocking(stack.topics.dead_letters())] == [
        b"\xff poison"
    ]

    enrolled_at = datetime.fromisoformat(stack.keys.get("experiment:enrolled:walker"))
    assert enrolled_at <= datetime.fromisoformat(
        eventually(lambda: stack.keys.get("loaded_users:walker"))
    )
    assert stack.keys.ttl("experiment:enrolled:walker") == -1
    assert stack.keys.ttl("loaded_users:walker") == pytest.approx(7 * 86_400, abs=300)

    stack.api.user("walker", "enrollment/revoke", "POST")
    stream(stack, "receipts", receipt("too-late", "dropped") | user)
    assert "dropped" not in bought(stack, "walker")


def test_a_poison_message_is_dead_lettered_and_another_producers_is_served(stack, history):
    history.receipts["theirs"] = [receipt("r1", "milk")]
    stack.queue.send("{not json")
    message = {"event_type": "user_load_request", "user_id": "theirs", "request_id": "their-1"}
    stack.queue.send(json.dumps(message | {"reason": "support", "priority": "high", "extra": 1}))
    eventually(lambda: stack.keys.get("idempotency:their-1") == "1")
    assert bought(stack, "theirs") == {"milk": 1}
    eventually(lambda: stack.worker.metric("backfill_queue_depth", state="dead") == 1)
    assert stack.queue.bodies(stack.queue.dead_url) == ["{not json"]


def test_keys_of_an_earlier_system_count_and_can_be_adopted(stack):
    stack.keys.set("experiment:enrolled:veteran", "2024-05-01T00:00:00Z")
    assert stack.api.enroll("veteran").json()["status"] == "existing"
    stream(stack, "receipts", receipt("r1", "milk") | {"user_id": "veteran"})
    assert bought(stack, "veteran") == {"milk": 1}
    assert stack.api.cli("enrollment", "adopt").stdout == "Users changed: 1\n"
    assert stack.api.user("veteran")["enrolled_at"] == "2024-05-01T00:00:00Z"


def test_losing_valkey_changes_no_answer_and_losing_postgres_too_loses_no_event(stack):
    api, name = stack.api, stack.api.create()
    api.enroll("steady")

    def answers():
        # Also out of the instance's own memory, which is in front of Valkey.
        api.http.delete(f"/api/v1/experiments/{name}/cache")
        return [api.variant(name, f"unit{n}") for n in range(20)], api.enroll("steady").json()

    before = answers()
    api.patch(
        name,
        variants=[{"name": "control", "allocation": 1}, {"name": "treatment", "allocation": 0}],
    )
    stack.keys.flushall()
    assert answers() == before
    stack.valkey.stop()
    assert answers() == before
    assert api.enroll("newcomer").json()["status"] == "enrolled"
    assert api.http.get("/ready").json()["dependencies"]["cache"] == "down"

    stream(stack, "receipts", receipt("r0", "first") | {"user_id": "steady"})
    committed = servers.blocking(stack.topics.committed("receipts"))
    servers.signal_postgres(stack.postgres)
    stack.topics.send(
        "receipts", *(receipt(f"r{n}", "held") | {"user_id": "steady"} for n in range(1, 6))
    )
    eventually(lambda: "the stream gate for receipts failed" in stack.consumer.output)
    eventually(lambda: stack.consumer.metric("consumer_lag", source="receipts") == 5)
    assert bought(stack, "steady") == {"first": 1}
    assert servers.blocking(stack.topics.committed("receipts")) == committed

    stack.postgres.ensure_running()
    stack.valkey.start()
    eventually(lambda: bought(stack, "steady") == {"first": 1, "held": 5})
    eventually(lambda: api.http.get("/ready").json()["dependencies"]["cache"] == "up")


@pytest.mark.parametrize(
    ("command", "setting", "value", "named"),
    [
        ("serve", "SORTITION_SQS_QUEUE_URL", "{queue}-typo", "-typo does not exist"),
        (
            "serve",
            "SORTITION_DATABASE_URL",
            "postgresql://u:hunter2@127.0.0.1:{port}/x",
            "SORTITION_DATABASE_URL",
        ),
        ("worker", "SORTITION_NEO4J_URL", "bolt://127.0.0.1:{port}", "SORTITION_NEO4J_URL"),
        ("consume", "SORTITION_KAFKA_BROKERS", "127.0.0.1:{port}", "SORTITION_KAFKA_BROKERS"),
    ],
)
def test_a_wrong_address_or_a_missing_queue_is_named_at_start(
    stack, command, setting, value, named
):
    wrong = {setting: value.format(queue=stack.queue.url, port=free_port())}
    ended = run(
        command, "--port", 0, env=stack.env | wrong | {"SORTITION_START_TIMEOUT_SECONDS": "2"}
    )
    assert ended.returncode == 1
    assert named in ended.stderr.splitlines()[-1]
    assert "Traceback" not in ended.stderr
    assert "hunter2" not in ended.stderr
