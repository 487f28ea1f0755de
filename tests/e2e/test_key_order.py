"""A config's keys are served in the order in which they were written."""

import json

import pytest

from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, definition

FORWARD, BACKWARD = ["label", "explanation"], ["explanation", "label"]


def schemas(name, *orders):
    """Each variant is overridden for the unit of its name."""
    variants = [
        {
            "name": variant,
            "allocation": 0.5,
            "config": {"tools": [{"properties": dict.fromkeys(order, "text")}], "t": 1},
        }
        for variant, order in zip("ab", orders, strict=True)
    ]
    overrides = {"a": "a", "b": "b"}
    return definition(name, config_format="plain", variants=variants, overrides=overrides)


def order_of(config):
    return list(config["tools"][0]["properties"])


def served(service, name):
    orders = []
    for unit in "ab":
        asked = {"unit_id": unit, "requested_experiments": [name]}
        [assigned] = service.api("POST", "assignments", asked)["assignments"]
        context = {"context": {"targetingKey": unit}}
        flag = service.http.post(f"/ofrep/v1/evaluate/flags/{name}", json=context).json()
        assert json.dumps(flag["value"]) == json.dumps(assigned["config"])
        orders.append(order_of(assigned["config"]))
    return orders


def apply(service, document):
    [applied] = service.api("POST", "apply", {"experiments": [document]})["changes"]
    return applied["action"]


@pytest.mark.slow
def test_each_variant_keeps_its_order_after_a_restart_and_through_export(database_url):
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        apply(service, schemas("x", FORWARD, BACKWARD))
        service.stop()
        service.start()
        assert served(service, "x") == [FORWARD, BACKWARD]
        exported = service.cli("export").stdout
        keys = [word[:-1] for word in exported.split() if word[:-1] in FORWARD]
        assert keys == FORWARD + BACKWARD
        assert "unchanged" in service.cli("apply", "-", input=exported).stdout
        assert service.api("GET", "experiments/x")["revision"] == 1
    column = "SELECT DISTINCT pg_typeof(config)::text FROM exp.variants"
    assert sql(database_url, column) == [("jsonb",)]


def test_a_change_of_order_alone_is_applied_and_audited(either_store):
    name = definition()["name"]
    orders = (FORWARD, BACKWARD), (FORWARD, BACKWARD), (BACKWARD, BACKWARD)
    actions = [apply(either_store, schemas(name, *each)) for each in orders]
    assert actions == ["created", "unchanged", "updated"]
    assert served(either_store, name) == [BACKWARD, BACKWARD]
    [change] = either_store.api("GET", f"experiments/{name}/audit")["entries"][-1]["changes"]
    assert (order_of(change["before"]), order_of(change["after"])) == (FORWARD, BACKWARD)


@pytest.mark.slow
def test_what_another_tool_writes_is_served_with_the_known_keys_in_their_order(database_url):
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        apply(service, schemas("x", BACKWARD, BACKWARD))
        update = "UPDATE exp.variants SET config = jsonb_set(config, '{tools,0,properties}', $1)"
        sql(database_url, f"{update} WHERE name = 'a'", '{"a": 1, "label": 2, "explanation": 3}')
        sql(database_url, f"{update} WHERE name = 'b'", '{"label": [4]}')
        variants = service.api("GET", "experiments/x")["variants"]
        found = [list(each["config"]["tools"][0]["properties"].items()) for each in variants]
        assert found == [[("explanation", 3), ("label", 2), ("a", 1)], [("label", [4])]]
