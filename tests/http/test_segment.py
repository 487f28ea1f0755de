"""The Segment format, in process. tests/e2e and tests/typescript run the libraries themselves."""

import gzip
import json
from base64 import b64encode
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from application import instruments
from application.measurement.track import Track
from domain.errors import Unavailable
from domain.json_values import encode
from entrypoints.http.api.segment.batches import SegmentBatch, SegmentReader
from tests.support.experiments import NOW
from tests.support.service import ADMIN, CLIENT, TOKENS, USER_TOKENS, user_token
from tests.support.strategies import json_values
from tests.support.world import World

VISITOR = "507f191e-810c-4972-9de8-60ea0c0ffee1"
ANONYMOUS = f"anon_{VISITOR}"
ORDER = {"type": "track", "event": "buy", "userId": "u1", "messageId": "m1"}
LOGIN = {"type": "identify", "userId": "u1", "anonymousId": VISITOR}
MIB = 2**20


def viewed(**properties):
    return ORDER | {"event": "Experiment Viewed", "properties": properties}


def basic(user_name):
    return {"Authorization": f"Basic {b64encode(f'{user_name}:'.encode()).decode()}"}


async def send(world, *messages, is_relayed=False):
    batch = SegmentBatch.read(json.dumps({"batch": messages}).encode()).batch
    reader = SegmentReader(batch, "batch[{}].", is_relayed=is_relayed)
    return await world.process().get(Track)(reader)


async def stored(*messages, unit_id="u1"):
    world = World()
    tracked = await send(world, *messages)
    assert tracked.rejected == []
    return await world.tracked.recent("user", unit_id, 10)


async def exposure_of(world, compiled, unit_id="u1"):
    return (await world.events.exposures_of(unit_id, [compiled.id])).get(compiled.id)


@pytest.mark.parametrize(
    ("ids", "unit_id"),
    [
        ({"userId": 42, "anonymousId": VISITOR}, "42"),
        ({"userId": None, "anonymousId": ANONYMOUS}, ANONYMOUS),
        ({"userId": "", "anonymousId": VISITOR}, ANONYMOUS),
        ({"userId": "undefined", "anonymousId": VISITOR}, ANONYMOUS),
    ],
)
async def test_the_unit_is_the_user_or_else_the_visitor(ids, unit_id):
    assert len(await stored(ORDER | ids, unit_id=unit_id)) == 1


@pytest.mark.parametrize(
    ("properties", "value"),
    [
        ({"value": 3, "total": 2, "revenue": 0}, 0),
        ({"value": 3, "total": "2.50", "revenue": None}, 2.5),
        ({"value": 3, "revenue": "a lot", "products": [{}], "n": float("nan")}, 3),
        ({"value": True}, 1),
        ([], 1),
    ],
)
async def test_the_value_is_the_first_number_of_revenue_total_and_value(properties, value):
    assert [event.value for event in await stored(ORDER | {"properties": properties})] == [value]


async def test_the_time_is_as_given_whatever_sent_at_says():
    first, second, future = (NOW + timedelta(hours=hours) for hours in (-2, -1, 1))
    frozen = {"sentAt": "2020-01-01T00:00:00Z", "originalTimestamp": first.isoformat()}
    times = {"a": None, "b": second.isoformat(), "c": future.isoformat()}
    events = await stored(
        *(ORDER | frozen | {"messageId": m, "timestamp": times[m]} for m in times)
    )
    to_the_second = {event.id: event.occurred_at.replace(microsecond=0) for event in events}
    assert to_the_second == {"a": first, "b": second, "c": NOW}


async def test_an_event_without_a_message_id_is_known_by_its_content():
    world, bare = World(), ORDER | {"messageId": None}
    others = [{"timestamp": "2026-01-01T00:00:00Z"}, {"properties": {"skus": [1.5]}}]
    tracked = await send(world, bare, *(bare | other for other in others))
    assert "batch[0].messageId" in [notice.field for notice in tracked.notices]
    world.clock.advance(hours=1)
    await send(world, *(bare | other for other in others), 7, bare | {"sentAt": "later"})
    assert len(await world.tracked.recent("user", "u1", 10)) == 3


@pytest.mark.parametrize(
    ("properties", "outcome"),
    [
        ({"experiment_name": "x", "variation_name": "b"}, 1),
        ({"experiment_name": "A title", "experiment_id": "x", "variation_id": "b"}, 1),
        ({"experimentId": "x", "variationId": 0}, 0),
        ({"experimentId": "x", "variationId": "1"}, 1),
        ({"experimentId": "x", "variationId": 2}, "variationId"),
        ({"experimentId": "x", "variation_name": "Control", "variation_id": 1}, "variation_name"),
        ({"experimentId": "x"}, "variation_name"),
        ({"experiment_id": "unknown", "variation_name": "b"}, "experiment_id"),
        ({"experiment_name": "homes", "variation_name": "b"}, "experiment_name"),
    ],
)
async def test_an_exposure_needs_an_experiment_and_a_variant_that_we_know(properties, outcome):
    world = World()
    await world.create()
    await world.create("homes", unit_type="household")
    tracked = await send(world, viewed(**properties, os="ios"))
    exposure = await exposure_of(world, compiled := world.definitions.get("x"))
    if isinstance(outcome, str):
        assert [fault.field for fault in tracked.rejected] == [f"batch[0].properties.{outcome}"]
        assert exposure is None
    else:
        assert exposure.variant_id == compiled.definition.variants[outcome].id
        assert exposure.attributes == {"os": "ios"}


async def test_a_relayed_exposure_counts_as_assigned_even_ahead_of_its_login():
    world = World()
    await world.create(anonymous=True)
    assigned = await world.variant(ANONYMOUS)
    claim = viewed(experiment_name="x", variation_name="a" if assigned == "b" else "b")
    await send(world, claim, LOGIN, is_relayed=True)
    compiled = world.definitions.get("x")
    names = {variant.id: variant.name for variant in compiled.definition.variants}
    assert names[(await exposure_of(world, compiled)).variant_id] == assigned


async def test_links_are_made_once_in_their_order_with_one_look_at_the_definitions():
    world, then = World(), NOW - timedelta(hours=1)
    await world.erase("ada", "gone")
    logins = [
        LOGIN | {"timestamp": then.isoformat()},
        LOGIN | {"userId": "u2"},
        {"type": "alias", "previousId": "b" * 22, "userId": "u2"},
        LOGIN | {"anonymousId": "c" * 22, "userId": "gone"},
        LOGIN | {"anonymousId": None},
        LOGIN | {"userId": None},
    ]
    world.calls.clear()
    for _ in range(2):
        tracked = await send(world, *logins)
        assert [fault.field for fault in tracked.rejected] == ["batch[1].anonymousId"]
    assert world.identities.links == {ANONYMOUS: "u1", f"anon_{'b' * 22}": "u2"}
    assert world.identities.linked_at[ANONYMOUS] == then
    assert world.calls.count("identities.link") == 2
    assert world.calls.count("experiments.load") == 2  # Once for each batch's new process.


async def test_bad_items_are_listed_counted_and_logged_and_hold_up_no_other(caplog):
    bad = [
        ("type", 7),
        ("type", ORDER | {"type": "other"}),
        ("event", ORDER | {"event": None}),
        ("event", ORDER | {"event": "sortition.receipt"}),
        ("userId", ORDER | {"userId": None, "anonymousId": "null"}),
        ("userId", ORDER | {"userId": {}, "anonymousId": VISITOR}),
        ("timestamp", ORDER | {"timestamp": "2026-01-01T10:00:00"}),
        ("previousId", {"type": "alias", "userId": "u1"}),
        ("userId", LOGIN | {"userId": f"anon_{'b' * 22}"}),
    ]
    tracked = await send(world := World(), *(message for _, message in bad), ORDER)
    fields = sorted(fault.field for fault in tracked.rejected)
    assert fields == [f"batch[{n}].{field}" for n, (field, _) in enumerate(bad)]
    counts = [world.counted(instruments.TRACKED_ITEMS, each) for each in ("accepted", "rejected")]
    assert counts == [1, len(bad)]
    logged = {(each.field, each.cause): each.items for each in caplog.records}
    assert (logged["event", "required"], sum(logged.values())) == (1, len(bad))


@pytest.mark.parametrize("port", ["identities.link", "events.add_exposures", "tracked.add"])
async def test_a_batch_fails_unless_all_is_stored_and_can_then_be_sent_again(port):
    world = World()
    await world.create()
    batch = LOGIN, viewed(experiment_name="x", variation_name="a"), ORDER
    world.down = {port}
    with pytest.raises(Unavailable):
        await send(world, *batch)
    world.down = set()
    assert (await send(world, *batch)).accepted == 3
    assert world.identities.links == {ANONYMOUS: "u1"}
    assert len(await world.tracked.recent("user", "u1", 10)) == 1


@given(
    st.sampled_from([ORDER, ORDER | {"type": "page", "messageId": None}, LOGIN, viewed()]),
    st.sampled_from([*ORDER, "anonymousId", "name", "timestamp", "properties"]),
    json_values,
)
async def test_no_value_in_a_message_does_worse_than_a_fault(message, field, value):
    tracked = await send(World(), message | {field: value})
    assert len(json.loads(encode(tracked))["rejected"]) <= 1


async def test_each_route_takes_its_type_and_only_a_webhook_is_a_devices(admin):
    metrics = [
        {"name": each, "kind": "count", "event": "page", "senders": each, "cap": None}
        | {"where": {"name": "Home"}}
        for each in ("backend", "any")
    ]
    variants = [{"name": name, "allocation": 0.5} for name in "ab"]
    analysis = {"primary": "backend", "secondary": ["any"]}
    experiment = {"name": "x", "status": "active", "variants": variants, "analysis": analysis}
    applied = await admin.post(
        "/api/v1/apply", json={"metrics": metrics, "experiments": [experiment]}
    )
    assert applied.status_code == 200, applied.text
    untyped = {"userId": "u1", "name": "Home", "messageId": "m1", "unknown": 1}
    for route, message in (
        (
            "track",
            viewed(experiment_name="x", variation_name="a")
            | {"userId": None, "anonymousId": VISITOR},
        ),
        ("alias", untyped | {"previousId": VISITOR}),
        *((route, untyped) for route in ("identify", "page", "screen", "group")),
        ("webhook", untyped | {"type": "page", "messageId": "m2"}),
    ):
        reply = await admin.post(f"/v1/{route}", json=message)
        assert reply.json() == {"success": True, "accepted": 1, "rejected": []}
    names = (await admin.get("/api/v1/events")).json()["events"]
    assert {each["name"]: each["count"] for each in names} == {"page": 2, "screen": 1}
    results = (await admin.get("/api/v1/experiments/x/results")).json()["analysis"]["metrics"]
    assert [metric["variants"][0]["mean"] for metric in results] == [1, 2]


async def test_the_write_key_is_a_clients_secret_in_a_header_or_in_the_body(serve):
    client = await serve(
        TOKENS | USER_TOKENS | {"SORTITION_CLIENT_TOKENS": "a:client-secret,b:with:colon"}
    )
    zipped, awkward = {"Content-Encoding": "gzip"}, {"properties": {"n": float("nan")}}
    for headers, fields, status in (
        (basic("client-secret"), {}, 200),
        (basic("with:colon"), {}, 200),
        (CLIENT, {"writeKey": "that of the Segment source"}, 200),
        ({}, {"writeKey": "client-secret"}, 200),
        (zipped, {"writeKey": "client-secret"}, 200),
        ({}, awkward | {"writeKey": "client-secret"}, 200),
        ({}, {"properties": {"writeKey": "client-secret"}}, 401),
        ({}, {"writeKey": "wrong"}, 401),
        (basic("wrong"), {}, 401),
        ({"Authorization": "Basic ?a"}, {}, 401),
        ({"Authorization": f"Bearer {user_token('u1')}"}, {}, 401),
        (basic("admin-secret"), {}, 401),
        (basic("public-key"), {}, 403),
        ({}, {"writeKey": "viewer-secret"}, 403),
    ):
        body = json.dumps(ORDER | fields).encode()
        content = gzip.compress(body) if headers is zipped else body
        reply = await client.post("/v1/track", content=content, headers=headers)
        assert reply.status_code == status, (headers, fields)
        assert status == 200 or set(reply.json()) == {"code", "message"}


async def test_a_body_may_be_chunked_and_of_any_type_up_to_4_mib(serve):
    client = await serve()
    body = json.dumps({"batch": [ORDER]}).encode()

    async def chunks():
        yield body
        yield b" " * (4 * MIB - len(body))

    reply = await client.post(
        "/v1/batch", content=chunks(), headers=ADMIN | {"Content-Type": "text/plain"}
    )
    assert reply.json()["accepted"] == 1
    # The stream is broken after the limit, so a 413 shows that the rest was never expanded.
    bomb = gzip.compress(b" " * 5 * MIB)[:-8] + b"broken!!"
    for content, headers, code in (
        (body.ljust(4 * MIB + 1), CLIENT, "payload_too_large"),
        (bomb, CLIENT | {"Content-Encoding": "gzip"}, "payload_too_large"),
        (bomb, {"Content-Encoding": "gzip"}, "payload_too_large"),
        (json.dumps({"batch": [{}] * 50_001}), CLIENT, "payload_too_large"),
        *(
            (hopeless, CLIENT, "validation_error")
            for hopeless in (b"", b"{", b"[]", b'{"batch": 1}')
        ),
    ):
        assert (await client.post("/v1/batch", content=content, headers=headers)).json()[
            "code"
        ] == code


async def test_an_alias_from_what_may_be_a_users_id_gets_a_notice():
    alias = {"type": "alias", "userId": "new-7"}
    sent = alias | {"previousId": VISITOR}, alias | {"previousId": "old-7"}
    [notice] = (await send(World(), *sent)).notices
    assert notice.field == "batch[1].previousId"
    assert "two user ids cannot be merged" in notice.error
