"""Logins merge ids, which must neither make a winner nor hold one back."""

import pytest

from tests.support.trials import BOUGHT, Trial, ago

VISITS = {"visits": {"kind": "count", "event": "visit", "cap": None}}


def test_people_who_log_in_on_two_browsers_are_not_a_win(each_adapter):
    trial = Trial(each_adapter, VISITS, {"primary": "visits"}, anonymous=True)
    a, b = (trial.expose(each, trial.units(each, 4000, "anon_")) for each in "ab")
    trial.track("visit", a + b)
    trial.log_in(b[:400], trial.units("b", 200) * 2)
    found = trial.results()
    assert found.effect()["lift"] == pytest.approx(1 / 19)
    assert (found.decision, found.checks) == ("continue", {"uneven_logins": True})
    assert "0 units in a and 200 in b" in found.message("uneven_logins")


@pytest.mark.parametrize("is_linked_first", [True, False])
def test_a_real_winner_whose_buyers_log_in_still_ships(each_adapter, is_linked_first):
    trial = Trial(each_adapter, BOUGHT, {"primary": "bought"}, anonymous=True)
    for variant, sales in (("a", 1000), ("b", 1200)):
        visitors = trial.expose(variant, trial.units(variant, 5000, "anon_"))
        buyers = trial.units(variant, sales)
        trial.log_in(visitors[:sales], buyers)
        trial.expose(variant, buyers, ago(0 if is_linked_first else 9.5))
        trial.track("purchase", buyers, at=ago())
        trial.track("purchase", buyers[::2], at=ago(20))
    found = trial.results()
    assert (found.decision, found.effect()["lift"]) == ("ship", pytest.approx(0.2))
    assert found.checks == ({} if is_linked_first else {"uneven_logins": False})


def test_merged_units_do_not_hide_the_harm_to_a_guardrail(each_adapter):
    analysis = {"primary": "bought", "guardrails": [{"metric": "visits", "margin": 0.05}]}
    trial = Trial(each_adapter, BOUGHT | VISITS, analysis, anonymous=True)
    a, b = (trial.expose(each, trial.units(each, 2000, "anon_")) for each in "ab")
    trial.track("purchase", a[-200:] + b[-400:])
    trial.track("visit", a + b[:1870])
    assert trial.results().decision == "stop"
    trial.log_in(b[:240], trial.units("b", 120) * 2)
    found = trial.results()
    assert (found.effect(1)["within_margin"], found.decision) == (True, "continue")
    assert f"{trial.own('visits')} would not let the variant ship" in found.message("uneven_logins")
