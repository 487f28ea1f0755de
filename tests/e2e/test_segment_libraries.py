"""The Python libraries of Segment and RudderStack, unchanged, against the service."""

import asyncio
import uuid
from importlib import import_module

import asyncpg
import pytest

from tests.support.segment import Shop


@pytest.mark.parametrize("package", ["segment", "rudderstack"])
def test_a_visitor_who_logs_in_and_orders_counts_once(service, package, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    shop, errors = Shop(service), []
    analytics = import_module(f"{package}.analytics.client").Client(
        "client-secret",
        host=service.url,
        gzip=True,
        max_retries=1,
        upload_interval=0.1,
        on_error=lambda error, _batch: errors.append(error),
    )
    sent = []
    for number, each in enumerate(shop.visitors):
        visitor, user = each["anonymousId"], each["userId"]
        sent += [
            analytics.page(anonymous_id=visitor, name="Home"),
            analytics.track(
                anonymous_id=visitor, event="Experiment Viewed", properties=each["seen"]
            ),
            analytics.alias(visitor, user)
            if number
            else analytics.identify(user, anonymous_id=visitor),
            analytics.group(user, "acme"),
            analytics.track(user, shop.name, each["order"]),
        ]
    analytics.shutdown()
    assert errors == []
    shop.check_that_each_order_counts_once()

    requests = import_module(f"{package}.analytics.request")
    batch = [message for _, message in sent]
    again = requests.post("client-secret", service.url, batch=batch).json()
    assert (again["accepted"], again["rejected"]) == (10, [])
    shop.check_that_each_order_counts_once()
    with pytest.raises(requests.APIError) as refused:
        requests.post("wrong", service.url, batch=batch)
    assert (refused.value.status, refused.value.code) == (401, "unauthorized")


def test_the_links_of_a_batch_share_one_commit(service):
    user = uuid.uuid4().hex
    batch = [{"type": "identify", "userId": user, "anonymousId": f"{user}{n}"} for n in range(300)]
    assert service.http.post("/v1/batch", json={"batch": batch}).json()["accepted"] == 300

    async def links_and_commits():
        connection = await asyncpg.connect(service.env["SORTITION_DATABASE_URL"])
        sql = "SELECT count(*), count(DISTINCT xmin::text) FROM exp.links WHERE unit_id = $1"
        try:
            return tuple(await connection.fetchrow(sql, user))
        finally:
            await connection.close()

    assert asyncio.run(links_and_commits()) == (300, 1)
