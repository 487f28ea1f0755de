"""An app's way through the shipped gateway configuration, with a signed token."""

from contextlib import ExitStack
from datetime import UTC, datetime
from types import SimpleNamespace

import httpx
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.support import dumps
from tests.support.brokers import SqsQueue, Topics
from tests.support.gateway import gateway_to
from tests.support.processes import eventually
from tests.support.servers import PLAIN_HTTP
from tests.support.service import TOKENS, Sortition
from tests.support.stubs import receipt

ENROLL = "/consumer-graph-worker/enroll"


@pytest.fixture(scope="module")
def stack(postgres, elasticmq, neo4j, kafka, history):
    topics = Topics(kafka)
    env = TOKENS | neo4j | SqsQueue(elasticmq).env | topics.env
    env |= {"SORTITION_DATABASE_URL": postgres.new_database(), "SORTITION_HISTORY_URL": history.url}
    with ExitStack() as exits:
        api = exits.enter_context(Sortition(env))
        consumer = exits.enter_context(Sortition(env, command="consume"))
        url, provider = exits.enter_context(gateway_to(api))
        gateway = exits.enter_context(httpx.Client(base_url=url, **PLAIN_HTTP))
        yield SimpleNamespace(
            api=api, consumer=consumer, topics=topics, gateway=gateway, provider=provider
        )


def bearer(token):
    return {"Authorization": f"Bearer {token}"}


def is_enrolled(stack, user_id):
    return stack.api.http.get(f"/api/v1/users/{user_id}/enrollment").status_code != 404


def test_a_user_enrolls_and_a_receipt_that_comes_twice_counts_once(stack, history, neo4j):
    api, gateway, ada = stack.api, stack.gateway, bearer(stack.provider.token("gateway-ada"))
    metric = {"name": "spend", "kind": "sum", "event": "sortition.receipt", "cap": None}
    api.api("POST", "metrics", metric, 201)
    variants = [
        {"name": "a", "allocation": 1, "enroll": True},
        {"name": "b", "allocation": 0, "enroll": True},
    ]
    name = api.create(variants=variants, analysis={"primary": "spend"})

    history.receipts["gateway-ada"] = [receipt("old", "milk", days_ago=90) | {"total": 900}]
    assert gateway.post(ENROLL, headers=ada).json()["status"] == "enrolled"
    eventually(lambda: gateway.get(f"{ENROLL}ment", headers=ada).json()["state"] == "ready")

    asked = {"unit_id": "gateway-ada", "requested_experiments": [name]}
    [assigned] = gateway.post("/api/v1/assignments", json=asked, headers=ada).json()["assignments"]
    seen = {"unit_id": "gateway-ada", "experiment": name, "variant": assigned["variant_name"]}
    tracked = gateway.post("/api/v1/events", json={"exposures": [seen]}, headers=ada)
    assert tracked.json() == {"accepted": 1, "rejected": []}

    order = receipt("new", "tea") | {"purchased_at": datetime.now(UTC).isoformat(), "total": 25}
    stack.topics.send("receipts", *[order | {"user_id": "gateway-ada"}] * 2)
    eventually(lambda: stack.consumer.metric("stream_events_total", outcome="passed") == 2)

    assert "gateway-ada" in dumps.of_graph(neo4j)["graph"]
    products = api.user("gateway-ada", "purchases")["products"]
    assert {each["product_id"]: each["times"] for each in products} == {"milk": 1, "tea": 1}
    [spend] = api.api("GET", f"experiments/{name}/results")["analysis"]["metrics"]
    assert spend["variants"][0]["mean"] == 25


def test_a_forged_user_header_never_reaches_the_service(stack):
    forged = {"fetch-auth-userid": "victim", "fetch-auth-token": "gateway-secret"}
    assert stack.gateway.post(ENROLL, headers=forged).status_code == 401
    without_user = forged | bearer(stack.provider.token(None))
    assert stack.gateway.post(ENROLL, headers=without_user).status_code == 400
    signed_in = forged | bearer(stack.provider.token("forger"))
    assert stack.gateway.post(ENROLL, headers=signed_in).status_code == 200
    assert (is_enrolled(stack, "forger"), is_enrolled(stack, "victim")) == (True, False)


@pytest.mark.parametrize(
    "fault",
    [
        {"exp": 1_700_000_000},
        {"aud": "another-app"},
        {"iss": "https://another.example"},
        {"key": rsa.generate_private_key(65537, 2048)},
    ],
    ids=["expired", "audience", "issuer", "signature"],
)
def test_a_token_that_does_not_hold_is_refused(stack, fault):
    reply = stack.gateway.post(ENROLL, headers=bearer(stack.provider.token("refused", **fault)))
    assert reply.status_code == 401
    assert not is_enrolled(stack, "refused")


def test_a_page_on_another_origin_passes_the_preflight(stack):
    preflight = {
        "Origin": "https://shop.example",
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,content-type",
    }
    reply = stack.gateway.options("/api/v1/events", headers=preflight)
    assert reply.is_success
    assert reply.headers["Access-Control-Allow-Origin"] == "*"
    allowed = reply.headers["Access-Control-Allow-Headers"].lower().replace(" ", "").split(",")
    assert {"authorization", "content-type"} <= set(allowed)
