"""Anyone with a public key can make up names of events. That must not hide the real ones."""

import pytest

from adapters.contracts.samples import anonymous_id
from tests.support.processes import scratch_folder
from tests.support.service import MEMORY, PUBLIC, TOKENS, Sortition


@pytest.fixture(params=["postgres", "clickhouse", "memory"])
def flooded(request, database_url):
    """A service of its own, since the names would crowd other tests' out."""
    with scratch_folder() as folder:
        env = {"SORTITION_DATABASE_URL": database_url}
        if request.param == "clickhouse":
            env["SORTITION_CLICKHOUSE_URL"] = f"chdb://{folder}"
        with Sortition(TOKENS | (MEMORY if request.param == "memory" else env)) as service:
            yield service


def send(service, names, **options):
    unit_id = anonymous_id()
    events = [{"unit_id": unit_id, "name": name, "id": n} for n, name in enumerate(names)]
    assert service.api("POST", "events", {"events": events}, **options)["accepted"] == len(names)


@pytest.mark.slow
def test_names_that_metrics_or_backends_use_always_show(flooded):
    flooded.api("POST", "metrics", {"name": "tapped", "kind": "rate", "event": "tap"}, 201)
    send(flooded, ["purchase"])
    send(flooded, ["tap", *[f"made up {n}" for n in range(3000)] * 2], headers=PUBLIC)

    names = [each["name"] for each in flooded.api("GET", "events")["events"]]
    assert (len(names), names == sorted(names)) == (1000, True)
    assert {"purchase", "tap"} <= {*names}
    assert "No event named" not in flooded.http.get("/dashboard/metrics").text
    form = flooded.http.get("/dashboard/new-metric").text
    assert "received these so far: tap, purchase, made up" in form
