"""Each limit is tried at its edge, and far over it."""

import json
import uuid

import psutil
import pytest

from tests.support.service import Sortition, definition

MIB = 2**20


def nested(levels):
    return "[" * levels + "]" * levels


def padded(size):
    return b'{"unit_id": "padded", "requested_experiments": []}'.ljust(size)


def with_variants(count):
    return json.dumps(
        definition(variants=[{"name": str(n), "allocation": int(not n)} for n in range(count)])
    )


def with_config(size):
    config = {"a": "x" * (size - len('{"a":""}'))}
    return json.dumps(
        definition(
            config_format="plain", variants=[{"name": "a", "allocation": 1, "config": config}]
        )
    )


def with_metrics(count):
    return json.dumps({"conversions": [{"user_id": "u", "metric": str(n)} for n in range(count)]})


def asking(unit_id="limits", names=0, context="0"):
    request = {"unit_id": unit_id, "requested_experiments": [f"x{n}" for n in range(names)]}
    return json.dumps(request | {"context": {"a": "?"}}, ensure_ascii=False).replace('"?"', context)


def in_chunks(size):
    return (
        padded(MIB // 4) if not n else b" " * min(MIB // 4, size - n)
        for n in range(0, size, MIB // 4)
    )


def with_analysis(field, item=str):
    def body(count):
        analysis = {"primary": "main", field: [item(f"m{n}") for n in range(count)]}
        return json.dumps(definition(analysis=analysis))

    return body


def with_metric(**fields):
    metric = {"name": f"m{uuid.uuid4().hex}", "kind": "sum", "event": "e"}
    return json.dumps(metric | fields)


def names(count):
    return [f"m{n}" for n in range(count)]


def login(length):
    return json.dumps({"anonymous_id": "anon_" + "x" * length, "unit_id": "u"})


LIMITS = {
    "body": ("assignments", padded, MIB, 64 * MIB, 413),
    "chunked body": ("assignments", in_chunks, MIB, 64 * MIB, 413),
    "depth": ("assignments", lambda n: asking(context=nested(n - 2)), 32, 400_000, 400),
    "experiments": ("assignments", lambda n: asking(names=n), 100, 80_000, 400),
    "id length": ("assignments", lambda n: asking("é" * n), 255, 400_000, 400),
    "variants": ("experiments", with_variants, 100, 25_000, 400),
    "config size": ("experiments", with_config, 64 * 1024, 1_000_000, 400),
    "metrics": ("experiments/{}/conversions", with_metrics, 200, 25_000, 400),
    "guardrails": (
        "experiments",
        with_analysis("guardrails", lambda m: {"metric": m}),
        20,
        40_000,
        400,
    ),
    "secondary": ("experiments", with_analysis("secondary"), 50, 90_000, 400),
    "segments": ("experiments", with_analysis("segments"), 10, 90_000, 400),
    "excluded": (
        "experiments",
        lambda n: json.dumps(definition(excluded=[*range(n)])),
        100_000,
        140_000,
        400,
    ),
    "covariates": ("metrics", lambda n: with_metric(covariates=names(n)), 3, 90_000, 400),
    "filters": (
        "metrics",
        lambda n: with_metric(where=dict.fromkeys(names(n), 1)),
        20,
        70_000,
        400,
    ),
    "choices": ("metrics", lambda n: with_metric(where={"a": names(n)}), 100, 90_000, 400),
    "window": ("metrics", lambda n: with_metric(window_days=n), 365, 10**400, 400),
    "baseline": ("metrics", lambda n: with_metric(baseline_days=n), 365, 10**400, 400),
    "anonymous id": ("identify", login, 250, 1_000_000, 400),
    "bad items": ("events", lambda n: json.dumps({"events": [0] * n}), 30_000, 340_000, 413),
}
OF_AN_EVENT = {
    "name": (lambda n: "é" * n, 128, 150_000),
    "id": (lambda n: "é" * n, 255, 150_000),
    "value": (float, 10**15, 10**308),
}


@pytest.fixture(scope="module")
def capped(postgres):
    """With too little memory to hold what the tests send."""
    env = {
        "SORTITION_DATABASE_URL": postgres.new_database(),
        "MALLOC_ARENA_MAX": "1",
        "OPENBLAS_NUM_THREADS": "1",
    }
    with Sortition(env, "--no-worker") as running:
        process = psutil.Process(running.child.pid)
        metrics = [{"name": name, "kind": "sum", "event": "e"} for name in ("main", *names(51))]
        running.api("POST", "apply", {"metrics": metrics, "experiments": [definition()]})
        cap = process.memory_info().data + 60 * MIB
        process.rlimit(psutil.RLIMIT_DATA, (cap, cap))
        yield running


@pytest.mark.timeout(60)
@pytest.mark.parametrize("limit", LIMITS)
def test_a_limit_takes_what_is_just_under_and_refuses_the_rest(capped, limit):
    path, body, most, far_over, refusal = LIMITS[limit]
    url = f"/api/v1/{path}".format(capped.create())
    statuses = [
        capped.http.post(url, content=body(n)).status_code for n in (far_over, most + 1, most)
    ]
    assert statuses == [refusal, refusal, 201 if path in ("experiments", "metrics") else 200]


@pytest.mark.parametrize("field", OF_AN_EVENT)
def test_an_event_over_a_limit_is_rejected_alone(capped, field):
    value, most, far_over = OF_AN_EVENT[field]
    events = [
        {"unit_id": "u", "name": "e", "id": 1, field: value(n)} for n in (far_over, most + 1, most)
    ]
    reply = capped.api("POST", "events", {"events": events})
    assert [fault["field"] for fault in reply["rejected"]] == [
        f"events[{n}].{field}" for n in (0, 1)
    ]
    assert reply["accepted"] == 1


def test_keys_past_the_limit_cost_one_notice(capped):
    events = [
        {"unit_id": "u", "name": "e", "id": 1, "properties": dict.fromkeys(names(n), 1)}
        for n in (70_000, 51, 50)
    ]
    reply = capped.api("POST", "events", {"events": events})
    assert (reply["accepted"], len(reply["notices"])) == (3, 2)


def test_a_body_that_is_too_large_is_told_to_chunk(service):
    assert (
        "chunk"
        in service.api("POST", "assignments", expect=413, content=padded(MIB + 1))["message"]
    )
