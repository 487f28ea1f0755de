"""A short run of what `python -m tests.statistics.traps` measures at length."""

import pytest
from scipy import stats

from tests.statistics.traps import TRAPS, run, scenarios

pytestmark = pytest.mark.slow

EXPERIMENTS = 12


@pytest.mark.parametrize("name", TRAPS)
def test_a_trap_seldom_ships_and_a_true_winner_mostly_does(name):
    """A rate of 5% would give more false ships than these in under one run of fifty."""
    false = sum(run(TRAPS[name], False, seed)[0] for seed in range(EXPERIMENTS))
    true = sum(run(TRAPS[name], True, seed)[0] for seed in range(4))
    assert false <= stats.binom.ppf(0.98, EXPERIMENTS, 0.05)
    assert true >= 3


def test_no_check_holds_back_a_winner_on_clean_data():
    outcomes = [run(scenarios.clean_data, True, seed) for seed in range(8)]
    assert outcomes == [(True, False)] * 8
