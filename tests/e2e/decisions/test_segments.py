"""Segments leave no unit out, and differ only where their lifts do."""

from tests.support.trials import BOUGHT, REVENUE, Trial


def by_platform(service, metrics):
    return Trial(service, metrics, {"primary": next(iter(metrics)), "segments": ["platform"]})


def test_units_with_no_value_have_a_row(each_adapter):
    trial = by_platform(each_adapter, BOUGHT)
    for units in (
        *trial.both(500, attributes={"platform": "ios"}),
        *trial.both(5, attributes={"platform": ""}),
    ):
        trial.track("purchase", units[:100])
    trial.track("purchase", trial.both(300)[0][:60])
    rows = [
        (each["value"], each["missing"], [row["converted_units"] for row in each["variants"]])
        for each in trial.results().metric()["segments"]
    ]
    assert rows == [("ios", False, [100, 100]), ("", False, [5, 5]), ("", True, [60, 0])]
    printed, page = trial.shown()
    assert all(f"{v}, no platform" in printed and f"no platform, {v}" in page for v in "ab")


def test_segments_with_the_same_lift_do_not_differ(each_adapter):
    trial = by_platform(each_adapter, REVENUE)
    for platform, spent in (("web", 10), ("ios", 100)):
        a, b = trial.both(1000, attributes={"platform": platform})
        trial.track("purchase", a, lambda n, spent=spent: spent * (1 + n % 5 / 10))
        trial.track("purchase", b, lambda n, spent=spent: 1.1 * spent * (1 + n % 5 / 10))
    segments = trial.results().metric()["segments"]
    verdicts = [
        (each["variants"][1]["comparison"]["verdict"], each["differs"]) for each in segments
    ]
    assert verdicts == [("better", False)] * 2


def test_a_segment_with_its_own_sample_ratio_mismatch_is_invalid(each_adapter):
    trial = by_platform(each_adapter, BOUGHT)
    for platform, sizes in (("web", (500, 500)), ("new", (100, 300)), ("old", (300, 100))):
        for variant, size in zip("ab", sizes, strict=True):
            units = trial.expose(variant, size, attributes={"platform": platform})
            trial.track("purchase", units[:50])
    found = trial.results()
    verdicts = [each["variants"][1]["comparison"]["verdict"] for each in found.metric()["segments"]]
    assert (verdicts, found.decision) == (["inconclusive", "invalid", "invalid"], "continue")


def test_a_misspelt_event_or_attribute_gets_a_near_name(each_adapter):
    metrics = {"bought": {"kind": "rate", "event": "purchse"}}
    trial = Trial(each_adapter, metrics, {"primary": "bought", "segments": ["platfrom"]})
    a, _ = trial.both(10, attributes={"platform": "ios"})
    trial.track("purchase", a)
    found = trial.results()
    assert f"Did you mean '{trial.own('purchase')}'?" in found.message("event_never_seen")
    assert "Did you mean 'platform'?" in found.message("attribute_never_seen")
    trial.track("purchse", ["somebody else"])
    trial.expose("a", 1, attributes={"platfrom": "ios"})
    assert trial.results().checks == {}
