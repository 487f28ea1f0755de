import re

import pytest

from tests.support.service import ADMIN

PAGE = "/dashboard/enrollment"


@pytest.mark.parametrize(("headers", "status"), [({}, 401), (ADMIN, 403)])
@pytest.mark.parametrize(
    "body",
    [
        {"data": {"_csrf_token": "é" * 140}},
        {"files": {"_csrf_token": b"x" * 140}},
        {"json": {}},
    ],
)
async def test_a_malformed_token_is_refused_after_the_caller_is(serve, headers, status, body):
    reply = await (await serve()).post(
        PAGE, headers=headers | {"cookie": "sortition_csrf=x"}, **body
    )
    assert reply.status_code == status


async def test_a_malformed_cookie_is_replaced(admin):
    page = await admin.get(PAGE, headers={"cookie": "sortition_csrf=x"})
    form = {"action": "open", "_csrf_token": re.search(r'_token" value="(.*?)"', page.text)[1]}
    assert (await admin.post(PAGE, data=form)).status_code == 303


async def test_a_form_with_endless_fields_is_not_parsed(serve):
    reply = await (await serve()).post("/dashboard/sign-in", data={f"f{n}": "" for n in range(21)})
    assert (reply.status_code, "at most 20 fields" in reply.text) == (400, True)


async def test_the_session_of_the_longest_path_counts(serve):
    browser = await serve()
    await browser.post("/dashboard/sign-in", data={"token": "admin-secret"})
    cookies = f"sortition_session={browser.cookies['sortition_session']}; sortition_session=stale"
    headers = {"cookie": cookies, "content-type": "multipart/form-data"}
    assert (await browser.get(PAGE, headers=headers)).status_code == 200
