"""The fast path and the handlers behind it are one route to a caller."""

import json
from itertools import product

import pytest

from entrypoints.bootstrap.settings import Settings
from entrypoints.http import app
from entrypoints.http.transport.fast_path import roles_at
from entrypoints.http.transport.middleware import AroundLitestar
from tests.support.service import ADMIN, TOKENS, definition, gateway

ASSIGN, ENROLL = "/api/v1/assignments", "/consumer-graph-worker/enroll"
# Each beside a route that has the same guard and is never on the fast path.
ROUTES = {
    ASSIGN: ("POST", "/ofrep/v1/evaluate/flags", {"context": {"targetingKey": "u1"}}),
    ENROLL: ("GET", "/consumer-graph-worker/enrollment", None),
}
REQUEST = {"unit_id": "u1", "requested_experiments": ["x", "missing"]}
SECRETS = ("admin-secret", "client-secret", "gateway-secret", "wrong")
PROOFS = [
    {},
    *({"Authorization": f"Bearer {secret}"} for secret in SECRETS),
    *(
        {header: s}
        for header in ("X-API-Key", "fetch-auth-token", "Authorization")
        for s in SECRETS
    ),
    {"Authorization": "Bearer wrong", "X-API-Key": "client-secret"},
    {"Authorization": "bearer  admin-secret", "fetch-auth-token": "gateway-secret"},
    {"Host": "elsewhere.example"},
    {"Origin": "http://elsewhere.example"},
]
SETTINGS = {
    "tokens": TOKENS,
    "open": {},
    "a trusted peer": TOKENS | {"SORTITION_TRUSTED_GATEWAYS": "127.0.0.0/24"},
    "another peer": {"SORTITION_TRUSTED_GATEWAYS": "127.0.9.0/24"},
}


@pytest.fixture
def both_ways(monkeypatch):
    """The replies of the fast path and of the handler, having made sure that each gave one."""
    through_litestar, call = [], AroundLitestar.__call__

    async def noting(self, scope, receive, send):
        through_litestar.append(scope["path"])
        await call(self, scope, receive, send)

    async def both_ways(client, path, body, headers):
        async def chunks():
            yield body

        through_litestar.clear()
        fast = await client.post(path, content=body, headers=headers)
        assert through_litestar == []
        handled = await client.post(path, content=chunks(), headers=headers)
        assert through_litestar == [path]
        return [
            (reply.status_code, reply.content, {**reply.headers, "x-request-id": ""})
            for reply in (fast, handled)
        ]

    monkeypatch.setattr(AroundLitestar, "__call__", noting)
    return both_ways


@pytest.mark.parametrize("path", ROUTES)
@pytest.mark.parametrize("settings", SETTINGS)
async def test_it_admits_exactly_the_callers_that_the_guards_do(serve, both_ways, settings, path):
    client = await serve(SETTINGS[settings] | {"SORTITION_RATE_LIMIT_PER_MINUTE": "0"})
    method, guarded_path, body = ROUTES[path]
    await client.post(ENROLL, headers=gateway("u1"))
    signed_in = await client.post("/dashboard/sign-in", data={"token": "admin-secret"})
    client.cookies.clear()
    session = {"Cookie": signed_in.headers.get("set-cookie", "").partition(";")[0]}
    statuses = set()
    for proof, user in product([*PROOFS, session], ("u1", "u2", "")):
        headers = proof | {"fetch-auth-userid": user}
        await client.post(ENROLL, headers=headers)
        fast, handled = await both_ways(client, path, json.dumps(REQUEST).encode(), headers)
        guarded = await client.request(method, guarded_path, json=body, headers=headers)
        assert fast == handled
        assert fast[0] == guarded.status_code, headers
        statuses.add(fast[0])
    assert statuses & {400, 401, 403}
    assert (200 in statuses) is (settings != "another peer")


@pytest.mark.parametrize(
    "body",
    [b"", b"[]", b"{", b'{"unit_id": "", "requested_experiments": [" ", 1], "more": 1}', b"\xff"],
)
async def test_it_names_the_same_faults(admin, both_ways, body):
    fast, handled = await both_ways(admin, ASSIGN, body, {})
    assert (fast[0], fast) == (400, handled)


async def test_it_gives_the_same_variant_and_the_same_429(serve, both_ways):
    client = await serve(TOKENS | {"SORTITION_RATE_LIMIT_PER_MINUTE": "2"})
    await client.post("/api/v1/experiments", json=definition("x"), headers=ADMIN)
    for status, text in ((200, b"variant_name"), (429, b"rate_limited")):
        fast, handled = await both_ways(client, ASSIGN, json.dumps(REQUEST).encode(), ADMIN)
        assert (fast[0], handled[0], text in fast[1]) == (status, status, True)
        assert status == 429 or fast == handled


async def test_it_gives_the_same_flag_and_the_same_refusals(serve, both_ways):
    client = await serve()
    await client.post("/api/v1/flags", json={"name": "f", "default": 1}, headers=ADMIN)
    good, statuses = b'{"context": {"targetingKey": "u1"}}', set()
    too_deep = b'{"context": {"targetingKey": "u1", "a": %b}}' % (b"[" * 40 + b"]" * 40)
    bad = [b"", b"{", b"{}", b'{"context": 1}', b'{"context": {"targetingKey": " "}}', too_deep]
    for body, headers in [
        *((good, proof) for proof in (*PROOFS, gateway("u1"), gateway("u2"))),
        *((body, ADMIN) for body in bad),
    ]:
        fast, handled = await both_ways(client, "/ofrep/v1/evaluate/flags/f", body, headers)
        assert fast == handled
        assert body == good or fast[0] == 400
        statuses.add(fast[0])
    assert statuses == {200, 400, 401, 403}


def test_a_guard_that_it_would_skip_stops_the_start():
    async def another_guard(_connection, _handler):
        pass

    litestar = app.build_litestar(Settings())
    assert roles_at(litestar, ENROLL) == ("gateway",)
    litestar.route_handler_method_map[ENROLL]["POST"].resolve_guards().append(another_guard)
    with pytest.raises(TypeError, match="on the fast path"):
        roles_at(litestar, ENROLL)
