"""Short runs of what `python -m tests.statistics.rollouts` measures at length."""

import pytest

from tests.statistics.rollouts import MARGIN, median_days, outcomes, share

pytestmark = pytest.mark.slow


def test_harmless_changes_finish_after_their_four_holds_and_within_about_a_week():
    found = outcomes(0, 40)
    assert share(found, "completed") >= 0.95
    assert min(each.days for each in found if each.status == "completed") >= 4
    assert median_days(found, "completed") <= 8


def test_at_most_one_in_twenty_changes_that_harm_by_the_margin_finishes():
    assert share(outcomes(MARGIN, 60), "completed") <= 0.05


def test_a_change_that_doubles_crashes_is_paused_at_its_first_step():
    assert {(each.status, each.traffic) for each in outcomes(1, 20)} == {("paused", 0.02)}
