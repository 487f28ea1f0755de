"""What holds for every route: encodings, HEAD, limits, and who is let in by default."""

import gzip
import json

import pytest
from litestar import get

from entrypoints.http.app import build_litestar
from tests.support.routes import ROUTES
from tests.support.service import ADMIN, CLIENT, TOKENS, definition, gateway

GZIP = {"Content-Encoding": "gzip"}
ASSIGNMENT = b'{"unit_id": "u1", "requested_experiments": []}'
PACKED = gzip.compress(ASSIGNMENT)


async def test_a_gzipped_batch_is_read(admin):
    await admin.post("/api/v1/experiments", json=definition("x"))
    batch = {"exposures": [{"user_id": n, "variation_index": 0} for n in range(5000)]}
    body = gzip.compress(json.dumps(batch).encode())
    reply = await admin.post("/api/v1/experiments/x/exposures", content=body, headers=GZIP)
    assert reply.json()["recorded"] == 5000


@pytest.mark.parametrize(
    ("encoding", "body", "status"),
    [
        ("GZIP", PACKED, 200),
        ("x-gzip", gzip.compress(ASSIGNMENT[:9]) + gzip.compress(ASSIGNMENT[9:]), 200),
        ("identity", ASSIGNMENT, 200),
        ("gzip", gzip.compress(ASSIGNMENT.ljust(2**20)), 200),
        ("gzip", gzip.compress(ASSIGNMENT.ljust(2**20 + 1)), 413),
        ("gzip", gzip.compress(bytes(2**20)) * 500, 413),
        ("gzip", ASSIGNMENT, 400),
        ("gzip", gzip.compress(b"") * 50_000 + PACKED, 400),
        ("gzip", PACKED[:-5], 400),
        ("gzip", PACKED[:12] + bytes(20) + PACKED[32:], 400),
    ],
    ids=lambda value: len(value) if isinstance(value, bytes) else value,
)
async def test_the_limit_is_on_what_gzip_expands_to_and_bad_gzip_is_named(
    admin, encoding, body, status
):
    headers = {"Content-Encoding": encoding}
    reply = await admin.post("/api/v1/assignments", content=body, headers=headers)
    assert (reply.status_code, "gzip" in reply.text) == (status, status == 400)


@pytest.mark.parametrize("encoding", ["br", "gzip, gzip"])
async def test_another_encoding_is_a_415_that_names_it(admin, encoding):
    headers = {"Content-Encoding": encoding}
    reply = await admin.post("/api/v1/assignments", content=PACKED, headers=headers)
    assert (reply.status_code, reply.json()["error"]) == (415, "unsupported_media_type")
    assert repr(encoding) in reply.json()["message"]


async def test_head_works_wherever_get_does(admin):
    await admin.post("/api/v1/experiments", json=definition("x"))
    await admin.post("/consumer-graph-worker/enroll", headers=gateway("u1"))
    await admin.post("/api/v1/metrics", json={"name": "m", "kind": "rate", "event": "e"})
    await admin.post("/api/v1/flags", json={"name": "m", "default": False})
    for path in (path for method, path in ROUTES if method == "GET"):
        url = path.format(experiment="x", user_id="u1", name="m", path="openapi.json")
        got, head = [await admin.request(m, url, headers=gateway("u1")) for m in ("GET", "HEAD")]
        assert (got.status_code, head.status_code) == (200, 200), path
        assert head.headers["content-type"] == got.headers["content-type"], path


async def test_head_is_guarded_as_get_is_and_goes_nowhere_else(serve):
    client = await serve()
    assert (await client.head("/api/v1/experiments")).status_code == 401
    assert (await client.head("/api/v1/apply", headers=ADMIN)).status_code == 405
    assert (await client.put("/health")).headers["allow"] == "GET, HEAD"


@pytest.mark.parametrize("limit", ["0", "1001", "many", ""])
async def test_a_bad_query_parameter_is_named_with_its_range(admin, limit):
    reply = await admin.get("/api/v1/experiments", params={"limit": limit})
    assert reply.json()["details"] == [{"field": "limit", "error": "must be from 1 to 1000"}]


async def test_an_id_in_a_path_is_decoded_once_however_often_it_is_asked_for(admin):
    for _ in range(2):
        reply = await admin.get("/api/v1/users/a%2Fb%2520/purchases")
        assert reply.json()["user_id"] == "a/b%20"


async def test_every_reply_gives_back_the_room_that_its_request_took(serve):
    client = await serve(TOKENS | {"SORTITION_MAX_REQUESTS_IN_FLIGHT": "1"})
    for body, status in [
        (b"{".ljust(2**20), 400),
        (ASSIGNMENT.ljust(2**20), 200),
        (b"{", 400),
    ] * 20:
        reply = await client.post("/api/v1/assignments", content=body, headers=CLIENT)
        assert reply.status_code == status


async def test_a_route_with_no_guard_is_for_admins(serve, monkeypatch):
    @get("/api/v1/forgotten")
    async def forgotten() -> str:
        return "secret"

    def with_one_more(*arguments, **options):
        (litestar := build_litestar(*arguments, **options)).register(forgotten)
        return litestar

    monkeypatch.setattr("entrypoints.http.app.build_litestar", with_one_more)
    client = await serve()
    replies = [await client.get("/api/v1/forgotten", headers=h) for h in ({}, CLIENT, ADMIN)]
    assert [reply.status_code for reply in replies] == [401, 403, 200]


@pytest.mark.parametrize(
    "path", ["experiments", "apply", "experiments/x/exposures", "experiments/x/explain"]
)
async def test_a_missing_body_is_named(admin, path):
    await admin.post("/api/v1/experiments", json=definition("x"))
    assert (await admin.post(f"/api/v1/{path}")).json()["message"].startswith("body: must be JSON")


@pytest.mark.parametrize("path", ["style.css/x", "%00", "x" * 300, "nope"])
@pytest.mark.parametrize("method", ["GET", "POST"])
async def test_only_the_dashboards_own_files_are_served(serve, method, path):
    anyone = await serve()
    assert (await anyone.request(method, f"/dashboard/{path}")).status_code == 404
    for name, kind in (("style.css", "text/css"), ("icon.svg", "image/svg+xml")):
        assert (await anyone.get(f"/dashboard/{name}")).headers["content-type"].startswith(kind)


async def test_the_description_is_plain_json(admin):
    assert (await admin.get("/schema/openapi.json")).headers["content-type"] == "application/json"
