import pytest

from tests.support.pages import Page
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


STAFF = {"attribute": "email", "op": "ends_with", "value": ["@a.test", "@b.test"]}


async def test_ignore_case_is_shown_and_explained_only_where_it_is_true(admin):
    sent = [STAFF | {"ignore_case": True}, STAFF | {"ignore_case": False}]
    created = await admin.post("/api/v1/experiments", json=definition("x", targeting=sent))
    assert created.json()["targeting"] == [sent[0], STAFF]

    async def explained(email):
        asked = {"unit_id": "u1", "context": {"email": email}}
        return (await admin.post("/api/v1/experiments/x/explain", json=asked)).json()

    assert (await explained("ADA@B.TEST"))["targeting"] == [
        sent[0] | {"holds": True, "seen": "ADA@B.TEST"},
        STAFF | {"holds": False, "seen": "ADA@B.TEST"},
    ]
    assert (await explained("ada@c.test"))["why"].count("(ignoring case)") == 1
    for path in ("/dashboard/experiments/x", "/dashboard/users?id=u1"):
        page = await admin.get(path)
        assert "email ends with @a.test or @b.test (ignoring case)" in page.text


@pytest.mark.parametrize(
    ("field", "condition"),
    [
        ("value", {"op": "contains", "value": 3}),
        ("value", {"op": "ends_with", "value": ["a", None]}),
        ("ignore_case", {"op": "contains", "value": "a", "ignore_case": "yes"}),
        ("ignore_case", {"op": "version_gte", "value": "2", "ignore_case": True}),
        ("ignore_case", {"op": "exists", "ignore_case": True}),
        ("ignore_case", {"op": "in", "value": [3, True], "ignore_case": True}),
    ],
)
async def test_a_condition_on_text_is_refused_at_the_field_that_is_wrong(admin, field, condition):
    document = definition(targeting=[{"attribute": "a"} | condition])
    reply = await admin.post("/api/v1/experiments", json=document)
    assert reply.status_code == 400
    assert [each["field"] for each in reply.json()["details"]] == [f"targeting[0].{field}"]


async def test_the_form_takes_a_list_of_texts_and_ignores_case(admin):
    page = await (await Page.open(admin, "/dashboard/new")).press("add targeting")
    page.values["targeting[0].ignore_case"] = "yes"
    typed = {"name": "x", "targeting[0].attribute": "zip", "targeting[0].value": "75"}
    refused = await page.press(typed=typed | {"targeting[0].op": "lt"})
    assert 'id="targeting[0].ignore_case-fault"' in refused.text
    await refused.press(typed={"targeting[0].op": "starts_with", "targeting[0].value": "75, SW"})
    assert (await admin.get("/api/v1/experiments/x")).json()["targeting"] == [
        {"attribute": "zip", "op": "starts_with", "value": ["75", "SW"], "ignore_case": True}
    ]
