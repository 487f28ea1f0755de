import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import astuple
from scipy import stats

from domain.analysis.aggregates import Aggregates, Converters, UnitCount
from domain.analysis.analysis_run import AnalysisRun
from domain.analysis.comparison import compare
from domain.analysis.moments import Sample
from domain.analysis.sample_ratio import sample_ratio
from domain.experiments.audit_summary import AuditSummary
from domain.json_values import encode
from entrypoints.http.dashboard.plots import lift_plot
from tests.statistics.simulation import DISTRIBUTIONS, sample_of
from tests.support.experiments import Catalogue, variants


def rate(units, converted):
    return Sample(converted, converted, 1.0) + Sample(units - converted)


def ratio(allocations, *counts_by_period):
    catalogue = Catalogue().create(variants=variants(*allocations[0]))
    for later in allocations[1:]:
        catalogue.patch(variants=variants(*later))
    ids = [variant.id for variant in catalogue["x"].definition.variants]
    counts = [
        UnitCount(p, ids[arm], n, 0)
        for p, ns in enumerate(counts_by_period)
        for arm, n in enumerate(ns)
    ]
    return sample_ratio(catalogue["x"], counts, DISTRIBUTIONS)


@pytest.mark.parametrize("seed", range(5))
def test_welchs_t_and_skewness_agree_with_scipy(seed):
    random = np.random.default_rng(seed)
    sizes = random.integers(20, 3000, 2).tolist()
    spent = [random.lognormal(arm / 5, 1, size // 3) for arm, size in enumerate(sizes)]
    a, b = (
        np.pad(values, (0, size - len(values))) for size, values in zip(sizes, spent, strict=True)
    )
    samples = tuple(map(sample_of, sizes, spent))
    ours, theirs = compare([samples], 1, DISTRIBUTIONS), stats.ttest_ind(b, a, equal_var=False)
    assert ours.p_value == pytest.approx(theirs.pvalue)
    assert ours.interval == pytest.approx(tuple(theirs.confidence_interval()))
    assert ours.lift == pytest.approx(b.mean() / a.mean() - 1)
    assert (samples[0] + samples[1]).skewness == pytest.approx(stats.skew([*a, *b]))


def test_a_real_experiment_gives_its_published_figures():
    """Day-7 retention in Cookie Cats (Tactile Entertainment), as scipy and gbstats compute it."""
    found = compare([(rate(44_700, 8502), rate(45_489, 8279))], 1, DISTRIBUTIONS)
    figures = [
        found.p_value,
        *found.interval,
        *found.sequential_interval,
        found.lift,
        *found.lift_interval,
    ]
    expected = [
        0.001557,
        -0.013282,
        -0.003121,
        -0.016813,
        0.000411,
        -0.043119,
        -0.069245,
        -0.016993,
    ]
    assert [round(figure, 6) for figure in figures] == expected
    assert found.verdict == "inconclusive"
    assert round(ratio([(0.5, 0.5)], (44_700, 45_489)).p_value, 6) == 0.008608


def test_more_treatments_widen_only_the_sequential_interval():
    one, three = (compare([(rate(5000, 500), rate(5000, 600))], n, DISTRIBUTIONS) for n in (1, 3))
    assert one.interval == three.interval
    assert three.sequential_interval[0] < one.sequential_interval[0]


def test_periods_are_combined_by_their_harmonic_sizes():
    periods = [(rate(900, 90), rate(100, 20)), (rate(500, 100), rate(500, 100))]
    assert compare(periods, 1, DISTRIBUTIONS).difference == pytest.approx(0.1 * 90 / (90 + 250))


@pytest.mark.parametrize(
    ("control", "variant", "verdict"),
    [
        (rate(99, 10), rate(999, 900), "too_early"),
        (rate(999, 9), rate(999, 20), "too_early"),
        (rate(999, 9), rate(999, 900), "higher"),
        (rate(100, 10), rate(999, 900), "higher"),
        (rate(999, 900), rate(999, 10), "lower"),
        (rate(9000, 900), rate(1000, 70), "lower"),
        (rate(999, 999), rate(999, 999), "inconclusive"),
        (rate(0, 0), rate(999, 10), "too_early"),
        (sample_of(9000, np.array([1.0] * 450 + [900])), sample_of(400, np.ones(20)), "too_early"),
    ],
)
def test_a_verdict(control, variant, verdict):
    assert compare([(control, variant)], 1, DISTRIBUTIONS).verdict == verdict


def test_an_uneven_split_that_was_planned_is_no_mismatch():
    assert astuple(ratio([(0.95, 0.05)], (950, 50)))[:4] == (1, False, [950, 50], [950, 50])


def test_an_arm_with_no_share_adds_no_degree_of_freedom():
    found = ratio([(0.5, 0.5, 0)], (5170, 4830, 0))
    assert (found.mismatch, round(found.p_value, 6)) == (True, 0.000674)


def test_a_low_p_alone_counts_from_100_units_on():
    found = [ratio([(0.5, 0.5)], (units, 33)) for units in (66, 67)]
    assert [(each.p_value < 0.001, each.proven, each.mismatch) for each in found] == [
        (True, False, False),
        (True, False, True),
    ]


def test_a_planned_change_raises_no_alarm():
    found = ratio([(0.9, 0.1), (0.5, 0.25, 0.25)], (900, 100), (500, 250, 250))
    assert (found.mismatch, found.expected) == (False, [1400, 350, 250])


values = st.sampled_from([0, 1, -1, 1e15, -1e15, 1e-89, 0.1, 5e-324])
arms = st.tuples(st.integers(0, 300), st.lists(values, max_size=12))


@given(arms, arms)
def test_what_cannot_be_computed_is_null_and_never_nan(first, second):
    experiment = Catalogue().create()["x"]
    units, converters = [], []
    for variant, (others, spent) in zip(
        experiment.definition.variants, (first, second), strict=True
    ):
        units.append(UnitCount(0, variant.id, others + len(spent), 0))
        if spent:
            sums = astuple(sample_of(len(spent), np.array(spent, float)))[1:]
            converters.append(Converters("m", 0, variant.id, *sums))
    run = AnalysisRun(experiment, {}, AuditSummary(), experiment.created_at, DISTRIBUTIONS)
    aggregates = Aggregates(units, converters, ["m"], 0, 0, 0)
    results = run.results(aggregates, run.sample_ratio(aggregates))
    comparison = results.metrics[0].variants[1].comparison
    json.dumps(astuple(comparison), allow_nan=False)
    whisker = lift_plot([comparison]).whiskers[0]
    assert b"null" not in encode((whisker.lift, whisker.interval) if whisker else 0)
    assert comparison.verdict == "invalid" or not results.srm.mismatch


def test_one_period_cannot_hide_the_mismatch_of_another():
    found = ratio([(0.9, 0.1), (0.5, 0.5)], [9300, 700], [50_000, 50_000])
    assert (found.mismatch, found.proven) == (True, True)
    assert found.log_evidence == pytest.approx(46.874656, abs=1e-6)


def test_a_low_p_is_a_mismatch_but_no_proof():
    found = ratio([(0.5, 0.5)], [50_600, 49_400])
    assert (found.mismatch, found.proven) == (True, False)
    assert found.log_evidence == pytest.approx(4.228032, abs=1e-6)


@pytest.mark.parametrize(
    ("each", "closed", "proven"),
    [(50, 9, False), (50, 10, True), (495, 10, True), (496, 10, False)],
)
def test_units_in_a_variant_with_no_share_prove_a_mismatch_when_many(each, closed, proven):
    found = ratio([(0.5, 0.5, 0)], [each, each, closed])
    assert (found.mismatch, found.proven, found.observed) == (proven, proven, [each, each, 0])


def test_many_units_in_a_variant_that_had_no_share_at_the_time_prove_a_mismatch():
    assert ratio([(0.5, 0.49, 0.01), (0.5, 0.5, 0)], [0, 0, 0], [5000, 5000, 250]).proven
    assert ratio([(0.5, 0.5, 0), (0.4, 0.4, 0.2)], [1000, 1000, 2000]).proven


def test_one_more_unit_where_hardly_any_is_due_is_no_mismatch():
    assert not ratio([(0.4999, 0.5, 0.0001)], [1000, 1000, 2]).mismatch


@pytest.mark.parametrize("converted", [9, 10, 30])
def test_a_catastrophe_in_a_small_skewed_variant_is_not_too_early(converted):
    random = np.random.default_rng(1)
    control = sample_of(9000, random.lognormal(0, 1.5, 900))
    variant = sample_of(1000, np.ones(converted))
    assert compare([(control, variant)], 1, DISTRIBUTIONS).verdict == "lower"
