import re

import httpx
import pytest

from entrypoints.http.app import build_litestar
from entrypoints.http.openapi import route_table
from tests.support.service import ADMIN, CLIENT, MEMORY, TOKENS, Sortition, gateway, run

ROUTES = sorted((method, path) for method, path, *_ in route_table(build_litestar(api=True)))
OPEN = {
    *("/health", "/ready", "/metrics", "/schema/openapi.json"),
    *("/dashboard/style.css", "/dashboard/icon.svg", "/dashboard/sign-in"),
}
FOR_CLIENTS = re.compile(
    r"/api/v1/assignments|/ofrep/.*|/api/v1/experiments/[^/]+/(exposures|conversions)"
)


def may_call(path):
    """Who may, as the manual says. A route that is not known here fails until it is placed."""
    if FOR_CLIENTS.fullmatch(path):
        return {"admin", "client", "client by key", "gateway"}
    if path.startswith("/consumer-graph-worker/"):
        return {"gateway"}
    if path == "/" or path.startswith("/dashboard/"):
        return {"admin", "session"}
    assert path.startswith("/api/v1/")
    return {"admin"}


@pytest.fixture(scope="module")
def guarded():
    with (
        Sortition(MEMORY | TOKENS) as running,
        httpx.Client(base_url=running.url, trust_env=False) as bare,
    ):
        running.bare = bare
        cookie = bare.post("/dashboard/sign-in", data={"token": "admin-secret"}).headers[
            "set-cookie"
        ]
        bare.cookies.clear()
        running.session = {"Cookie": cookie.partition(";")[0]}
        yield running
        assert "-secret" not in running.output


def csrf_of(guarded, headers):
    found = re.search(
        r'name="csrf" value="([^"]+)"',
        guarded.bare.get("/dashboard/enrollment", headers=headers).text,
    )
    return found[1] if found else ""


@pytest.mark.parametrize(("method", "path"), ROUTES)
def test_a_route_is_open_to_its_callers_alone(guarded, method, path):
    callers = {
        "nobody": {"fetch-auth-userid": "u1"},
        "wrong secret": {
            "Authorization": "Bearer wrong",
            "X-API-Key": "wrong",
            "fetch-auth-token": "wrong",
        },
        "secret with its name": {"Authorization": "Bearer ada:admin-secret"},
        "admin secret as a key": {"X-API-Key": "admin-secret", "fetch-auth-token": "admin-secret"},
        "gateway secret as a bearer": {"Authorization": "Bearer gateway-secret"},
        "forged session": {"Cookie": guarded.session["Cookie"].replace("=", "=9")},
        "admin": ADMIN,
        "client": CLIENT,
        "client by key": {"X-API-Key": "next-client-secret"},
        "gateway": gateway("u1"),
        "session": guarded.session,
    }
    # An earlier route may have closed enrollment, which would be a 403 too.
    guarded.api("PATCH", "enrollments", {"open": True})
    guarded.api("POST", "enrollments/restore")
    let_in = set()
    for name, headers in callers.items():
        form = (
            {"csrf": csrf_of(guarded, headers), "token": "admin-secret"}
            if "dashboard" in path
            else None
        )
        reply = guarded.bare.request(
            method, re.sub("{.*?}", "u1", path), headers=headers, data=form
        )
        guarded.bare.cookies.clear()
        if reply.status_code not in (401, 403):
            let_in.add(name)
    assert let_in == (set(callers) if path in OPEN else may_call(path))


def test_the_gateway_speaks_only_for_its_own_user(guarded):
    name = guarded.create()
    for path, body in {
        "/api/v1/assignments": {"unit_id": 7, "requested_experiments": [name]},
        f"/api/v1/experiments/{name}/exposures": {
            "exposures": [{"user_id": 7, "variation_index": 0}]
        },
        f"/api/v1/experiments/{name}/conversions": {"conversions": [{"unit_id": 7, "metric": "m"}]},
        f"/ofrep/v1/evaluate/flags/{name}": {"context": {"targetingKey": 7}},
        "/ofrep/v1/evaluate/flags": {"context": {"targetingKey": 7}},
    }.items():
        statuses = [
            guarded.bare.post(path, json=body, headers=gateway(u)).status_code
            for u in ("8", "", "7")
        ]
        assert statuses == [403, 403, 200]


def test_a_user_named_twice_is_refused(guarded):
    headers = [*gateway("mine").items(), ("fetch-auth-userid", "theirs")]
    assert guarded.bare.post("/consumer-graph-worker/enroll", headers=headers).status_code == 400


def test_a_form_needs_the_token_of_its_own_session(guarded):
    name = guarded.create()
    path = f"/dashboard/experiments/{name}"
    for csrf, status in (
        ("", 403),
        (csrf_of(guarded, ADMIN), 403),
        (csrf_of(guarded, guarded.session), 303),
    ):
        assert guarded.api("GET", f"experiments/{name}")["status"] == "active"
        reply = guarded.bare.post(
            path, headers=guarded.session, data={"action": "pause", "csrf": csrf}
        )
        assert reply.status_code == status
    assert guarded.api("GET", f"experiments/{name}/audit")["entries"][-1]["actor"] == "ada"


def test_signing_in_gives_a_guarded_cookie_and_stays_on_this_site(guarded):
    form = {"token": "admin-secret", "next": "//elsewhere.example"}
    reply = guarded.bare.post(
        "/dashboard/sign-in", data=form, headers={"X-Forwarded-Proto": "https"}
    )
    guarded.bare.cookies.clear()
    assert reply.headers["location"] == "/"
    assert {"HttpOnly", "SameSite=Lax", "Secure"} <= set(reply.headers["set-cookie"].split("; "))
    assert "admin-secret" not in reply.headers["set-cookie"]
    assert (
        guarded.bare.post("/dashboard/sign-in", data={"token": "client-secret"}).status_code == 401
    )
    assert (
        guarded.bare.post(
            "/dashboard/sign-in", data=form, headers={"Origin": "http://elsewhere.example"}
        ).status_code
        == 403
    )
    assert "default-src 'none'" in guarded.http.get("/").headers["content-security-policy"]


@pytest.mark.parametrize(("network", "status"), [("127.0.0.0/24", 200), ("127.0.9.0/24", 401)])
def test_a_trusted_peer_is_the_gateway_and_no_header_can_claim_to_be_one(network, status):
    with Sortition(MEMORY | {"SORTITION_TRUSTED_GATEWAYS": network}) as running:
        headers = {"fetch-auth-userid": "u1", "X-Forwarded-For": "127.0.9.1"}
        assert (
            running.http.post("/consumer-graph-worker/enroll", headers=headers).status_code
            == status
        )
        assert running.http.get("/api/v1/experiments").status_code in (401, 403)


def test_an_open_service_answers_only_this_machine():
    with Sortition(MEMORY) as running:
        for headers, status in (
            ({}, 200),
            ({"Host": "localhost:1", "Origin": "http://[::1]:3000"}, 200),
            ({"Host": "localhost.example"}, 403),
            ({"Origin": "https://127.0.0.1.example"}, 403),
            ({"Origin": "null"}, 403),
        ):
            assert running.http.get("/api/v1/experiments", headers=headers).status_code == status
    refused = run("serve", "--host", "0.0.0.0", "--port", 0, env=MEMORY)
    assert (refused.returncode, "SORTITION_ADMIN_TOKENS" in refused.stderr) == (1, True)
