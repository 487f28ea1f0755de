"""A baseline has only what the variant cannot have changed."""

from datetime import UTC, datetime, timedelta

import pytest

from tests.support.service import gateway
from tests.support.trials import BOUGHT, EARLIER, REVENUE, Trial, ago


def test_a_login_at_checkout_brings_no_history_into_a_baseline(each_adapter):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"}, anonymous=True)
    for variant, returning, new in (("a", 240, 120), ("b", 100, 200)):
        visitors = trial.expose(variant, trial.units(variant, 3000, "anon_"))
        buyers = trial.units(variant, returning + new)
        trial.log_in(visitors[: len(buyers)], buyers)
        trial.track("purchase", buyers, 50)
        trial.track("purchase", buyers[:returning], 50, ago(EARLIER))
    found = trial.results()
    assert found.effect()["lift"] == pytest.approx(-1 / 6)
    assert (found.decision, found.checks) == ("continue", {})


@pytest.mark.parametrize("is_user_first", [False, True])
def test_a_baseline_reads_the_first_id_and_those_linked_before_entry(each_adapter, is_user_first):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"}, anonymous=True)
    [user], (early, late) = trial.units("a", 1), trial.units("a", 2, "anon_")
    for unit, value in ((user, 1), (early, 2), (late, 4)):
        trial.track("purchase", [unit], value, ago(1))
    # One order is stored under both ids, and its copy under the user's id counts for the person.
    trial.track("purchase", [user, late], 8, ago(1), id="both")
    own = {"unit_id": user, "metric": trial.own("purchase"), "value": 16, "occurred_at": ago(1)}
    each_adapter.record(trial.name, "conversions", [own])
    trial.log_in([early], [user])
    trial.expose("a", [user if is_user_first else late], ago())
    trial.log_in([late], [user])
    row = each_adapter.http.get(f"/api/v1/experiments/{trial.name}/units.csv").text.split()[1]
    assert float(row.split(",")[-1]) == (1 + 2 + 8 + 16 if is_user_first else 4 + 8)


def test_history_that_one_variant_lacks_is_not_taken_for_an_effect(each_adapter):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"})
    a, b = trial.both(2000)
    for units, with_history in ((a, a), (b, b[:1000])):
        trial.track("purchase", units, lambda n: 10 + n % 50)
        trial.track("purchase", with_history, lambda n: 10 + n % 50, ago(EARLIER))
    found = trial.results()
    assert (found.decision, found.checks) == ("continue", {"baseline_imbalance": False})
    assert (found.effect()["difference"], found.effect()["variance_removed"]) == (0, 0)
    assert "34.5 in a and 17.25 in b" in found.message("baseline_imbalance")


def test_a_little_missing_history_shows_in_who_has_any(each_adapter):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"})
    a, b = trial.both(1000)
    trial.track("purchase", a + b, lambda n: 1 + n % 100)
    trial.track("purchase", a + b[:900], lambda n: 1 + n % 100, ago(EARLIER))
    found = trial.results()
    assert (found.decision, found.effect()["difference"]) == ("continue", 0)
    assert "100.0% and 90.0% of their units have a baseline event" in found.message(
        "baseline_imbalance"
    )


def test_a_click_from_a_phone_whose_clock_is_behind_is_an_outcome(each_adapter):
    trial = Trial(each_adapter, BOUGHT, {"primary": "bought"})
    [phone, without_sent_at] = trial.expose("a", 2, ago(seconds=2))
    for unit, sent_at in ((phone, ago(seconds=40)), (without_sent_at, None)):
        click = {"unit_id": unit, "name": trial.own("purchase"), "id": 1}
        body = {"sent_at": sent_at, "events": [click | {"occurred_at": ago(seconds=40)}]}
        each_adapter.api("POST", "events", body, headers={"authorization": ""} | gateway(unit))
    rows = each_adapter.http.get(f"/api/v1/experiments/{trial.name}/units.csv").text.split()[1:]
    figures = {row.split(",")[0]: [float(cell) for cell in row.split(",")[-2:]] for row in rows}
    assert figures == {phone: [1, 0], without_sent_at: [0, 0]}


def load_orders_without_times(trial, path, same_day, later, *options):
    """Units are exposed at 10:00. `same_day` and `later` have the orders of a and of b."""
    day = datetime.now(UTC).date() - timedelta(10)
    rows = ["user,day"]
    for units, now, then in zip(
        trial.both(2000, at=f"{day}T10:00:00Z"), same_day, later, strict=True
    ):
        rows += [f"{unit},{day}" for unit in units[:now]]
        rows += [f"{unit},{day + timedelta(2)}" for unit in units[:then]]
    path.write_text("\n".join(rows))
    name = f"--name={trial.own('purchase')}"
    return trial.service.cli("track", path, "--unit=user", "--time=day", name, *options).stdout


def test_orders_with_a_date_and_no_time_cause_no_stop(each_adapter, tmp_path):
    trial = Trial(each_adapter, BOUGHT, {"primary": "bought"})
    printed = load_orders_without_times(trial, tmp_path / "x.csv", (200, 600), (100, 100))
    found = trial.results()
    assert (found.decision, found.effect()["difference"]) == ("continue", 0)
    assert "same-day events cannot be ordered" in printed
    assert "same-day events cannot be ordered" in found.message("unordered_events")


def test_a_variant_that_only_puts_orders_off_to_a_later_day_does_not_ship(each_adapter, tmp_path):
    trial = Trial(each_adapter, BOUGHT, {"primary": "bought"})
    zone = "--timezone=Asia/Kolkata"
    load_orders_without_times(trial, tmp_path / "x.csv", (600, 200), (100, 300), zone)
    found = trial.results()
    assert (found.effect()["verdict"], found.decision) == ("better", "continue")
    assert found.checks["unordered_events"] is True


@pytest.mark.parametrize(("same_day_in_a", "decision"), [(20, "ship"), (200, "continue")])
def test_same_day_orders_block_only_if_their_values_undo_the_win(
    each_adapter, same_day_in_a, decision
):
    trial = Trial(each_adapter, REVENUE, {"primary": "revenue"})
    day = datetime.now(UTC).date() - timedelta(10)
    a, b = trial.both(2000, at=f"{day}T10:00:00Z")
    trial.track("purchase", a[-320:], same_day_in_a, f"{day}T00:00:00Z")
    trial.track("purchase", b[-290:], 20, f"{day}T00:00:00Z")
    trial.track("purchase", a[:100] + b[:300], 20)
    found = trial.results()
    assert (found.decision, found.checks["unordered_events"]) == (decision, decision != "ship")
