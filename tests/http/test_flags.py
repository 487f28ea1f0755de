"""Feature flags, through the API and OFREP."""

import json

import pytest

from tests.support.service import ADMIN, CLIENT, PUBLIC, TOKENS, VIEWER, definition, gateway

FLAGS, OFREP = "/api/v1/flags", "/ofrep/v1/evaluate/flags"
VISITOR = "anon_0123456789012345678901"
STAFF = {"attribute": "email", "op": "ends_with", "value": "@example.com"}
SEARCH = {
    "name": "search",
    "default": False,
    "rules": [{"targeting": [STAFF], "value": True}, {"share": 0, "value": True}],
}


async def create(admin, **fields):
    return (await admin.post(FLAGS, json=SEARCH | fields)).raise_for_status().json()


async def patch(admin, **fields):
    return await admin.patch(f"{FLAGS}/search", json=fields)


async def apply(admin, **body):
    return await admin.post("/api/v1/apply", json=body)


async def read(client, key="/search", unit_id="u1", headers=CLIENT, **context):
    body = {"context": {"targetingKey": unit_id, **context}}
    return await client.post(OFREP + key, json=body, headers=headers)


async def keys(client, **options):
    return [each["key"] for each in (await read(client, "", **options)).json()["flags"]]


def refusal(reply):
    return reply.status_code, [each["field"] for each in reply.json()["details"]]


async def test_both_routes_give_a_rules_value_or_the_default_and_never_split(admin):
    assert (await create(admin))["rules"] == SEARCH["rules"]
    default = {"key": "search", "variant": "default", "reason": "STATIC", "value": False}
    by_rule = default | {"variant": "rule_1", "reason": "TARGETING_MATCH", "value": True}
    for enabled, email, expected in (
        (True, "a@example.com", by_rule),
        (True, "a@example.org", default),
        (False, "a@example.com", default),
    ):
        await patch(admin, enabled=enabled)
        one = (await read(admin, email=email)).json()
        assert one == expected | {"metadata": {}}
        assert (await read(admin, "", email=email)).json() == {"flags": [one]}


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"default": None}, "default"),
        ({"default": [1], "rules": []}, "default"),
        ({"default": "x" * 70_000, "rules": []}, "default"),
        ({"rules": [{"value": True}, {"value": 1}]}, "rules[1].value"),
        ({"default": 1, "rules": [{"value": True}]}, "rules[0].value"),
        ({"rules": [{"share": 0.5}]}, "rules[0].value"),
        ({"rules": [{"share": 10, "value": True}]}, "rules[0].share"),
        ({"rules": [{"shares": 0.1, "value": True}]}, "rules[0].shares"),
        ({"rules": [{"targeting": [STAFF | {"op": "?"}], "value": True}]},
         "rules[0].targeting[0].op"),
        ({"rules": [None]}, "rules[0]"),
        ({"rules": [{"value": True}] * 51}, "rules"),
        ({"anonymous": True, "unit_type": "shop"}, "anonymous"),
        ({"name": ["x"]}, "name"),
    ],
)  # fmt: skip
async def test_an_invalid_flag_is_refused_by_its_field(admin, fields, field):
    assert refusal(await admin.post(FLAGS, json=SEARCH | fields)) == (400, [field])
    assert refusal(await apply(admin, flags=[SEARCH | fields])) == (400, [f"flags[0].{field}"])


async def test_a_flag_keeps_its_name_and_its_type(admin):
    await create(admin, default=1, rules=[])
    assert refusal(await patch(admin, name="other")) == (409, ["name"])
    assert refusal(await patch(admin, default="1")) == (409, ["default"])
    assert refusal(await patch(admin, rules=[{"value": 1.5}])) == (409, ["rules[0].value"])
    assert '"value":1}' in (await read(admin)).text


async def test_a_null_does_not_switch_a_flag_on(admin):
    await create(admin, enabled=False)
    assert refusal(await patch(admin, enabled=None)) == (400, ["enabled"])


async def test_a_flag_with_one_fraction_serves_every_value_as_a_float(admin):
    await create(admin, default=1, rules=[{"share": 0, "value": 2.5}])
    assert '"value":1.0}' in (await read(admin)).text
    assert '"default":1.0,' in (await patch(admin, rules=[{"value": 2}])).text
    assert '"value":2.0}' in (await read(admin)).text


async def test_flags_and_experiments_cannot_take_each_others_names(admin):
    await create(admin)
    await admin.post("/api/v1/experiments", json=definition("x"))
    for reply, field in (
        (await admin.post(FLAGS, json=SEARCH), "name"),
        (await admin.post(FLAGS, json=SEARCH | {"name": "x"}), "name"),
        (await admin.post("/api/v1/experiments", json=definition("search")), "name"),
        (await admin.patch("/api/v1/experiments/x", json={"name": "search"}), "name"),
        (await apply(admin, experiments=[definition("search")]), "experiments[0].name"),
        (
            await apply(admin, experiments=[definition("y")], flags=[SEARCH | {"name": "y"}]),
            "flags[0].name",
        ),
    ):
        assert refusal(reply) == (409, [field])


async def test_an_edit_honours_if_match_and_is_audited_and_changes_the_version(admin):
    async def version():
        return (await admin.get("/api/v1/version")).json()["version"]

    path, versions = f"{FLAGS}/search", [await version()]
    await create(admin)
    versions.append(await version())
    rules = [SEARCH["rules"][0], {"share": 0.5, "value": True}]
    changed = await admin.patch(path, json={"rules": rules}, headers={"If-Match": '"1"'})
    assert changed.headers["etag"] == '"2"'
    assert len({*versions, await version()}) == 3
    for method in ("PATCH", "DELETE"):
        stale = await admin.request(method, path, json={}, headers={"If-Match": '"1"'})
        assert stale.status_code == 412
    assert (await admin.delete(path)).status_code == 204
    assert (await read(admin)).json()["errorCode"] == "FLAG_NOT_FOUND"
    entries = (await admin.get(f"{path}/audit")).json()["entries"]
    assert [each["action"] for each in entries] == ["created", "updated", "deleted"]
    assert entries[1]["changes"] == [{"field": "rules[1].share", "before": 0, "after": 0.5}]


async def test_apply_stores_all_kinds_or_none(admin):
    metric = {"name": "m", "kind": "rate", "event": "e"}
    whole = {"flags": [SEARCH], "metrics": [metric], "experiments": [definition("x")]}
    for spoilt in ({"flags": [SEARCH, SEARCH]}, {"experiments": [{}]}, {"metrics": [{}]}):
        assert (await apply(admin, **whole | spoilt)).status_code == 400
    dry = (await apply(admin, **whole, dry_run=True)).json()
    for kind in whole:
        assert (await admin.get(f"/api/v1/{kind}")).json()[kind] == []
    assert (await apply(admin, **whole)).json()["flag_changes"] == dry["flag_changes"]
    assert dry["flag_changes"][0]["action"] == "created"
    assert await keys(admin) == ["x", "search"]


@pytest.mark.parametrize("on", [{"flags": [SEARCH | {"enabled": True}]}, {"resume": True}])
async def test_apply_leaves_a_flag_off_unless_it_is_told_otherwise(admin, on):
    await create(admin)
    await patch(admin, enabled=False)
    [kept] = (await apply(admin, flags=[SEARCH])).json()["flag_changes"]
    assert (kept["action"], kept["note"].startswith("left off")) == ("unchanged", True)
    [undone] = (await apply(admin, **{"flags": [SEARCH]} | on)).json()["flag_changes"]
    assert undone["changes"] == [{"field": "enabled", "before": False, "after": True}]


async def test_an_archived_flag_is_not_served_or_listed_even_after_an_apply(admin):
    await create(admin, archived=True)
    await apply(admin, flags=[SEARCH])
    answer = (await read(admin)).json()
    assert (answer["reason"], "value" in answer, await keys(admin)) == ("DISABLED", False, [])
    lists = [(await admin.get(FLAGS + query)).json()["flags"] for query in ("", "?archived=true")]
    assert [len(each) for each in lists] == [0, 1]


async def test_a_device_reads_only_its_own_unit_and_a_visitor_only_anonymous_flags(serve):
    client = await serve()
    others = [{"name": "open", "anonymous": True}, {"name": "of_shops", "unit_type": "shop"}]
    flags = [SEARCH | each for each in ({}, *others)]
    await client.post("/api/v1/apply", json={"flags": flags}, headers=ADMIN)
    for key, unit_id, headers, status in (
        ("/open", VISITOR, PUBLIC, 200),
        ("/search", VISITOR, PUBLIC, 404),
        ("/of_shops", VISITOR, PUBLIC, 404),
        ("/open", "u1", PUBLIC, 403),
        ("/search", "u1", gateway("u1"), 200),
        ("/search", "u2", gateway("u1"), 403),
        ("/of_shops", "u1", gateway("u1"), 403),
        ("/of_shops", "u1", CLIENT, 200),
    ):
        assert (await read(client, key, unit_id, headers)).status_code == status, (key, headers)
    assert await keys(client, unit_id=VISITOR, headers=PUBLIC) == ["open"]
    assert await keys(client) == ["open", "search"]
    assert await keys(client, unit_type="shop") == ["of_shops"]


async def test_an_id_is_hidden_from_viewers_and_erased_from_rules_and_log(admin):
    listed = {"attribute": "unit_id", "op": "in", "value": ["leaver", "stayer"]}
    await create(admin, rules=[{"targeting": [listed], "value": True}, {"value": False}])
    paths = FLAGS, f"{FLAGS}/search", f"{FLAGS}/search/audit"
    for path in paths:
        assert "stayer" not in (await admin.get(path, headers=VIEWER)).raise_for_status().text
    assert (await admin.get(paths[1], headers=VIEWER)).json()["ids_hidden_in"] == ["rules"]
    await admin.delete("/api/v1/users/leaver")
    for path in paths:
        text = (await admin.get(path)).text
        assert ("leaver" in text, "stayer" in text) == (False, True)
    assert (await read(admin, unit_id="leaver")).json()["variant"] == "rule_2"


async def test_explain_says_what_is_served_and_is_not_a_read(admin):
    await create(admin)
    request = {"unit_id": "u1", "context": {"email": "a@example.com"}}
    said = (await admin.post(f"{FLAGS}/search/explain", json=request)).json()
    assert (said["variant"], said["value"], said["why"][:6]) == ("rule_1", True, "Rule 1")
    assert [(r["within_share"], r["applies"]) for r in said["rules"]] == [(True,) * 2, (False,) * 2]
    assert (await admin.get(f"{FLAGS}/search")).json()["last_read_at"] is None
    await read(admin, "")
    assert (await admin.get(f"{FLAGS}/search")).json()["last_read_at"]


async def test_a_flag_is_served_under_a_root_path_with_no_rate_limit(serve):
    env = {"SORTITION_ROOT_PATH": "/ab", "SORTITION_RATE_LIMIT_PER_MINUTE": "1"}
    client = await serve(TOKENS | env)
    await client.post(FLAGS, json=SEARCH, headers=ADMIN)
    body = json.dumps({"context": {"targetingKey": "u1"}})
    for prefix in ("", "/ab", ""):
        reply = await client.post(f"{prefix}{OFREP}/search", content=body, headers=gateway("u1"))
        assert reply.json()["value"] is False
    assert f'"{OFREP}/{{key}}"' in (await client.get("/metrics")).text
