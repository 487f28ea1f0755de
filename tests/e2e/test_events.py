import pytest

from tests.support.processes import eventually

N = 10_000


def exposures(numbers):
    return [{"user_id": f"u{n}", "variation_index": n % 2} for n in numbers]


def conversions(numbers):
    return [{"user_id": f"u{n}", "metric": "buy", "idempotency_key": f"k{n}"} for n in numbers]


@pytest.mark.parametrize(
    ("kind", "events"), [("exposures", exposures), ("conversions", conversions)]
)
def test_events_count_once_however_often_they_are_sent(service, kind, events):
    name = service.create()
    service.record(name, kind, events(range(N // 2)))
    assert service.record(name, kind, events(range(N))) == {
        "received": N,
        "recorded": 5000,
        "deduplicated": 5000,
    }
    before = service.api("GET", f"experiments/{name}/ingestion")
    assert service.record(name, kind, events(range(N))) == {
        "received": N,
        "recorded": 0,
        "deduplicated": N,
    }
    assert service.api("GET", f"experiments/{name}/ingestion") == before
    assert before[f"{kind}_total"] == service.metric("events_recorded_total", experiment=name) == N


def test_the_summary_and_results_of_a_small_experiment(service):
    name = service.create(overrides={"qa": "control"})
    early = {"user_id": "dated", "metric": "buy", "occurred_at": "2026-01-05T07:59:00Z"}
    service.record(name, "conversions", [early])
    service.record(
        name,
        "exposures",
        [
            {"user_id": "123", "variant": "control"},
            {"user_id": "qa", "variant": "control"},
            {"user_id": "dated", "variant": "control", "occurred_at": "2026-01-05T10:00:00+02:00"},
        ],
    )
    bought = [(123, "a", 2.5), (123, "b", 10), (123, "a", 99), ("stranger", "c", 1)]
    events = [
        {"user_id": u, "metric": "buy", "idempotency_key": k, "value": v} for u, k, v in bought
    ]
    service.record(name, "conversions", [*events, early])

    summary = service.api("GET", f"experiments/{name}/ingestion")
    assert summary["exposure_counts"] == [
        {"variation_index": 0, "variant_name": "control", "count": 3},
        {"variation_index": 1, "variant_name": "treatment", "count": 0},
    ]
    assert summary["conversion_counts"] == [{"metric": "buy", "count": 5, "value_sum": 15.5}]
    results = service.api("GET", f"experiments/{name}/results")
    control, treatment = results["metrics"][0]["variants"]
    assert (control["converted_units"], control["conversion_rate"], control["mean"]) == (
        1,
        0.5,
        6.25,
    )
    assert (control["comparison"], treatment["mean"], treatment["comparison"]["verdict"]) == (
        None,
        None,
        "too_early",
    )
    assert results["diagnostics"] == {
        "units_in_several_variants": 0,
        "conversions_without_exposure": 1,
        "conversions_before_exposure": 2,
        "events_after_end": 0,
        "allocation_changed": False,
        "exposures_before_start": 0,
        "units_in_closed_variants": 0,
        "units_excluded": 1,
        "exposures_without_assignment": 0,
        "key_conflicts": 0,
        "paused_seconds": 0,
    }


def test_shipping_the_winner_does_not_rewrite_the_result(service):
    name = service.create()
    service.record(name, "exposures", exposures(range(400)))
    service.record(name, "conversions", conversions(range(100)))
    before = service.api("GET", f"experiments/{name}/results")
    service.patch(name, status="completed", winner="treatment")
    assert service.record(name, "exposures", exposures(range(401, 801, 2)))["recorded"] == 200
    service.record(name, "conversions", conversions(range(101, 301, 2)))
    before["diagnostics"]["events_after_end"] = 300
    assert service.api("GET", f"experiments/{name}/results") == before


def test_a_mismatch_voids_the_verdict_and_raises_its_metric(service):
    name = service.create()
    service.record(name, "exposures", exposures([*range(400), *range(400, 800, 2)]))
    service.record(name, "conversions", conversions(range(100)))
    results = service.api("GET", f"experiments/{name}/results")
    assert (results["srm"]["observed"], results["srm"]["expected"]) == ([400, 200], [300, 300])
    assert results["metrics"][0]["variants"][1]["comparison"]["verdict"] == "invalid"
    eventually(lambda: service.metric("sample_ratio_mismatch", experiment=name) == 1)


def test_a_draft_takes_no_events_and_an_empty_batch_gives_zeros(service):
    service.record(service.create(status="draft"), "exposures", exposures([1]), 409)
    paused = service.create(status="paused")
    assert service.record(paused, "conversions", []) == {
        "received": 0,
        "recorded": 0,
        "deduplicated": 0,
    }
