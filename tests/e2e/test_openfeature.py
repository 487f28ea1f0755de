"""The official OpenFeature SDK and OFREP provider as the client."""

import pytest
from openfeature import api
from openfeature.contrib.provider.ofrep import OFREPProvider
from openfeature.evaluation_context import EvaluationContext
from openfeature.exception import ErrorCode

from tests.support.service import CLIENT, definition, gateway

FLAGS = "/ofrep/v1/evaluate/flags"
USER = EvaluationContext("flagged", {"country": "NO"})


@pytest.fixture(scope="module")
def client(service):
    api.set_provider_and_wait(OFREPProvider(service.url, headers_factory=lambda: CLIENT))
    yield api.get_client()
    api.shutdown()


def flag(service, config, **fields):
    variants = [{"name": "on", "allocation": 1, "config": config}]
    return service.create(config_format="plain", variants=variants, **fields)


@pytest.mark.parametrize(
    ("kind", "own", "default", "value"),
    [
        ("boolean", True, False, True),
        ("string", "own", "", "blue"),
        ("integer", 9, 0, 3),
        ("float", 9.5, 0.5, 2.0),
        ("float", 9.5, 0.5, 2),
        ("object", {"own": 1}, {}, {"size": 3}),
    ],
)
def test_a_feature_flag_gives_its_rules_value_and_its_default_once_it_is_off(
    service, client, kind, own, default, value
):
    name = definition()["name"]
    rule = {"targeting": [{"attribute": "country", "op": "eq", "value": "NO"}], "value": value}
    service.api("POST", "flags", {"name": name, "default": default, "rules": [rule]}, 201)

    def read():
        details = getattr(client, f"get_{kind}_details")(name, own, USER)
        return details.value, details.variant, details.reason, details.error_code

    assert read() == (value, "rule_1", "TARGETING_MATCH", None)
    service.api("PATCH", f"flags/{name}", {"enabled": False})
    assert read() == (default, "default", "STATIC", None)


@pytest.mark.parametrize(
    ("kind", "config", "default", "value"),
    [
        ("boolean", {"value": True}, False, True),
        ("boolean", {"value": False}, True, False),
        ("string", {"value": "blue"}, "", "blue"),
        ("string", None, "", "on"),
        ("integer", {"value": 3}, 0, 3),
        ("float", {"value": 2.0}, 0.5, 2.0),
        ("object", {"size": 3}, {}, {"size": 3}),
    ],
)
def test_each_type_of_flag(service, client, kind, config, default, value):
    name = flag(service, config, targeting=[{"attribute": "country", "op": "eq", "value": "NO"}])
    details = getattr(client, f"get_{kind}_details")(name, default, USER)
    assert (details.value, details.variant, details.reason, details.error_code) == (
        value,
        "on",
        "SPLIT",
        None,
    )
    assert service.variant(name, "flagged") == "on"
    assert service.api("GET", f"experiments/{name}/ingestion")["exposures_total"] == 0


def test_a_skipped_unit_gets_the_default_in_its_own_code(service, client):
    details = client.get_boolean_details(flag(service, {"value": False}, traffic=0), True, USER)
    assert (details.value, details.reason, details.error_code) == (True, "DISABLED", None)
    assert details.flag_metadata == {"reason": "not_in_traffic"}


def test_overrides_and_winners_have_their_own_reasons(service, client):
    forced = flag(service, None, status="draft", overrides={"flagged": "on"})
    shipped = flag(service, None, status="completed", winner="on", unit_type="session")
    assert [client.get_string_details(name, "", USER).reason for name in (forced, shipped)] == [
        "TARGETING_MATCH",
        "STATIC",
    ]


def test_errors_reach_the_sdk_by_their_codes(service, client):
    name = flag(service, None)
    for key, context, code in (
        ("unknown flag", USER, ErrorCode.FLAG_NOT_FOUND),
        (name, None, ErrorCode.TARGETING_KEY_MISSING),
        (name, EvaluationContext("undefined"), ErrorCode.INVALID_CONTEXT),
    ):
        details = client.get_string_details(key, "default", context)
        assert (details.value, details.error_code) == ("default", code)
    refused = service.http.post(f"{FLAGS}/{name}", content=b"{").json()
    assert (refused["key"], refused["errorCode"], "JSON" in refused["errorDetails"]) == (
        name,
        "PARSE_ERROR",
        True,
    )


def test_only_the_gateway_is_rate_limited(service):
    path, body = f"{FLAGS}/{flag(service, None)}", {"context": {"targetingKey": "busy"}}
    for headers, last in ((CLIENT, 200), (gateway("busy"), 429)):
        assert [
            service.http.post(path, json=body, headers=headers).status_code for _ in range(101)
        ][-2:] == [200, last]


def test_the_bulk_route_answers_for_one_unit_type_and_honours_its_etag(service):
    names = [
        flag(service, {"value": 1}, unit_type="tv", **more)
        for more in ({}, {"traffic": 0}, {"status": "paused"})
    ]
    body = {"context": {"targetingKey": "tv-1", "unit_type": "tv"}}
    first = service.http.post(FLAGS, json=body)
    assert {f["key"]: f.get("value", "absent") for f in first.json()["flags"]} == {
        names[0]: 1,
        names[1]: "absent",
    }
    seen = {"If-None-Match": first.headers["etag"]}
    assert service.http.post(FLAGS, json=body, headers=seen).status_code == 304
    service.patch(names[1], traffic=1)
    assert service.http.post(FLAGS, json=body, headers=seen).status_code == 200
