from tests.support.service import VIEWER, definition

ONE = "/api/v1/experiments/x"


async def test_a_viewer_sees_the_rules_but_no_units_id(admin):
    targeting = [
        {"attribute": "unit_id", "op": "ne", "value": "person-1"},
        {"attribute": "user.id", "op": "in", "value": ["person-2"]},
        {"attribute": "shop_id", "op": "starts_with", "value": "person-6"},
        {"attribute": "userId", "op": "contains", "value": ["person-8"], "ignore_case": True},
        {"attribute": "country", "op": "in", "value": ["FR"]},
    ]
    lists = {"targeting": targeting, "overrides": {"person-3": "control"}, "excluded": ["person-4"]}
    lists |= {"unit_type": "shop", "analysis": {"primary": "m", "segments": ["shopId"]}}
    metrics = [{"name": "m", "kind": "rate", "event": "e"}]
    await admin.post(
        "/api/v1/apply", json={"metrics": metrics, "experiments": [definition("x", **lists)]}
    )
    seen = {"unit_id": 1, "variant": "control", "attributes": {"shopId": "person-7"}}
    await admin.post(f"{ONE}/exposures", json={"exposures": [seen]})
    await admin.patch(ONE, json={"excluded": ["person-5"]})

    for path in ("/api/v1/experiments", ONE, f"{ONE}/audit", "/dashboard/experiments/x"):
        assert "person-" in (await admin.get(path)).text
        shown = (await admin.get(path, headers=VIEWER)).text
        assert ("FR" in shown, "person-" in shown) == (True, False), path
    for headers, is_shown in (({}, True), (VIEWER, False)):
        assert ("person-" in (await admin.get(f"{ONE}/results", headers=headers)).text) is is_shown
    hidden = (await admin.get(ONE, headers=VIEWER)).json()["ids_hidden_in"]
    assert hidden == ["overrides", "excluded", "targeting"]
    assert "ids_hidden_in" not in (await admin.get(ONE)).json()
