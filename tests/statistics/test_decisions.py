"""Short runs of what `python -m tests.statistics.decisions` measures at length."""

from itertools import product

import numpy as np
import pytest
from scipy import stats

from tests.statistics import decisions
from tests.statistics.decisions import KINDS, NO_EFFECT, Case, power

pytestmark = pytest.mark.slow


def test_with_no_effect_there_is_seldom_a_verdict_and_hardly_ever_a_pause():
    """Together the rows keep to the limits, and none is over them by more than chance."""
    cases = [Case(kind, **fields) for fields, kind in product(NO_EFFECT.values(), KINDS)]
    rows = [decisions.false_alarms(case, 100) for case in cases]
    rows += decisions.false_alarms_for_buying_sooner(100).values()
    limits = np.array([0.05, 0.05, 0.01])
    assert (np.mean(rows, axis=0) <= limits).all()
    assert (np.max(rows, axis=0) <= stats.binom.ppf(0.99, 100, limits) / 100).all()


def test_a_variant_that_only_buys_sooner_would_win_without_a_window():
    assert decisions.false_alarms_for_buying_sooner(10, None, 6000)["count"][1] >= 0.5


def test_a_cap_a_baseline_and_a_plan_halve_the_units():
    declared = power(Case(planned=True, units=24_000, lift=0.1), 200)
    assert declared >= 0.75
    assert declared > power(Case(plain=True, units=48_000, lift=0.1), 200)


def test_a_plan_delivers_its_power():
    units = decisions.planned_units(Case(planned=True, lift=0.15))
    assert 0.75 <= power(Case(planned=True, lift=0.15, units=units), 600) <= 0.85
