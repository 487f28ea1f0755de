"""A device can change how its own unit counts, and nothing else."""

import re
import uuid
from datetime import UTC, datetime, timedelta

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.support.manual import PAGES
from tests.support.servers import PLAIN_HTTP
from tests.support.service import MEMORY, TOKENS, Sortition, definition, gateway


def orders(unit_of, count=1000):
    return [
        {"user_id": unit_of(n), "metric": "buy", "idempotency_key": f"order-{n}"}
        for n in range(1, count + 1)
    ]


def as_device(service, unit_id):
    return httpx.Client(base_url=service.url, headers=gateway(unit_id), **PLAIN_HTTP)


def test_a_device_that_guesses_keys_swallows_nothing(either_store):
    name = either_store.create()
    either_store.record(name, "conversions", orders(lambda _: "m"), device="m")
    for recorded in (1000, 0):
        reply = either_store.record(name, "conversions", orders("u{}".format))
        assert reply == {"received": 1000, "recorded": recorded, "deduplicated": 1000 - recorded}


def test_a_device_cannot_use_up_a_backends_names(either_store):
    name = either_store.create()
    made_up = [{"user_id": "m", "metric": f"m{n}"} for n in range(201)]
    either_store.record(name, "conversions", made_up[:200], device="m")
    either_store.record(name, "conversions", made_up[200:], 400, device="m")
    for metric, device in (("purchase", None), ("tap", "u")):
        sent = [{"user_id": "u", "metric": metric}]
        assert either_store.record(name, "conversions", sent, device=device)["recorded"] == 1


@pytest.mark.parametrize("is_assigned_first", [True, False])
def test_a_devices_exposure_counts_as_its_unit_was_assigned(either_store, is_assigned_first):
    name = either_store.create(allocations=(0, 1), start_at=datetime.now(UTC).isoformat())
    if is_assigned_first:
        either_store.variant(name, "m")
    sent = [{"user_id": "m", "variant": "control", "occurred_at": "2001-01-01T00:00:00Z"}]
    either_store.record(name, "exposures", sent, device="m")
    assert either_store.variant(name, "m") == "treatment"
    results = either_store.api("GET", f"experiments/{name}/results")
    assert [variant["units"] for variant in results["variants"]] == [0, 1]


@pytest.mark.parametrize("is_assigned_first", [True, False])
@pytest.mark.parametrize("ahead", [-300, -20, 20])
def test_a_clock_that_is_a_little_off_loses_no_conversion(either_store, ahead, is_assigned_first):
    name, then = either_store.create(allocations=(1, 0)), datetime.now(UTC) + timedelta(0, ahead)
    if is_assigned_first:
        either_store.variant(name, "m")
    bought = {"user_id": "m", "metric": "buy", "occurred_at": (then + timedelta(0, 5)).isoformat()}
    either_store.record(name, "conversions", [bought], device="m")
    seen = {"user_id": "m", "variant": "control", "occurred_at": then.isoformat()}
    either_store.record(name, "exposures", [seen], device="m")
    either_store.variant(name, "m")
    [metric] = either_store.api("GET", f"experiments/{name}/results")["metrics"]
    assert metric["variants"][0]["converted_units"] == 1


@pytest.mark.parametrize(("allowed", "status"), [("", 403), ("user,household", 200)])
def test_a_user_is_not_the_household_of_the_same_id(allowed, status):
    env = TOKENS | MEMORY | {"SORTITION_GATEWAY_UNIT_TYPES": allowed}
    with Sortition(env) as service, as_device(service, "42") as device:
        service.create("x", unit_type="household")
        asked = {"unit_type": "household", "unit_id": "42", "requested_experiments": ["x"]}
        context = {"context": {"targetingKey": "42", "unit_type": "household"}}
        for path, body in {
            "/api/v1/assignments": asked,
            "/ofrep/v1/evaluate/flags": context,
            "/ofrep/v1/evaluate/flags/x": context,
            "/api/v1/experiments/x/exposures": {
                "exposures": [{"unit_id": "42", "variant": "control"}]
            },
            "/api/v1/experiments/x/conversions": {"conversions": orders(lambda _: "42", 1)},
        }.items():
            reply = device.post(path, json=body)
            assert (reply.status_code, "UNIT_TYPES" in reply.text) == (status, status == 403), path


def test_a_devices_event_requests_are_limited_and_nobody_elses():
    env = TOKENS | MEMORY | {"SORTITION_DEVICE_EVENT_REQUESTS_PER_MINUTE": "2"}
    with Sortition(env) as service:
        name, sent = service.create(), orders(lambda _: "m", 1)
        service.record(name, "exposures", [], device="m")
        service.record(name, "conversions", sent, device="m")
        assert service.record(name, "conversions", sent, 429, device="m")["retry_after"] > 0
        service.record(name, "conversions", sent)
        service.record(name, "conversions", orders(lambda _: "n", 1), device="n")


def test_the_manuals_queue_drains_past_bad_events(service):
    manual = {}
    page = PAGES["how-to/write-a-device-client.md"]
    exec(re.search(r"```python\n(import re\n.*?)```", page, re.S)[1], manual)
    name, queue = service.create(), orders(lambda _: "app", 900)
    for bad in queue[:150]:
        bad["value"] = "lots"
    queue[600]["metric"] = "x" * 2**20
    with as_device(service, "app") as device:
        manual["send_queue"](device, name, "conversions", queue)
        assert queue == []
        manual["send_queue"](device, "deleted", "conversions", queue := orders(lambda _: "app", 3))
        assert queue == []
    [total] = service.api("GET", f"experiments/{name}/ingestion")["conversion_counts"]
    assert total["count"] == 749


UNITS = st.sampled_from(["m", "m", "m", "u1", "phone"])
KEYS = st.sampled_from([None, *(f"order-{n}" for n in range(1, 5))])
TIMES = st.sampled_from([None, -20_000, -14, 14]).map(
    lambda days: days and (datetime.now(UTC) + timedelta(days)).isoformat()
)
EXPOSURE = st.fixed_dictionaries(
    {"user_id": UNITS, "variation_index": st.integers(0, 3), "occurred_at": TIMES}
)
CONVERSION = st.fixed_dictionaries(
    {
        "user_id": UNITS,
        "metric": st.sampled_from(["buy", "tap"]),
        "value": st.sampled_from([1, -1e15, 1e15]),
        "idempotency_key": KEYS,
        "occurred_at": TIMES,
    }
)
FLOODS = st.sampled_from(
    [
        orders(lambda _: "m", 60),
        *([{"user_id": "m", "metric": f"{p}{n}"} for n in range(200)] for p in "ab"),
    ]
)
HOSTILE = st.one_of(
    st.tuples(st.just("assignments"), UNITS, st.sampled_from(["user", "household"])),
    st.tuples(st.just("exposures"), st.lists(EXPOSURE, min_size=1, max_size=2), TIMES),
    st.tuples(st.just("conversions"), st.lists(CONVERSION, min_size=1, max_size=2) | FLOODS, TIMES),
)


@pytest.fixture(scope="module")
def undisturbed():
    with Sortition(TOKENS | MEMORY | {"SORTITION_RATE_LIMIT_PER_MINUTE": "0"}) as running:
        yield running


@pytest.mark.slow
@given(st.lists(st.lists(HOSTILE, max_size=4), min_size=6, max_size=6))
def test_whatever_one_device_sends_the_others_count_as_without_it(
    either_store, undisturbed, rounds
):
    created = definition(allocations=(0.5, 0.5, 0), id=str(uuid.uuid4()))
    name = created["name"]

    def own(unit_id):
        """No example meets the rate limits of an earlier one."""
        return f"{name}-{unit_id}"

    def send(service, kind, events, expect=200, **options):
        events = [event | {"user_id": own(event["user_id"])} for event in events]
        return service.record(name, kind, events, expect, **options)

    def disturb(device, kind, what, detail):
        if kind == "assignments":
            body = {"unit_id": own(what), "unit_type": detail, "requested_experiments": [name]}
            reply = device.post("/api/v1/assignments", json=body)
        else:
            body = {kind: [e | {"user_id": own(e["user_id"])} for e in what], "sent_at": detail}
            reply = device.post(f"/api/v1/experiments/{name}/{kind}", json=body)
        assert reply.status_code in (200, 400, 403)

    exposures = [{"user_id": f"u{n}", "variation_index": n % 2} for n in range(120)]
    from_a_phone = [{"user_id": "phone", "metric": "tap", "idempotency_key": "order-2"}]
    honest = [
        lambda s: [s.variant(name, own(unit)) for unit in ("u1", "phone")],
        lambda s: send(s, "exposures", exposures),
        lambda s: send(s, "exposures", [exposures[0] | {"user_id": "phone"}], device=own("phone")),
        lambda s: send(s, "conversions", from_a_phone, device=own("phone")),
        lambda s: send(s, "conversions", orders("u{}".format, 50)),
        lambda s: send(s, "conversions", orders("u{}".format, 60)),
    ]
    for service in (either_store, undisturbed):
        service.api("POST", "experiments", created, 201)
    with as_device(either_store, own("m")) as device:
        for request, hostile in zip(honest, rounds, strict=True):
            assert request(either_store) == request(undisturbed)
            for each in hostile:
                disturb(device, *each)
    path = f"experiments/{name}/results"
    assert either_store.api("GET", path)["srm"]["mismatch"] is False

    either_store.patch(name, excluded=[own("m")])
    found, expected = either_store.api("GET", path), undisturbed.api("GET", path)
    assert (found["variants"], found["metrics"]) == (expected["variants"], expected["metrics"])
