"""What results leave out, and that the API, the command line and the page all say so."""

import re
import time
from datetime import UTC, datetime, timedelta

import pytest


def in_days(days):
    return (datetime.now(UTC) + timedelta(days)).isoformat()


def expose(service, name, numbers, variants=2, **fields):
    sent = [{"user_id": f"u{n}", "variation_index": n % variants} | fields for n in numbers]
    service.record(name, "exposures", sent)


def convert(service, name, numbers, sent_at=None, **fields):
    sent = [{"user_id": f"u{n}", "metric": "buy"} | fields for n in numbers]
    return service.record(name, "conversions", sent, sent_at=sent_at)


def results(service, name):
    return service.api("GET", f"experiments/{name}/results")


def verdict(found):
    return found["metrics"][0]["variants"][1]["comparison"]["verdict"]


def counted(found):
    """Units, and converted units."""
    return (
        sum(variant["units"] for variant in found["variants"]),
        sum(v["converted_units"] for metric in found["metrics"] for v in metric["variants"]),
    )


def page(service, name):
    return service.http.get(f"/dashboard/experiments/{name}").text


def assert_is_said(service, name, words):
    assert words in page(service, name)
    assert words in service.cli("results", name).stdout


@pytest.mark.parametrize(("buying", "expected"), [(0, "lower"), (1, "higher")])
def test_a_variant_that_loses_every_purchase_is_not_too_early(either_store, buying, expected):
    name = either_store.create()
    expose(either_store, name, range(10_000))
    convert(either_store, name, range(buying, 1000, 2))
    assert verdict(results(either_store, name)) == expected


@pytest.mark.parametrize("variant", ["third", "control"])
def test_an_overridden_unit_stays_left_out_after_the_override_is_gone(either_store, variant):
    name = either_store.create(allocations=(0.5, 0.5, 0))
    expose(either_store, name, range(2000))
    convert(either_store, name, [*range(0, 100, 2), *range(1, 600, 2)])
    either_store.patch(name, overrides={"qa": variant})
    either_store.record(name, "exposures", [{"user_id": "qa", "variant": variant}])
    before = results(either_store, name)
    either_store.patch(name, overrides={})
    assert results(either_store, name) == before
    assert (verdict(before), before["diagnostics"]["units_excluded"]) == ("higher", 1)


def test_excluding_a_unit_changes_results_and_no_assignment(either_store):
    name = either_store.create()
    variant = either_store.variant(name, "u1")
    expose(either_store, name, range(4))
    convert(either_store, name, range(4))
    either_store.patch(name, excluded=["u1", "u2"])
    assert counted(results(either_store, name)) == (2, 2)
    assert either_store.variant(name, "u1") == variant
    assert_is_said(either_store, name, "2 users did not count, because excluded units")
    either_store.patch(name, excluded=None)
    assert counted(results(either_store, name)) == (4, 4)


def test_a_few_units_in_a_variant_with_no_share_are_left_out(either_store):
    name = either_store.create(allocations=(0.5, 0.5, 0))
    expose(either_store, name, range(200))
    expose(either_store, name, range(200, 209), variation_index=2)
    found = results(either_store, name)
    assert (counted(found)[0], found["srm"]["mismatch"]) == (200, False)
    assert found["diagnostics"]["units_in_closed_variants"] == 9
    assert_is_said(
        either_store, name, "9 users had an exposure to a variant that never had an allocation"
    )


def test_units_exposed_before_the_start_are_left_out(either_store):
    name = either_store.create(start_at=in_days(-1))
    expose(either_store, name, range(30), occurred_at=in_days(-15))
    expose(either_store, name, range(20, 50))
    convert(either_store, name, range(50))
    found = results(either_store, name)
    assert (counted(found), found["diagnostics"]["exposures_before_start"]) == ((20, 20), 30)
    assert_is_said(either_store, name, "30 users had an exposure before the experiment started")


def test_events_dated_ahead_count_from_when_they_came(either_store):
    name = either_store.create()
    expose(either_store, name, range(2), occurred_at=in_days(14))
    convert(either_store, name, [0])
    convert(either_store, name, [1], occurred_at=in_days(14))
    assert counted(results(either_store, name)) == (2, 2)
    either_store.patch(name, status="completed")
    assert counted(results(either_store, name)) == (2, 2)


@pytest.mark.parametrize("clock_is_ahead", [-400, 400])
def test_sent_at_puts_a_wrong_clock_right(either_store, clock_is_ahead):
    name, sent_at = either_store.create(start_at=in_days(-3)), in_days(clock_is_ahead)
    sent = [
        {"user_id": f"u{n}", "variation_index": 0, "occurred_at": in_days(clock_is_ahead - age)}
        for n, age in enumerate((2, 2, 4))
    ]
    either_store.record(name, "exposures", sent, sent_at=sent_at)
    for n, age in enumerate((1, 2.5)):
        convert(either_store, name, [n], sent_at, occurred_at=in_days(clock_is_ahead - age))
    found = results(either_store, name)
    assert counted(found) == (2, 1)
    assert found["diagnostics"]["conversions_before_exposure"] == 1


def test_a_stray_date_does_not_stretch_the_chart(either_store):
    name = either_store.create()
    for day in range(7):
        expose(either_store, name, range(day * 60, day * 60 + 60), occurred_at=in_days(-day))
    expose(either_store, name, [420], occurred_at="1970-01-01T00:00:00Z")
    text = page(either_store, name)
    first, last = re.search(r'"x"><span>(.*?)</span><span>(.*?)<', text).groups()
    assert datetime.fromisoformat(last) - datetime.fromisoformat(first) == timedelta(6)
    assert "draws 1 exposure dated far outside this period at its nearest end" in text


def test_a_key_that_is_used_for_two_metrics_is_told(either_store):
    name = either_store.create()
    assert "key_conflicts" not in convert(either_store, name, [1, 1], idempotency_key="order-9")
    reply = convert(either_store, name, [1], metric="revenue", idempotency_key="order-9")
    assert (reply["deduplicated"], reply["key_conflicts"]) == (1, 1)
    assert results(either_store, name)["diagnostics"]["key_conflicts"] == 1
    assert_is_said(
        either_store, name, "1 conversion reused the idempotency key of another conversion"
    )


def test_events_of_a_pause_count_and_the_pause_is_told(either_store):
    name = either_store.create()
    assert results(either_store, name)["diagnostics"]["paused_seconds"] == 0
    either_store.patch(name, status="paused")
    expose(either_store, name, range(2))
    either_store.patch(name, status="active")
    found = results(either_store, name)
    assert (counted(found)[0], found["diagnostics"]["paused_seconds"] > 0) == (2, True)
    time.sleep(1.1)
    assert results(either_store, name) == found
    assert_is_said(either_store, name, "Events from that time still count")


def test_a_deleted_drafts_audit_log_is_still_there_by_its_id(either_store):
    name = either_store.create(status="draft")
    experiment_id = either_store.api("GET", f"experiments/{name}")["id"]
    either_store.api("DELETE", f"experiments/{name}", expect=204)
    audit = either_store.api("GET", f"experiments/{experiment_id}/audit")
    assert [entry["action"] for entry in audit["entries"]] == ["created", "deleted"]
    either_store.api("GET", f"experiments/{name}/audit", expect=404)
