import json
import socket

import pytest

from tests.support.processes import eventually
from tests.support.service import definition, gateway

MIB = 2**20


def fields(reply, status=400):
    assert reply.status_code == status, reply.text
    return [detail["field"] for detail in reply.json()["details"]]


@pytest.mark.parametrize("unit_id", ["", " ", "null", "undefined", True, 1.5])
def test_a_bad_id_is_refused_on_every_route(service, unit_id):
    name, post = service.create(), service.http.post
    one = f"/api/v1/experiments/{name}"
    assert fields(
        post("/api/v1/assignments", json={"unit_id": unit_id, "requested_experiments": [name]})
    ) == ["unit_id"]
    assert fields(post(f"{one}/explain", json={"unit_id": unit_id})) == ["unit_id"]
    for kind, rest in (("exposures", {"variation_index": 0}), ("conversions", {"metric": "m"})):
        assert fields(post(f"{one}/{kind}", json={kind: [{"user_id": unit_id} | rest]})) == [
            f"{kind}[0].user_id"
        ]
    for path in ("", f"/{name}"):
        assert (
            post(
                f"/ofrep/v1/evaluate/flags{path}", json={"context": {"targetingKey": unit_id}}
            ).status_code
            == 400
        )
    if isinstance(unit_id, str):
        assert fields(service.http.patch(one, json={"overrides": {unit_id: "control"}})) == [
            f"overrides.{unit_id}"
        ]
        refused = service.enroll(unit_id.strip())
        assert (refused.status_code, refused.json()) == (
            400,
            {"error": "Bad Request", "message": "user_id is required"},
        )
    if unit_id in (" ", "null", "undefined"):
        assert fields(post(f"/api/v1/users/{unit_id}/load")) == ["user_id"]


def test_nul_is_refused_by_place_and_nothing_is_stored(service):
    name = service.create()
    events = [{"user_id": user_id, "variation_index": 0} for user_id in ("fine", "a\0")]
    assert fields(
        service.http.post(f"/api/v1/experiments/{name}/exposures", json={"exposures": events})
    ) == ["exposures[1].user_id"]
    assert service.api("GET", f"experiments/{name}/ingestion")["exposures_total"] == 0

    bad = definition(config_format="plain")
    bad["variants"][0]["config"] = {"deep": ["a\0"], "huge": 1e308}
    body = json.dumps(bad).replace("1e+308", "1e999999")
    assert fields(service.http.post("/api/v1/experiments", content=body)) == [
        "variants[0].config.deep[0]",
        "variants[0].config.huge",
    ]
    service.api("GET", f"experiments/{bad['name']}", expect=404)

    assert fields(service.http.get("/api/v1/experiments/a%00")) == ["experiment"]
    for user_id in ("a%00", "%ff"):
        assert fields(service.http.get(f"/api/v1/users/{user_id}/purchases")) == ["user_id"]


def test_missing_and_unknown_fields_are_named(service):
    reply = service.http.post("/api/v1/assignments", json={"requested_experiments": [], "unit": 1})
    assert reply.json() == {
        "error": "validation_error",
        "message": "unit_id: required; unit: unknown field",
        "details": [
            {"field": "unit_id", "error": "required"},
            {"field": "unit", "error": "unknown field"},
        ],
    }


def test_naming_a_user_does_not_revoke_everyone(service):
    assert fields(service.http.post("/api/v1/enrollments/revoke", json={"user_id": "u1"})) == [
        "user_id"
    ]
    assert service.api("GET", "enrollments")["open"]


def test_json_is_read_whatever_the_content_type_says(service):
    body = b'\xef\xbb\xbf{"unit_id": 7, "requested_experiments": []}'
    service.api("POST", "assignments", content=body, headers={"Content-Type": "text/xml"})
    assert fields(service.http.post("/api/v1/assignments", content=body[:-1])) == ["body"]


def test_unknown_routes_and_methods_get_their_familys_error(service):
    assert service.api("GET", "nothing", expect=404)["error"] == "not_found"
    assert service.api("GET", "assignments", expect=405)["error"] == "method_not_allowed"
    for method in ("GET", "PUT", "DELETE", "OPTIONS"):
        reply = service.http.request(method, "/consumer-graph-worker/enroll", headers=gateway("u"))
        assert (reply.status_code, reply.headers["allow"]) == (405, "POST")
        assert (reply.json()["error"], len(reply.json())) == ("Method Not Allowed", 2)


def test_a_request_id_is_echoed_or_made_and_logged(service):
    assert (
        service.http.get("/health", headers={"X-Request-ID": 'a "b"'}).headers["x-request-id"]
        == 'a "b"'
    )
    made = service.http.post("/api/v1/assignments").headers["x-request-id"]
    eventually(lambda: f'"{made}"' in service.output)
    lines = [json.loads(line) for line in service.output.splitlines()[:-1] if line.startswith("{")]
    assert any(line.get("request_id") == 'a "b"' for line in lines)


def test_headers_that_never_end_are_cut_off(service):
    with socket.create_connection(("127.0.0.1", service.port), 30) as connection:
        connection.sendall(b"GET /health HTTP/1.1\r\nX-Endless: ")
        with pytest.raises(ConnectionError):  # noqa: PT012
            for _ in range(2000):
                connection.sendall(b"x" * 65536)
