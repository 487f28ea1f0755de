"""Who makes the service read a body, and that it lets go of each one with the reply."""

import gc
import gzip
import json
import tracemalloc

import pytest

from entrypoints.http.transport import requests
from tests.support.large_requests import KINDS, MIB, SMALL, prepare
from tests.support.routes import ROUTES
from tests.support.service import ADMIN, CLIENT, TOKENS, VIEWER, gateway

GZIP = {"Content-Encoding": "gzip"}
FORM = {"Content-Type": "application/x-www-form-urlencoded"}
PACKED = gzip.compress(b"{}".ljust(MIB))
WITHOUT_A_BODY = [
    *((method, path) for method, path in ROUTES if method in ("GET", "DELETE")),
    ("POST", "/consumer-graph-worker/enroll"),
    ("POST", "/api/v1/users/{user_id}/enrollment/revoke"),
    ("POST", "/no/such/route"),
    ("PUT", "/api/v1/events"),
]


async def is_read(client, method, url, headers):
    pulled = []

    async def body():
        pulled.append(True)
        yield b"{}"

    await client.request(method, url, content=body(), headers=headers | {"Content-Length": "2"})
    return bool(pulled)


async def test_a_route_that_takes_no_body_reads_none(admin):
    assert await is_read(admin, "POST", "/api/v1/events", {})
    for method, path in WITHOUT_A_BODY:
        url = path.format(experiment="x", user_id="u1", name="m", path="openapi.json")
        for headers in (gateway("u1"), gateway("u1") | GZIP | FORM):
            assert not await is_read(admin, method, url, headers), (method, path)


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [
        ("/api/v1/events", {}, 401),
        ("/api/v1/apply", CLIENT, 403),
        ("/api/v1/events", gateway(""), 403),
        ("/ofrep/v1/evaluate/flags", gateway(""), 403),
        ("/dashboard/sign-in", FORM, 415),
        ("/dashboard/new", FORM, 401),
        ("/dashboard/new", FORM | VIEWER, 403),
        ("/dashboard/new", FORM | ADMIN | {"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
async def test_a_caller_who_is_refused_has_nothing_expanded(
    serve, monkeypatch, path, headers, status
):
    monkeypatch.delattr(requests, "_expanded")
    reply = await (await serve()).post(path, content=PACKED, headers=headers | GZIP)
    assert reply.status_code == status


async def test_a_service_that_is_overloaded_expands_nothing(serve, monkeypatch):
    monkeypatch.delattr(requests, "_expanded")
    client = await serve(TOKENS | {"SORTITION_MAX_REQUESTS_IN_FLIGHT": "1"})
    monkeypatch.setattr("entrypoints.http.transport.capacity.Capacity.leave", lambda _: None)
    await client.get("/api/v1/experiments", headers=ADMIN)
    reply = await client.post("/api/v1/events", content=PACKED, headers=CLIENT | GZIP)
    assert reply.status_code == 503


@pytest.fixture
def without_collector(monkeypatch):
    monkeypatch.setattr(gc, "collect", lambda *_: 0)
    gc.disable()
    yield
    tracemalloc.stop()
    gc.enable()


# Jinja's macros make reference cycles, so the editor's form is left to the collector.
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "editor"])
async def test_a_body_is_freed_with_its_reply_and_needs_no_collector(
    serve, without_collector, kind
):
    client, request = await serve(), KINDS[kind]
    for method, path, options in prepare():
        (await client.request(method, path, **options)).raise_for_status()
    options = request.options(client.cookies, 2 * SMALL)

    async def send():
        reply = await client.request(request.method, request.path, **options)
        assert reply.status_code == request.status, reply.text[:500]
        del reply.stream  # It refers back to the reply, which would then wait for the collector.

    await send()
    tracemalloc.start()
    await send()
    before = tracemalloc.get_traced_memory()[0]
    for _ in range(3):
        await send()
    assert (tracemalloc.get_traced_memory()[0] - before) / 3 < SMALL * 0.9


async def test_what_only_the_collector_can_free_does_not_pile_up(admin, monkeypatch):
    collections = []
    monkeypatch.setattr(gc, "collect", collections.append)
    body = json.dumps({"unit_id": "u", "requested_experiments": []}).ljust(MIB)
    for _ in range(9):
        await admin.post("/api/v1/assignments", content=body)
    assert len(collections) == 2
