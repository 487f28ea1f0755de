"""Public keys, CORS, and logging in."""

import pytest

from adapters.contracts.samples import anonymous_id
from tests.support.service import ADMIN, CLIENT, PUBLIC, TOKENS, definition, gateway

SHOP = "https://shop.example"
ANON, OTHER = "anon_" + "a" * 22, "anon_" + "b" * 250


@pytest.fixture
async def client(serve):
    client = await serve(TOKENS | {"SORTITION_CORS_ORIGINS": f"{SHOP}/,http://localhost:3000"})
    experiments = [definition("open", anonymous=True), definition("closed")]
    await client.post("/api/v1/apply", json={"experiments": experiments}, headers=ADMIN)
    return client


async def ask(client, unit_id, headers, **fields):
    request = {"unit_id": unit_id, "requested_experiments": ["closed", "open", "none"]} | fields
    return await client.post("/api/v1/assignments", json=request, headers=headers)


async def identify(client, anonymous, user, headers=CLIENT):
    link = {"anonymous_id": anonymous, "unit_id": user}
    return (await client.post("/api/v1/identify", json=link, headers=headers)).status_code


async def rejected(client, headers, **items):
    reply = await client.post("/api/v1/events", json=items, headers=headers)
    return [fault["field"] for fault in reply.json()["rejected"]]


async def test_a_public_key_reaches_no_other_experiment(client):
    answer = (await ask(client, ANON, PUBLIC)).json()
    assert [each["experiment_name"] for each in answer["assignments"]] == ["open"]
    assert [each["reason"] for each in answer["skipped_experiments"]] == ["not_found"] * 2

    flags, context = "/ofrep/v1/evaluate/flags", {"context": {"targetingKey": ANON}}
    bulk = await client.post(flags, json=context, headers=PUBLIC)
    assert [flag["key"] for flag in bulk.json()["flags"]] == ["open"]
    assert (await client.post(f"{flags}/closed", json=context, headers=PUBLIC)).status_code == 404
    seen = [{"unit_id": ANON, "experiment": x, "variant": "control"} for x in ("open", "closed")]
    assert await rejected(client, PUBLIC, exposures=seen) == ["exposures[1].experiment"]


@pytest.mark.parametrize("unit_id", ["u1", "anon_short", f"{ANON}!", f"x{ANON}"])
async def test_a_public_key_reaches_no_logged_in_user(client, unit_id):
    assert (await ask(client, unit_id, PUBLIC)).status_code == 403
    assert (await ask(client, ANON, PUBLIC, unit_type="household")).status_code == 403
    for path in ("/ofrep/v1/evaluate/flags", "/ofrep/v1/evaluate/flags/open"):
        reply = await client.post(path, json={"context": {"targetingKey": unit_id}}, headers=PUBLIC)
        assert reply.status_code == 403
    events = [{"unit_id": unit, "name": "buy", "id": 1} for unit in (ANON, unit_id)]
    seen = [{"unit_id": unit_id, "experiment": "open", "variant": "control"}]
    refused = await rejected(
        client, PUBLIC | gateway(unit_id) | {"fetch-auth-token": ""}, events=events, exposures=seen
    )
    assert refused == ["exposures[0].unit_id", "events[1].unit_id"]


async def test_a_public_key_is_limited_by_address_whatever_ids_it_makes_up(serve):
    limits = {
        "SORTITION_PUBLIC_REQUESTS_PER_MINUTE": "3",
        "SORTITION_TRUSTED_PROXIES": "10.0.0.0/8",
    }

    async def statuses(client, *hops):
        asked = [await ask(client, anonymous_id(), PUBLIC | {"x-forwarded-for": h}) for h in hops]
        return [reply.status_code for reply in asked]

    direct = await serve(TOKENS | limits, peer="192.0.2.1")
    assert await statuses(direct, *(f"198.51.100.{n}" for n in range(4))) == [200, 200, 200, 429]
    proxied = await serve(TOKENS | limits, peer="10.0.0.1")
    household = (f"192.0.2.{n}, [2001:db8::{n}]:443, 10.0.0.2" for n in range(4))
    assert await statuses(proxied, *household, "192.0.2.1") == [200, 200, 200, 429, 200]

    for units, status in ((3, 200), (5000, 429)):
        events = [{"unit_id": anonymous_id(), "name": "buy", "id": 1} for _ in range(units)]
        headers = PUBLIC | {"x-forwarded-for": f"203.0.113.{status % 7}"}
        reply = await proxied.post("/api/v1/events", json={"events": events}, headers=headers)
        assert reply.status_code == status


async def test_a_user_keeps_the_variant_that_they_had_before_logging_in(client):
    for number in range(30):
        [before] = (await ask(client, visitor := anonymous_id(), PUBLIC)).json()["assignments"]
        for _ in range(2):
            assert await identify(client, visitor, number, gateway(str(number))) == 200
        assert before in (await ask(client, number, CLIENT)).json()["assignments"]


async def test_a_linked_id_is_in_wherever_its_user_is(client):
    given = (await ask(client, "u1", CLIENT)).json()["assignments"]
    await client.patch("/api/v1/experiments/open", json={"traffic": 0}, headers=ADMIN)
    await identify(client, ANON, "u1")
    assert (await ask(client, ANON, PUBLIC)).json()["assignments"] == given[1:]
    assert (await ask(client, OTHER, PUBLIC)).json()["assignments"] == []


async def test_a_device_takes_no_id_and_sends_no_events_of_someone_else(client):
    assert await identify(client, ANON, "u1") == 200
    assert await identify(client, ANON, "u2", gateway("u2")) == 409
    assert await identify(client, OTHER, "u1", gateway("u2")) == 403
    assert await identify(client, "u1", "u2", gateway("u2")) == 400
    assert await identify(client, OTHER, ANON) == 400

    events = [{"unit_id": unit, "name": "buy", "id": 1} for unit in (ANON, OTHER)]
    assert await rejected(client, gateway("u1"), events=events) == ["events[1].unit_id"]
    assert len(await rejected(client, gateway("u2"), events=events)) == 2
    own = {"conversions": [{"unit_id": ANON, "metric": "m"}]}
    for user, status in (("u1", 200), ("u2", 403)):
        path = "/api/v1/experiments/open/conversions"
        assert (await client.post(path, json=own, headers=gateway(user))).status_code == status


@pytest.mark.parametrize(
    "fields",
    [
        {"unit_type": "household"},
        {"layer": {"name": "l", "range": [0, 1]}},
        {"variants": [{"name": "a", "allocation": 1, "enroll": True}]},
    ],
)
async def test_an_anonymous_experiment_has_nothing_that_goes_by_the_id(admin, fields):
    reply = await admin.post("/api/v1/experiments", json=definition(anonymous=True, **fields))
    assert [fault["field"] for fault in reply.json()["details"]] == ["anonymous"]


@pytest.mark.parametrize(
    ("method", "path", "origin", "is_allowed"),
    [
        ("POST", "/api/v1/assignments", SHOP, True),
        ("POST", "/api/v1/events", SHOP, True),
        ("POST", "/api/v1/identify", SHOP, True),
        ("POST", "/ofrep/v1/evaluate/flags/open", "http://localhost:3000", True),
        ("POST", "/api/v1/assignments", f"{SHOP}.evil.example", False),
        ("GET", "/api/v1/version", SHOP, True),
        ("POST", "/consumer-graph-worker/enroll", SHOP, True),
        ("GET", "/consumer-graph-worker/enrollment", SHOP, True),
        ("POST", "/api/v1/assignments/batch", SHOP, False),
        ("GET", "/api/v1/events", SHOP, False),
        ("POST", "/api/v1/experiments", SHOP, False),
        ("POST", "/api/v1/experiments/open/explain", SHOP, False),
        ("GET", "/", SHOP, False),
    ],
)
async def test_only_the_routes_of_devices_get_cors(client, method, path, origin, is_allowed):
    asking = {
        "access-control-request-method": method,
        "access-control-request-headers": "x-api-key",
    }
    preflight = await client.options(path, headers={"origin": origin} | asking)
    assert (preflight.status_code == 204) is is_allowed
    for reply in (
        preflight,
        await client.request(method, path, headers={"origin": origin} | ADMIN),
    ):
        assert reply.headers.get("access-control-allow-origin") == (origin if is_allowed else None)
    assert (
        "ETag, Retry-After" in reply.headers.get("access-control-expose-headers", "")
    ) is is_allowed


async def test_a_linked_id_is_explained_with_the_variant_that_it_will_get(client):
    async def allocate(*shares):
        fields = {"variants": definition(allocations=shares)["variants"]}
        reply = await client.patch("/api/v1/experiments/open", json=fields, headers=ADMIN)
        assert reply.status_code == 200

    await allocate(0, 1)
    await ask(client, "u1", CLIENT)
    await allocate(1, 0)
    assert await identify(client, ANON, "u1") == 200
    path = "/api/v1/experiments/open/explain"
    explained = (await client.post(path, json={"unit_id": ANON}, headers=ADMIN)).json()
    [given] = (await ask(client, ANON, PUBLIC)).json()["assignments"]
    assert explained["variant_name"] == given["variant_name"] == "treatment"
