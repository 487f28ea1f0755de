"""From tracked events to a decision, through running processes."""

import json
import uuid
from datetime import UTC, datetime, timedelta

import pytest

from tests.support.processes import eventually
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, definition, gateway, run


def unique():
    return f"m{uuid.uuid4().hex[:12]}"


def declare(service, **metric):
    """An experiment, and its primary metric and event, all of one name."""
    name = unique()
    service.api("POST", "metrics", {"name": name, "kind": "sum", "event": name} | metric, 201)
    return service.create(name, analysis={"primary": name})


def track(service, device=None, **body):
    headers = {"authorization": ""} | gateway(device) if device else {}
    return service.api("POST", "events", body, headers=headers)


def primary(service, name):
    return service.api("GET", f"experiments/{name}/results")["analysis"]["metrics"][0]


def test_a_bad_item_is_named_and_holds_up_no_other(any_events):
    name, draft = declare(any_events), any_events.create(status="draft")
    seen = {"unit_id": "u", "experiment": name, "variant": "control"}
    event = {"unit_id": "u", "name": name, "id": 1, "value": 2.5}
    bad_exposures = {
        "experiment": seen | {"experiment": draft},
        "variant": seen | {"variant": "nothing"},
        "unit_id": seen | {"unit_id": "another"},
    }
    bad_events = [
        ("id", {"unit_id": "u", "name": name}),
        ("unit_id", {"name": name, "id": "2"}),
        ("unit_id", event | {"unit_id": "another"}),
        ("unit_type", event | {"unit_type": "household"}),
        ("name", event | {"name": "sortition.receipt"}),
        ("value", event | {"value": "lots"}),
        ("occurred_at", event | {"occurred_at": "yesterday"}),
        ("colour", event | {"colour": "red"}),
    ]
    body = {
        "exposures": [*bad_exposures.values(), seen],
        "events": [*(item for _, item in bad_events), 7, event, event],
    }
    for _ in range(2):
        reply = track(any_events, "u", **body)
        assert [fault["field"] for fault in reply["rejected"]] == [
            *(f"exposures[{n}].{field}" for n, field in enumerate(bad_exposures)),
            *(f"events[{n}].{field}" for n, (field, _) in enumerate(bad_events)),
            f"events[{len(bad_events)}]",
        ]
        assert reply["accepted"] == 3
    assert primary(any_events, name)["variants"][0]["mean"] == 2.5
    names = any_events.api("GET", "events")["events"]
    assert [each["count"] for each in names if each["name"] == name] == [1]


def test_a_purchase_with_awkward_properties_counts_and_can_be_filtered(any_events):
    name = declare(any_events, where={"cart.shop.id": 7, "note": "a\ufffd\ufffd"})
    properties = {"items": [{"sku": "s1"}], "cart": {"shop": {"id": 7}}, "note": "a\0\ud800"}
    seen = {"unit_id": "u", "experiment": name, "variant": "control", "attributes": properties}
    event = {"unit_id": "u", "name": name, "id": 1, "value": "19.99", "properties": properties}
    body = json.dumps({"exposures": [seen], "events": [event]})
    reply = any_events.api("POST", "events", content=body)
    assert (reply["accepted"], len(reply["notices"])) == (2, 4)
    assert primary(any_events, name)["variants"][0]["mean"] == 19.99


@pytest.mark.parametrize("body", [b"[", b"[]", b'{"events": 1}', b'{"sent_at": "now"}'])
def test_only_a_body_that_cannot_be_read_is_refused(service, body):
    service.api("POST", "events", expect=400, content=body)
    assert track(service) == {"accepted": 0, "rejected": []}


def test_an_event_counts_in_every_experiment_and_is_the_baseline_of_later_ones(any_events):
    first = declare(any_events, cap=None)
    second = any_events.create(analysis={"primary": first})
    units, now = [unique() for _ in range(40)], datetime.now(UTC)

    def days_ago(days):
        return {"occurred_at": (now - timedelta(days)).isoformat()}

    events = [
        {"unit_id": unit, "name": first, "id": days, "value": n + days * (n % 3)} | days_ago(days)
        for n, unit in enumerate(units)
        for days in (1, 3)
    ]
    exposures = [
        {"unit_id": unit, "experiment": name, "variation_index": n % 2} | days_ago(days)
        for n, unit in enumerate(units)
        for name, days in ((first, 4), (second, 2))
    ]
    assert track(any_events, exposures=exposures, events=events)["rejected"] == []
    (_, both), (_, later) = (primary(any_events, name)["variants"] for name in (first, second))
    assert (both["mean"], later["mean"]) == pytest.approx((40 + 4 * 0.95, 20 + 0.95))
    assert both["comparison"]["variance_removed"] == 0
    assert later["comparison"]["variance_removed"] > 0.9
    planned = any_events.cli("plan", "--lift=0.01", f"--metric={first}", f"--like={second}")
    assert "CUPED baselines remove 9" in planned.stdout


def test_a_file_of_past_events_counts_once_however_often_it_is_loaded(any_events, tmp_path):
    name = declare(any_events, where={"Channel": "app"})
    (path := tmp_path / "x.csv").write_text(
        f"User;When;What;Paid;Channel\nu;15.01.2026;{name};1,5;app\nu;15.01.2026;{name};1,5;app\n"
        f"u;16.01.2026;{name};7;web\n"
    )
    seen = {"user_id": "u", "variant": "control", "occurred_at": "2026-01-01T00:00:00Z"}
    any_events.record(name, "exposures", [seen])
    options = [path, "--unit=user", "--time=when", "--value=paid", "--property=Channel"]
    assert "either --name or" in any_events.cli("track", *options).stderr
    assert "3 to send" in any_events.cli("track", *options, f"--name={name}", "--dry-run").stdout
    assert primary(any_events, name)["variants"][0]["mean"] == 0
    for naming, told, new in (
        (f"--name={name}", "", 3),
        ("--name-column=what", f"Names: '{name}' (3).\n", 0),
    ):
        printed = any_events.cli("track", *options, naming).stdout
        *first, undated, accepted, last = printed.splitlines(True)
        assert ("".join(first), accepted) == (told, "Events: 3 of 3 accepted.\n")
        assert last.startswith(f"New events: {new} (")
        assert undated.startswith("Rows with a date but no time: 3.")
    assert primary(any_events, name)["variants"][0]["mean"] == 3


@pytest.mark.slow
@pytest.mark.parametrize("events", ["postgres", "clickhouse"])
def test_a_variant_that_breaks_checkout_is_paused_once_by_two_workers(request, postgres, events):
    env = TOKENS | {
        "SORTITION_DATABASE_URL": postgres.new_database(),
        "SORTITION_ANALYSIS_SECONDS": "0.2",
        "SORTITION_MISMATCH_SECONDS": "0.2",
    }
    if events == "clickhouse":
        env["SORTITION_CLICKHOUSE_URL"] = request.getfixturevalue("clickhouse").new_database()
    metrics = [{"name": name, "kind": "rate", "event": name} for name in ("clicked", "paid")]
    analysis = {"primary": "clicked", "guardrails": [{"metric": "paid", "pause": True}]}
    with (
        Sortition(env, "--no-worker") as api,
        Sortition(env, command="worker") as one,
        Sortition(env, command="worker") as other,
    ):
        experiments = [definition("x", analysis=analysis)]
        api.api("POST", "apply", {"metrics": metrics, "experiments": experiments})
        track(
            api,
            exposures=[
                {"unit_id": n, "experiment": "x", "variation_index": n % 2} for n in range(600)
            ],
            events=[{"unit_id": n, "name": "paid", "id": n} for n in range(0, 120, 2)],
        )
        eventually(lambda: api.metric("guardrail_paused", experiment="x", metric="paid") == 1)
        assert api.variant("x", "newcomer") == "not_active"
        assert api.cli("results", "x").stdout.startswith("Stop treatment: paid is 100.0% worse.")

        api.patch("x", status="active")
        so_far = one.metric("analyses_total") + other.metric("analyses_total")

        def has_been_analysed_again():
            api.variant("x", uuid.uuid4().hex)  # Workers analyse only what has changed.
            return one.metric("analyses_total") + other.metric("analyses_total") > so_far + 2

        eventually(has_been_analysed_again)
        entries = api.api("GET", "experiments/x/audit")["entries"]
        assert [(entry["actor"], entry["why"]) for entry in entries[1:]] == [
            ("guardrail:paid", "paid is 100.0% worse in treatment than in control"),
            ("ada", None),
        ]
        eventually(lambda: not api.metric("guardrail_paused"))
        stored = api.api("GET", "experiments/x/results?max_age=60")
        assert stored["analysis"]["decisions"][0]["decision"] == "stop"


@pytest.mark.slow
def test_events_are_moved_to_clickhouse_and_results_stay(postgres, folder):
    env = TOKENS | {"SORTITION_DATABASE_URL": postgres.new_database()}
    moved = env | {"SORTITION_CLICKHOUSE_URL": f"chdb://{folder}"}
    with Sortition(env) as service:
        name, units = declare(service, where={"in": 2.5}), range(40)
        seen = [{"unit_id": n, "experiment": name, "variation_index": n % 2} for n in units]
        events = [
            {"unit_id": n, "name": name, "id": n, "value": n, "properties": {"in": 2.5 * (n % 3)}}
            for n in units
        ]
        track(service, exposures=seen, events=events)
        before = [variant["mean"] for variant in primary(service, name)["variants"]]
    assert "set SORTITION_CLICKHOUSE_URL" in run("copy-events", env=env).stderr
    for _ in range(2):
        assert run("copy-events", env=moved).stdout == "Events copied: 40\n"
    sql(env["SORTITION_DATABASE_URL"], "TRUNCATE exp.events")
    with Sortition(moved) as service:
        assert [each["mean"] for each in primary(service, name)["variants"]] == pytest.approx(
            before
        )
        assert min(before) > 0
        assert "that no other process uses" in run("copy-events", env=moved).stderr


def test_a_worker_deletes_the_events_that_are_older_than_the_setting(service):
    name, now = unique(), datetime.now(UTC)
    events = [
        {"unit_id": "u", "name": name, "id": days, "occurred_at": str(now - timedelta(days))}
        for days in (1, 5000)
    ]
    assert track(service, events=events)["accepted"] == 2
    url, count = service.env["SORTITION_DATABASE_URL"], "SELECT id FROM exp.events WHERE name = $1"
    with Sortition(service.env | {"SORTITION_EVENT_RETENTION_DAYS": "4000"}, command="worker"):
        eventually(lambda: sql(url, count, name) == [("1",)])
