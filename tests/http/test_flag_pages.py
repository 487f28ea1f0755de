"""The dashboard's pages for feature flags."""

import re
from html import unescape

import pytest

from tests.support.pages import Page
from tests.support.service import VIEWER, definition

API, LIST = "/api/v1/flags/f", "/dashboard/flags"
ONE, EDIT = f"{LIST}/f", f"{LIST}/f/edit"
STAFF = {"attribute": "email", "op": "ends_with", "value": "@example.com"}
RULES = [{"targeting": [STAFF], "value": True}, {"share": 0.1, "value": True}]


async def create(admin, **fields):
    flag = {"name": "f", "default": False, "rules": RULES} | fields
    reply = await admin.post("/api/v1/flags", json=flag)
    assert reply.status_code == 201, reply.text


async def served(admin, **context):
    body = {"context": {"targetingKey": "u1", **context}}
    return (await admin.post("/ofrep/v1/evaluate/flags/f", json=body)).json().get("value")


async def words(admin, path, **options):
    html = (await admin.get(path, **options)).text
    return " ".join(unescape(re.sub("<[^>]*>", "", html)).split())


async def control(admin, action, **fields):
    token = (await Page.open(admin, "/dashboard/new-flag")).values["_csrf_token"]
    return await admin.post(ONE, data={"_csrf_token": token, "action": action} | fields)


async def test_the_list_gives_the_rules_in_words(admin):
    await create(admin)
    shown = await words(admin, LIST)
    assert "Users whose email ends with @example.com get true." in shown
    assert "10% of users get true. Anyone else gets false." in shown
    assert "No flag matches" in await words(admin, f"{LIST}?status=off")


async def test_a_rule_that_an_earlier_one_overlaps_says_so(admin):
    shares = [(0.1, True), (0.1, False), (0.3, False)]
    await create(admin, rules=[{"share": share, "value": value} for share, value in shares])
    shown = await words(admin, ONE)
    assert "10% of users get false. This rule never applies, because an earlier one" in shown
    assert "30% of users get false. An earlier rule takes 10% first." in shown


async def test_an_outdated_page_may_turn_a_flag_off_but_not_on(admin):
    await create(admin)
    await admin.patch(API, json={"description": "edited meanwhile"})
    reply = await control(admin, "off", revision="1", back="search=f")
    assert reply.headers["location"] == f"{LIST}?search=f#flag-f"
    assert await served(admin, email="a@example.com") is False
    assert (await control(admin, "on", revision="1")).status_code == 412
    assert (await control(admin, "on", revision="3")).status_code == 303
    assert await served(admin, email="a@example.com") is True
    assert "Turned on: yes → no" in await words(admin, ONE)


async def test_archiving_and_deleting_need_a_tick(admin):
    await create(admin)
    for action in ("archive", "delete"):
        assert (await control(admin, action, revision="1")).status_code == 400
    await control(admin, "archive", revision="1", confirm="yes")
    assert await served(admin) is None
    await control(admin, "restore", revision="2")
    assert await served(admin) is False
    await control(admin, "delete", revision="3", confirm="yes")
    assert (await admin.get(API)).status_code == 404


async def test_the_form_builds_rules_and_shows_each_error_at_its_input(admin):
    page = await (await Page.open(admin, "/dashboard/new-flag")).press("type number")
    for action in ("add rules", "add rules", *["add rules[1].targeting"] * 2):
        page = await page.press(action)
    row = "rules[1].targeting[1]"
    typed = {"name": "f", "default": "1", "rules[0].share": "100", "rules[0].value": "2"}
    typed |= {"rules[1].share": "150", "rules[1].value": "many"}
    typed |= {f"{row}.attribute": "app", f"{row}.op": "version_gte", f"{row}.value": "new"}
    page = await page.press("remove rules[1].targeting[0]", typed)
    page = await (await page.press("raise rules[1]")).press()
    invalid = set(re.findall(r'name="([^"]*)" aria-invalid', page.text))
    assert invalid == {"rules[0].share", "rules[0].value", "rules[0].targeting[0].value"}
    assert "Rule 1, targeting condition 1 value" in page.text
    assert (await admin.get(API)).status_code == 404

    fixed = {"rules[0].share": "100", "rules[0].value": "3", "rules[0].targeting[0].value": "2.0"}
    assert (await page.press(typed=fixed)).reply.headers["location"] == ONE
    assert [await served(admin, app="2.1"), await served(admin, app="1.9")] == [3, 2]


async def test_an_empty_share_or_condition_does_not_reach_everyone(admin):
    await create(admin, rules=[])
    page = await (await Page.open(admin, EDIT)).press("add rules")
    assert (await page.press()).reply.status_code == 400
    page = await page.press("add rules[0].targeting", {"rules[0].share": "100"})
    assert (await page.press()).reply.status_code == 400
    assert await served(admin) is False


@pytest.mark.parametrize(
    "value", [True, "", ' "<b>\r\n, ', "true", 3, 2.0, 1e-7, {"a": [1.0, "<b>"]}]
)
async def test_an_edit_of_one_share_keeps_everything_else(admin, value):
    awkward = {"attribute": " <b> ", "op": "in", "value": ["a, b", "3", 3, True]}
    rules = [{"targeting": [awkward], "value": value}, {"share": 0.1234, "value": value}]
    await create(admin, default=value, rules=rules, description="<b>")
    before = (await admin.get(API)).text
    page = await Page.open(admin, EDIT)
    assert (await page.press(typed={"rules[1].share": "50"})).reply.status_code == 303

    def rules_in(text):
        return re.search(r'"rules":\[.*}]', text)[0]

    assert rules_in((await admin.get(API)).text) == rules_in(before).replace("0.1234", "0.5")
    for path in (LIST, ONE, EDIT, "/dashboard/users?id=u1"):
        assert "<b> " not in (html := (await admin.get(path)).text)
        assert html.count("<b>") == html.count("</b>")


async def test_saving_does_not_undo_what_someone_else_did_meanwhile(admin):
    await create(admin)
    page = await Page.open(admin, EDIT)
    await admin.patch(API, json={"enabled": False, "rules": []})
    page = await page.press(typed={"description": "mine"})
    assert page.reply.status_code == 412
    await page.press()
    flag = (await admin.get(API)).json()
    assert (flag["description"], flag["enabled"], flag["rules"]) == ("mine", False, [])


async def test_a_flags_page_and_the_look_up_say_why_a_user_gets_their_value(admin):
    await create(admin, rules=RULES[:1])
    staff = {"id": "u1", "context": "email = a@example.com"}
    for path in (ONE, "/dashboard/users"):
        assert "Rule 1 applies" in await words(admin, path, params=staff)
        shown = await words(admin, path, params={"id": "u1"})
        assert "email ends with @example.com (not given)" in shown


async def test_a_viewer_sees_flags_with_no_controls_and_no_units_id(admin):
    listed = {"attribute": "unit_id", "op": "in", "value": ["person-1"]}
    await create(admin)
    await admin.patch(API, json={"rules": [{"targeting": [listed, STAFF], "value": True}]})
    for path in (LIST, f"{ONE}?id=person-1"):
        assert "person-1" in (await admin.get(path)).text
        shown = (await admin.get(path, headers=VIEWER)).text
        assert ("@example.com" in shown, "person-" in shown) == (True, False)
        assert 'method="post"' not in shown


@pytest.mark.parametrize(
    ("default", "code"),
    [(False, "False"), ("old", "'old'"), ({"a": [0.5, None]}, "{'a': [0.5, None]}")],
)
async def test_the_snippets_default_is_the_flags_own(admin, default, code):
    await create(admin, default=default, rules=[])
    assert f'sortition.value("f", "u1", default={code})' in await words(admin, ONE)


async def test_the_snippets_default_has_a_fraction_if_the_flag_is_served_with_one(admin):
    await create(admin, default=1, rules=[{"value": 1.5}])
    assert "default=1.0)" in await words(admin, ONE)


async def test_the_snippet_of_a_single_variant_does_not_give_it_to_everyone(admin):
    alone = definition("alone", variants=[{"name": "on", "allocation": 1}], traffic=0.1)
    await admin.post("/api/v1/apply", json={"experiments": [alone, definition("pair")]})
    shown = await words(admin, "/dashboard/experiments/alone")
    assert ('"u1", default=None)' in shown, "use a flag" in shown) == (True, True)
    assert 'default="control"' in await words(admin, "/dashboard/experiments/pair")
