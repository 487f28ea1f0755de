"""Few orders, very large values and several currencies mislead no decision."""

import pytest

from tests.support.trials import BOUGHT, REVENUE, Trial, winner

ERRORS = {"errors": {"kind": "count", "event": "error", "better": "lower"}}
ERRORS_GUARDED = {"guardrails": [{"metric": "errors", "margin": 0.15}]}


def test_more_orders_at_a_lower_price_are_not_a_win(each_adapter):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"})
    a, b = trial.both(1000)
    trial.track("purchase", a[:4], 200)
    trial.track("purchase", b[:41], 20)
    found = trial.results()
    assert (found.effect()["verdict"], found.decision) == ("too_early", "continue")
    assert found.effect()["lift_interval"][0] == -1


@pytest.mark.parametrize(
    ("orders", "verdict"),
    [((5, 99), "too_early"), ((5, 100), "better"), ((49, 2), "too_early"), ((50, 2), "worse")],
)
def test_who_converted_tells_of_a_sum_only_with_many_orders(on_memory, orders, verdict):
    trial = Trial(on_memory, REVENUE, {"primary": "revenue"})
    for units, number in zip(trial.both(1000), orders, strict=True):
        trial.track("purchase", units[:number], lambda n: 20 + n % 7)
    assert trial.results().effect()["verdict"] == verdict


def test_one_wild_value_does_not_escape_the_cap(each_adapter):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"})
    a, b = trial.both(1000)
    trial.track("purchase", a[:70] + b[:15], lambda n: 20 + n % 7)
    assert trial.results().decision == "stop"
    trial.track("purchase", b[-1:], 1e15)
    found = trial.results()
    assert (found.decision, found.metric()["cap"]) == ("stop", 26)


def with_an_error_each(service, units):
    trial, a, b = winner(service, ERRORS, ERRORS_GUARDED, units)
    for arm in (a, b):
        trial.track("error", arm[: units // 2] * 2)
    return trial, a, b


def test_a_cap_does_not_hide_an_error_loop(each_adapter):
    trial, _, b = with_an_error_each(each_adapter, 6000)
    assert trial.results().decision == "ship"
    trial.track("error", b[-50:] * 150)
    found = trial.results()
    assert (found.decision, found.checks) == ("continue", {"cap_hides_harm": True})
    assert (found.effect(1)["within_margin"], "cap_hides_harm" in found.why) == (False, True)
    assert "the mean is 1 in a and 2.25 in b" in (message := found.message("cap_hides_harm"))
    assert all(message in text for text in trial.shown())


@pytest.mark.parametrize(("looping", "decision"), [(1, "ship"), (2, "continue")])
def test_a_few_error_loops_block_and_a_single_one_does_not(each_adapter, looping, decision):
    trial, _, b = with_an_error_each(each_adapter, 2000)
    trial.track("error", b[-looping:] * 400)
    assert trial.results().decision == decision


@pytest.mark.parametrize("large_orders", [(5000, 0), (0, -5000)], ids=["lost", "refunded"])
def test_a_cap_does_not_hide_what_happens_to_large_orders(each_adapter, large_orders):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"})
    for units, small, large in zip(trial.both(4000), (1000, 1400), large_orders, strict=True):
        trial.track("purchase", units[:small], 20)
        trial.track("purchase", units[-20:], large)
    found = trial.results()
    assert (found.effect()["verdict"], found.decision) == ("better", "continue")
    assert found.checks == {"cap_hides_harm": True}


def test_a_winner_with_more_large_orders_ships_despite_one_wild_value(each_adapter):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"})
    a, b = trial.both(4000)
    trial.track("purchase", a[:1000] + b[:1400], 20)
    trial.track("purchase", b[-20:], 5000)
    trial.track("purchase", a[-1:], 1e15)
    found = trial.results()
    assert (found.decision, found.checks) == ("ship", {})


def pay_in_two_currencies(trial, in_yen):
    for units, yen in zip(trial.both(1000), in_yen, strict=True):
        trial.track("purchase", units[:yen], 3200, properties={"currency": "JPY"})
        trial.track("purchase", units[yen:300], 20, properties={"currency": "EUR"})


def test_yen_are_not_added_to_euros(each_adapter):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"})
    pay_in_two_currencies(trial, (30, 90))
    found = trial.results()
    assert (found.decision, found.checks) == ("continue", {"mixed_currencies": True})
    assert "'EUR' and 'JPY'" in found.message("mixed_currencies")
    trial.patch(status="completed")
    assert trial.results().decision == "inconclusive"


def test_a_check_that_blocks_never_holds_back_a_stop(on_memory):
    trial = Trial(on_memory, REVENUE, {"primary": "revenue"})
    pay_in_two_currencies(trial, (90, 30))
    found = trial.results()
    assert (found.decision, found.checks) == ("stop", {"mixed_currencies": True})


def test_currencies_block_only_in_a_sum_that_decides(each_adapter):
    in_euros = {"euros": REVENUE["revenue"] | {"where": {"currency": ["EUR", "eur"]}}}
    analysis = {"primary": "bought", "secondary": ["revenue", "euros"]}
    trial = Trial(each_adapter, BOUGHT | REVENUE | in_euros, analysis)
    a, b = trial.both(1000)
    for units, currency in ((a[:100], "EUR"), (b[:100], "eur"), (b[100:200], "JPY")):
        trial.track("purchase", units, 20, properties={"currency": currency})
    found = trial.results()
    [check] = found["analysis"]["checks"]
    assert (found.decision, check["blocks"], check["metric"]) == (
        "ship",
        False,
        trial.own("revenue"),
    )


def test_words_give_the_difference_where_the_control_may_be_0(on_memory):
    trial = Trial(on_memory, BOUGHT, {"primary": "bought"})
    a, b = trial.both(1000)
    trial.track("purchase", a[:2] + b[:52])
    assert trial.results().why == f"{trial.own('bought')} is better by 0.05"
    assert all(
        "+0.05" in text and "2,500.0%" not in text.split("over time")[0] for text in trial.shown()
    )


@pytest.mark.slow
def test_the_largest_analysis_fits_in_one_query(each_adapter):
    where = {f"key{n}": n for n in range(20)}
    metrics = {f"m{n}": {"kind": "sum", "event": f"e{n}", "where": where} for n in range(70)}
    ratios = {f"r{n}": {"kind": "ratio", "of": f"m{n}", "per": f"m{69 - n}"} for n in range(70)}
    names = list(ratios)
    analysis = {"guardrails": [{"metric": name} for name in names[:20]], "secondary": names[20:]}
    trial, _, _ = winner(each_adapter, metrics | ratios, analysis, units=10)
    found = each_adapter.api("GET", f"experiments/{trial.name}/results", timeout=200)
    assert len(found["analysis"]["metrics"]) == 71
