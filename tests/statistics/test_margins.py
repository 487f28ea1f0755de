"""A guardrail's harm bound is the margin at which it just counts as safe."""

from math import sqrt

import numpy as np
import pytest

from domain.analysis.estimate import estimate
from domain.analysis.guardrails import harm_bound, is_within_margin
from tests.statistics.generated import moments_of

Z = 3


def found_for(control_mean, variant_mean, spread=2, seed=0):
    random = np.random.default_rng(seed)
    arms = [random.normal(mean, spread, 400) for mean in (control_mean, variant_mean)]
    return estimate([tuple(map(moments_of, arms))])


@pytest.mark.parametrize("better", ["higher", "lower"])
@pytest.mark.parametrize("means", [(5, 5), (5, 4), (5, 7), (-5, -5), (-5, -4), (2, -1), (-2, 1)])
def test_harm_at_the_bound_is_z_standard_errors_from_the_estimate(better, means):
    found = found_for(*means)
    control, variant, sign = found.control, found.variant, 1 if better == "higher" else -1
    bound = harm_bound(found, better, Z)
    tolerated = 1 - sign * np.sign(control.mean) * bound
    pooled = found.pooled_variance * (1 + tolerated**2) / 2
    error = sqrt(max(variant.variance + tolerated**2 * control.variance, pooled))
    assert sign * (variant.mean - tolerated * control.mean) == pytest.approx(Z * error)
    margins = bound - 1e-6, bound + 1e-6
    assert [is_within_margin(found, margin, better, Z) for margin in margins] == [False, True]


@pytest.mark.parametrize("better", ["higher", "lower"])
def test_a_control_that_may_be_0_sets_no_bound(better):
    found = found_for(0.1, 0.1)
    assert (harm_bound(found, better, Z), is_within_margin(found, 1, better, Z)) == (None, False)


def test_only_a_value_that_can_be_negative_can_fall_by_over_100_percent():
    rare = [np.arange(400) < converted for converted in (4, 1)]
    never_negative = estimate([tuple(map(moments_of, rare))])
    assert (never_negative.lift(Z)[1][0], harm_bound(never_negative, "higher", Z)) == (-1, 1)
    assert found_for(1, 0.1).lift(Z)[1][0] < -1
