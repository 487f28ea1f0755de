import re

from tests.support.service import definition


async def test_the_list_is_searched_filtered_and_paged(admin):
    experiments = [definition(f"x{n:02}", status="draft") for n in range(30)]
    experiments += [definition("y", description="Free Shipping")]
    experiments += [definition("z", status="completed", archived=True)]
    await admin.post("/api/v1/apply", json={"experiments": experiments})

    async def listed(**query):
        return re.findall(r'class="name".*?>(\w+)<', (await admin.get("/", params=query)).text)

    assert await listed() == ["y", *(f"x{n:02}" for n in range(24))]
    assert await listed(page=2) == await listed(page=9) == [f"x{n}" for n in range(24, 30)]
    assert await listed(search="shipping FREE") == await listed(status="active") == ["y"]
    assert await listed(status="archived") == ["z"]
    assert await listed(status="draft", search="y") == []
