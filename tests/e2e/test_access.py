import httpx
import pytest

from tests.support.manual import DOCUMENTED_ROUTES
from tests.support.routes import ROUTES
from tests.support.service import (
    ADMIN,
    CLIENT,
    MEMORY,
    PUBLIC,
    TOKENS,
    USER_TOKENS,
    VIEWER,
    Sortition,
    definition,
    gateway,
    run,
    user_token,
)

CALLERS = {
    "Backend routes": {"admin", "client", "client by key"},
    "Segment routes": {"admin", "client", "client by key"},
    "Client routes": {"admin", "client", "client by key", "gateway", "user"},
    "Public routes": {"admin", "client", "client by key", "gateway", "user", "public"},
    "Mobile routes": {"gateway", "user"},
    "Reading routes": {"admin", "viewer", "viewer by key"},
    "Admin routes": {"admin"},
}
VIEWERS_PAGES = {
    ("GET", "/"),
    ("GET", "/dashboard/experiments/{experiment}"),
    ("POST", "/dashboard/experiments/{experiment}/refresh"),
    ("GET", "/dashboard/flags"),
    ("GET", "/dashboard/flags/{name}"),
    ("GET", "/dashboard/metrics"),
    ("GET", "/dashboard/metrics/{name}"),
    ("GET", "/dashboard/plan"),
    ("POST", "/dashboard/sign-out"),
}
EDITORS = {
    "/dashboard/new",
    "/dashboard/new-flag",
    "/dashboard/flags/{name}/edit",
    "/dashboard/new-metric",
    "/dashboard/new-rollout",
    "/dashboard/experiments/{experiment}/edit",
    "/dashboard/metrics/{name}",
}
OPEN_PAGES = {
    "/dashboard/sign-in",
    "/dashboard/style.css",
    "/dashboard/icon.svg",
    "/schema",
    "/schema/{path}",
}
# What a caller who is let in gets, where that is not 200.
SUCCESSES = {
    ("POST", "/api/v1/experiments"): 201,
    ("DELETE", "/api/v1/experiments/{experiment}"): 204,
    ("POST", "/api/v1/flags"): 201,
    ("DELETE", "/api/v1/flags/{name}"): 204,
    ("POST", "/api/v1/metrics"): 201,
    ("DELETE", "/api/v1/metrics/{name}"): 204,
    ("POST", "/api/v1/users/{user_id}/load"): 202,
    ("POST", "/api/v1/users/{user_id}/enrollment/restore"): 409,
    ("POST", "/api/v1/users/{user_id}/enrollment/retry"): 409,
    ("GET", "/schema/{path}"): 404,
}
VISITOR = "anon_0123456789012345678901"
BODIES = {
    "assignments": {"unit_id": VISITOR, "requested_experiments": []},
    "batch": {"units": [], "requested_experiments": []},
    "identify": {"anonymous_id": VISITOR, "unit_id": "u1"},
    "explain": {"unit_id": "u1"},
    "exposures": {"exposures": []},
    "conversions": {"conversions": []},
    "events": {},
    "plan": {"lift": 0.1, "mean": 0.1},
    "apply": {"experiments": []},
    "enrollments": {"open": True},
    "flags": {"context": {"targetingKey": VISITOR}},
    "{key}": {"context": {"targetingKey": VISITOR}},
}


def may_call(method, path, everyone):
    """Who may, as the manual says. A route that is not there fails until it is placed."""
    if path in OPEN_PAGES:
        return everyone
    if (method, path) in VIEWERS_PAGES:
        return {"admin", "session", "viewer", "viewer by key", "viewer's session"}
    if path == "/" or path.startswith("/dashboard/"):
        return {"admin", "session"}
    return CALLERS.get(DOCUMENTED_ROUTES[method, path], everyone)


@pytest.fixture(scope="module")
def guarded():
    with (
        Sortition(MEMORY | TOKENS | USER_TOKENS) as running,
        httpx.Client(base_url=running.url, trust_env=False) as bare,
    ):
        running.bare = bare

        def session(token):
            cookie = bare.post("/dashboard/sign-in", data={"token": token}).headers["set-cookie"]
            bare.cookies.clear()
            return {"Cookie": cookie.partition(";")[0]}

        running.session, running.viewing = session("admin-secret"), session("viewer-secret")
        yield running
        assert "-secret" not in running.output


def as_browser(guarded, headers):
    """The headers with a new CSRF cookie, and the field that a page then puts into its forms."""
    page = guarded.bare.get("/dashboard/enrollment", headers=headers)
    guarded.bare.cookies.clear()
    token = page.cookies["sortition_csrf"]
    assert page.status_code != 200 or f'name="_csrf_token" value="{token}"' in page.text
    cookies = [*filter(None, [headers.get("Cookie")]), f"sortition_csrf={token}"]
    return headers | {"Cookie": "; ".join(cookies)}, {"_csrf_token": token}


def good_request(guarded, method, path, headers):
    """One that succeeds if it is let in, on an experiment and a user that exist."""
    guarded.api("PATCH", "enrollments", {"open": True})
    guarded.api("POST", "enrollments/restore")
    guarded.enroll("u1")
    name = guarded.create(status="draft" if method == "DELETE" else "active", anonymous=True)
    user_id = "gone" if method == "DELETE" else "u1"
    url = path.format(experiment=name, key=name, name=name, user_id=user_id, path="x")
    if path.startswith(("/api/v1/flags", "/dashboard/flags")):
        flag = {"name": f"flag_{name}", "default": False}
        if path == "/api/v1/flags":
            return guarded.bare.request(method, url, headers=headers, json=flag)
        url = path.format(name=guarded.api("POST", "flags", flag, 201)["name"])
    metric = {"name": name, "kind": "rate", "event": "e"}
    if path == "/api/v1/metrics":
        return guarded.bare.request(method, url, headers=headers, json=metric)
    guarded.api("POST", "metrics", metric, 201)
    if method == "POST" and path.startswith("/dashboard/"):
        headers, form = as_browser(guarded, headers)
        form |= {"token": "admin-secret", "action": "pause" if "experiment" in path else "open"}
        form |= {"id": "gone", "confirm": "yes"}
        if path in EDITORS:
            form["action"] = "add where" if "metric" in path else "add targeting"
        if "flag" in path:
            form["action"] = "add rules" if path in EDITORS else "off"
        return guarded.bare.post(url, headers=headers, data=form)
    if path == "/v1/batch":
        return guarded.bare.post(url, headers=headers, json={"batch": []})
    body = definition() if path == "/api/v1/experiments" else BODIES.get(path.split("/")[-1], {})
    return guarded.bare.request(method, url, headers=headers, json=body)


@pytest.mark.parametrize(("method", "path"), sorted(ROUTES))
def test_a_route_is_open_to_its_callers_alone(guarded, method, path):
    user_id = VISITOR if "ofrep" in path or "assignments" in path else "u1"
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
        "gateway": gateway(user_id),
        "user": {"Authorization": f"Bearer {user_token(user_id)}"},
        "expired user": {"Authorization": f"Bearer {user_token(user_id, exp=1)}"},
        "public": PUBLIC,
        "session": guarded.session,
        "viewer": VIEWER,
        "viewer by key": {"X-API-Key": "viewer-secret"},
        "viewer's session": guarded.viewing,
    }
    is_form = method == "POST" and path.startswith("/dashboard/") and path not in EDITORS
    success, let_in = SUCCESSES.get((method, path), 303 if is_form else 200), set()
    for name, headers in callers.items():
        status = good_request(guarded, method, path, headers).status_code
        guarded.bare.cookies.clear()
        assert status in (success, 401, 403), name
        if status == success:
            let_in.add(name)
    assert let_in == may_call(method, path, set(callers))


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


def test_a_form_needs_the_token_of_its_own_browser_and_must_come_from_our_page(guarded):
    name = guarded.create()
    path = f"/dashboard/experiments/{name}"
    headers, own = as_browser(guarded, guarded.session)
    for form, more, status in (
        ({}, {}, 403),
        (as_browser(guarded, ADMIN)[1], {}, 403),
        (own, {"Sec-Fetch-Site": "same-site"}, 403),
        (own, {"Origin": "http://127.0.0.1:1"}, 403),
        (own, {}, 303),
    ):
        assert guarded.api("GET", f"experiments/{name}")["status"] == "active"
        reply = guarded.bare.post(path, headers=headers | more, data={"action": "pause"} | form)
        assert reply.status_code == status
    assert guarded.api("GET", f"experiments/{name}/audit")["entries"][-1]["actor"] == "ada"


@pytest.mark.parametrize(
    "path",
    [p for method, p in sorted(ROUTES) if method == "POST" and p.startswith("/dashboard/")],
)
def test_no_form_can_be_forged(guarded, path):
    url, (headers, token) = (
        path.format(experiment="x", name="x"),
        as_browser(guarded, guarded.session),
    )
    forged = [({"Sec-Fetch-Site": "cross-site"}, token), *([] if "sign-in" in path else [({}, {})])]
    for more, form in forged:
        assert guarded.bare.post(url, headers=headers | more, data=form).status_code == 403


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
