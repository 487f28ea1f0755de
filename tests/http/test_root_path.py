import re

import pytest

from tests.support.service import ADMIN, TOKENS, definition


@pytest.fixture(params=["", "/tools/ab"], ids=["stripped by the proxy", "left on"])
def arriving(request):
    return request.param


@pytest.fixture
async def client(serve):
    return await serve(TOKENS | {"SORTITION_ROOT_PATH": "/tools/ab/"})


async def test_links_redirects_and_cookies_are_under_the_prefix(client, arriving):
    created = await client.post(
        f"{arriving}/api/v1/experiments", json=definition("x"), headers=ADMIN
    )
    assert created.headers["location"].startswith("/tools/ab/api/v1/experiments/")

    pages = [await client.get(f"{arriving}/")]
    assert "Path=/tools/ab;" in pages[0].headers["set-cookie"]
    for path in (
        "/",
        "/dashboard/enrollment",
        "/dashboard/experiments/x",
        "/dashboard/experiments/y",
    ):
        pages.append(await client.get(arriving + path, headers=ADMIN))
    assert [page.status_code for page in pages] == [401, 200, 200, 200, 404]
    links = {
        link for page in pages for link in re.findall(r'(?:href|src|action)="([^#].*?)"', page.text)
    }
    assert "/tools/ab/dashboard/style.css" in links
    assert all(link.startswith("/tools/ab/") for link in links)

    form = {"token": "admin-secret", "next": "/dashboard/enrollment"}
    signed_in = await client.post(f"{arriving}/dashboard/sign-in", data=form)
    assert signed_in.headers["location"] == "/tools/ab/dashboard/enrollment"
    assert "Path=/tools/ab;" in signed_in.headers["set-cookie"]


async def test_the_api_and_its_description_are_served(client, arriving):
    request = {"unit_id": "u1", "requested_experiments": []}
    assert (
        await client.post(f"{arriving}/api/v1/assignments", json=request, headers=ADMIN)
    ).is_success
    description = (await client.get(f"{arriving}/schema/openapi.json")).json()
    assert description["servers"] == [{"url": "/tools/ab"}]


async def test_a_prefix_that_begins_as_a_route_does_leaves_that_route_alone(serve):
    client = await serve(TOKENS | {"SORTITION_ROOT_PATH": "/api"})
    assert (await client.get("/api/v1/experiments", headers=ADMIN)).status_code == 200
