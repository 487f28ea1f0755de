import numpy as np
import pytest

from domain.analysis.effects import judge
from domain.analysis.guardrails import harm_bound, is_within_margin, shows_harm
from domain.analysis.histogram import Bucket, bucket_of, histogram_of, moments_over
from domain.analysis.looks import Look
from domain.analysis.quantile_estimate import Histogram, estimate_quantile
from tests.statistics.quantiles import GAIN, MARGIN, Arm, Case, shares_of, values_of


def histogram(units):
    buckets = histogram_of([*map(bucket_of, unit)] for unit in units)
    return Histogram(len(units), buckets, any(value < 0 for unit in units for value in unit))


def generated(seed, units, factor=1):
    owners, values = values_of(np.random.default_rng(seed), Case(), units, factor)
    return [values[owners == unit] for unit in range(units)]


def compared(control, variant, share=0.95):
    found = estimate_quantile([(histogram(control), histogram(variant))], share)
    return found, judge(found, "lower", Look(), 1, is_invalid=False)


def units_with(counts):
    """So many units for each value, with one event each."""
    return [[value] for value, units in counts.items() for _ in range(units)]


def test_a_histogram_gives_the_moments_that_a_second_pass_over_the_units_would():
    units, index = generated(1, 300), bucket_of(200)
    y, d = np.array([(np.sum(unit > 1.02**index), len(unit)) for unit in units]).T
    found = moments_over(index, 300, histogram(units).buckets)
    (yy, yd), (_, dd) = np.cov(y, d) * 299
    assert (found.values.converted, found.with_denominator) == (sum(y > 0), sum(d > 0))
    assert (*found.centre, found.values.squares, *found.products[0]) == pytest.approx(
        (y.mean(), d.mean(), yy, yd, dd)
    )
    assert found.values.cubes == pytest.approx(np.sum((y - y.mean()) ** 3))


def test_the_simulations_make_the_histograms_that_the_product_makes():
    arm = Arm()
    arm.add(300, *values_of(np.random.default_rng(1), Case(), 300, 1))
    assert tuple(arm.histogram().buckets) == histogram(generated(1, 300)).buckets


def test_the_interval_is_that_of_the_formula_on_the_raw_values():
    arms = generated(1, 2000), generated(2, 2000, 1.3)
    z, errors = Look().z(4000), []
    for units in arms:
        own = np.quantile(np.concatenate(units), 0.95)
        y, d = np.array([(np.sum(unit > own), len(unit)) for unit in units]).T
        errors.append(np.sum((y - y.sum() / d.sum() * d) ** 2) / d.sum() ** 2)
    reaches = [z * max(error, np.mean(errors)) ** 0.5 * np.array([-1, 0, 1]) for error in errors]
    (low0, q0, high0), (low1, q1, high1) = (
        np.log(np.quantile(np.concatenate(units), 0.95 + reach))
        for units, reach in zip(arms, reaches, strict=True)
    )
    ends = q1 - q0 + np.array([-np.hypot(q1 - low1, high0 - q0), np.hypot(high1 - q1, q0 - low0)])
    _, effect = compared(*arms)
    assert effect.verdict == "worse"
    assert effect.lift_interval == pytest.approx(np.expm1(ends), abs=0.01)


def test_with_few_units_over_the_quantile_only_a_catastrophe_gets_a_verdict():
    found, effect = compared(generated(1, 120), generated(2, 120, 1.2))
    assert (effect.verdict, is_within_margin(found, 1, "lower", 3)) == ("too_early", False)
    found, effect = compared(generated(1, 600), generated(2, 600, 10))
    assert found.control.values.converted < 30
    assert (effect.verdict, shows_harm(found, "lower", 0.1, 1)) == ("worse", True)


def test_a_guardrail_that_is_far_better_is_within_its_margin():
    found, effect = compared(generated(1, 600), generated(2, 600, 0.1))
    assert found.variant.values.converted < 30
    assert (effect.verdict, is_within_margin(found, 0.05, "lower", 3)) == ("better", True)


@pytest.mark.parametrize(
    ("control", "variant", "verdict", "is_within"),
    [
        ({3: 4950, 4: 50}, {3: 4820, 4: 180}, "inconclusive", True),
        # The variant's quantile is 4 only by chance.
        ({3: 4950, 4: 50}, {3: 4745, 4: 255}, "inconclusive", False),
        # Chance may have moved each quantile by a step, so the variant's may be the higher.
        ({3: 4745, 4: 205, 5: 50}, {3: 4755, 4: 195, 5: 50}, "inconclusive", False),
        # The pooled quantile is the largest value.
        ({3: 4950, 4: 50}, {3: 4000, 4: 1000}, "worse", False),
        # The variant has the lower quantile, and yet more of the largest values.
        ({1: 4000, 2: 960, 9: 40}, {1: 4850, 9: 150}, "better", True),
        # The largest values are tied, so that no event is ever over the pooled quantile.
        ({5: 5000}, {5: 5000}, "inconclusive", True),
        ({3: 4500, 5: 500}, {3: 4500, 5: 500}, "inconclusive", True),
        ({3: 4760, 5: 240}, {3: 4730, 5: 270}, "inconclusive", False),
    ],
)
def test_ties_get_a_verdict_only_if_the_quantiles_differ(control, variant, verdict, is_within):
    found, effect = compared(units_with(control), units_with(variant))
    assert (effect.verdict, is_within_margin(found, 0.1, "lower", 3)) == (verdict, is_within)


@pytest.mark.parametrize(("factor", "looped"), [(1, 900), (1.3, 50)])
def test_one_unit_with_most_of_the_events_gives_no_verdict_no_bound_and_no_pause(factor, looped):
    loop = looped * np.random.default_rng(3).lognormal(0, 0.1, 50_000)
    found, effect = compared(generated(1, 1000), [*generated(2, 1000, factor), loop])
    assert (effect.verdict, effect.lift_interval) == ("too_early", None)
    assert (harm_bound(found, "lower", 3), shows_harm(found, "lower", 0.1, 1)) == (None, False)


def test_equal_medians_get_no_verdict_although_the_bounds_span_several_tied_values():
    random, verdicts = np.random.default_rng(1), set()
    for _ in range(40):
        arms = (
            random.choice([1, 2, 3], (1000, 1), p=p) for p in ([0.48, 0.12, 0.4], [0.4, 0.12, 0.48])
        )
        verdicts.add(compared(*(arm.tolist() for arm in arms), 0.5)[1].verdict)
    assert verdicts == {"inconclusive"}


@pytest.mark.parametrize(
    ("variant", "median"),
    [({50: 2300, 102.8: 2200, 500: 500}, 102.8), ({102.8: 2510, 111.3: 2490}, 111.3)],
)
def test_with_ties_the_interval_covers_any_value_in_the_buckets_of_the_bounds(variant, median):
    found, effect = compared(units_with({50: 500, 99: 2200, 500: 2300}), units_with(variant), 0.5)
    assert effect.lift_interval[0] < median / 99 - 1 < effect.lift_interval[1]
    assert not is_within_margin(found, 0.03, "lower", 3)


@pytest.mark.parametrize(("units", "is_within"), [(120, False), (1200, True)])
def test_a_tied_p99_needs_many_units_however_many_events_each_has(units, is_within):
    found, _ = compared([[5] * 20] * units, [[5] * 20] * units, 0.99)
    assert is_within_margin(found, 0.1, "lower", 3) == is_within


def test_values_in_one_bucket_are_not_shown_to_be_within_a_margin_that_is_narrower():
    found, effect = compared(*(units_with({usual: 4900, 500: 100}) for usual in (99.5, 100.8)))
    assert effect.lift_interval[0] < 100.8 / 99.5 - 1 < effect.lift_interval[1]
    assert not is_within_margin(found, 0.01, "lower", 3)


@pytest.mark.parametrize(
    ("control", "variant", "verdict", "lift", "is_within"),
    [
        ({-1: 900, 5: 100}, {-9: 700, 5: 300}, "inconclusive", None, False),
        ({0: 900, 5: 100}, {0: 700, 5: 300}, "inconclusive", None, True),
        ({0: 900, 5: 100}, {0: 510, 5: 490}, "inconclusive", None, False),
        ({0: 900, 5: 100}, {0: 300, 5: 700}, "worse", None, False),
        ({0: 300, 5: 700}, {0: 900, 5: 100}, "better", -1, True),
    ],
)
def test_a_quantile_of_0_or_less_has_no_interval(control, variant, verdict, lift, is_within):
    found, effect = compared(units_with(control), units_with(variant), 0.5)
    assert (effect.verdict, effect.lift, effect.interval) == (verdict, lift, None)
    assert is_within_margin(found, 0.1, "lower", 3) == is_within


def test_the_interval_holds_the_lift_wherever_equal_values_lie_in_their_buckets():
    control, variant = {250: 92_400, 300: 3300, 350: 4300}, {300: 94_100, 350: 2400, 400: 3500}
    pair = (
        Histogram(100_000, [Bucket(bucket_of(value), *[n] * 5) for value, n in counts.items()])
        for counts in (control, variant)
    )
    low, high = estimate_quantile([tuple(pair)], 0.95).quantiles.lift_bounds(3)
    assert low < 350 / 300 - 1 < high < 0.2


def test_two_small_errors_that_each_make_a_whole_step_are_not_ruled_out():
    found, _ = compared(units_with({3: 4745, 4: 255}), units_with({3: 4755, 4: 245}))
    assert found.quantiles.lift == pytest.approx(-0.25, abs=0.03)
    assert found.quantiles.lift_bounds(2)[1] > 4 / 3 - 1


def test_ties_among_smooth_values_are_steps_too():
    smooth = {1.02 ** (index - 0.5): 1 for index in range(40, 90)}
    found, _ = compared(
        units_with(smooth | {3: 2510, 4: 2490}), units_with(smooth | {3: 2490, 4: 2510}), 0.5
    )
    assert found.quantiles.lift_bounds(3)[0] < 3 / 4 - 1


def test_periods_are_compared_apart_so_that_a_slower_period_is_no_effect():
    early = histogram(generated(1, 1800)), histogram(generated(2, 200))
    late = histogram(generated(3, 1000, 3)), histogram(generated(4, 1000, 3))
    effect = judge(estimate_quantile([early, late], 0.5), "lower", Look(), 1, is_invalid=False)
    assert (effect.verdict, effect.lift) == ("inconclusive", pytest.approx(0, abs=0.1))


@pytest.mark.slow
def test_repeated_looks_at_related_events_keep_the_error_rates_and_find_a_gain():
    case = Case(units=5000)
    assert shares_of(case, 1, 100)["verdict"] <= 0.05
    at_the_margin = shares_of(case, 1 + MARGIN, 100)
    assert at_the_margin["within"] <= 0.05
    assert at_the_margin["missed"] <= 0.05
    assert shares_of(case, 1 - GAIN, 20)["better"] >= 0.8
