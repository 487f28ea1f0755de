import pytest

from tests.support.service import definition


@pytest.mark.parametrize("attribute", ["unit_id", "targetingKey"])
async def test_a_rule_on_the_units_id_holds_on_every_route(admin, attribute):
    targeting = [{"attribute": attribute, "op": "not_in", "value": ["u1"]}]
    await admin.post("/api/v1/experiments", json=definition("x", targeting=targeting))
    for unit, is_skipped in (("u1", True), ("u2", False)):
        for path, body in {
            "/api/v1/assignments": {"unit_id": unit, "requested_experiments": ["x"]},
            "/api/v1/experiments/x/explain": {"unit_id": unit},
            "/ofrep/v1/evaluate/flags/x": {"context": {"targetingKey": unit}},
            "/ofrep/v1/evaluate/flags": {"context": {"targetingKey": unit}},
        }.items():
            reply = await admin.post(path, json=body)
            assert (reply.status_code, "not_targeted" in reply.text) == (200, is_skipped)


async def test_the_look_up_says_how_long_a_list_is(admin):
    stores = {"attribute": "store", "op": "in", "value": list(range(500))}
    await admin.post("/api/v1/experiments", json=definition(targeting=[stores]))
    assert "18, 19 and 480 more" in (await admin.get("/dashboard/users?id=u1")).text
