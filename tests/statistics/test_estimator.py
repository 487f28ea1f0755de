import numpy as np
import pytest
import tea_tasting

from domain.analysis.estimate import estimate
from tests.statistics.generated import moments_of


def shoppers(seed, units=900):
    """Two arms of unequal size, each as columns by name."""
    random, arms = np.random.default_rng(seed), []
    for size, lift in ((units, 1), (units // 3, 1.2)):
        habit = random.gamma(1, 1, size)
        orders, earlier_orders = random.poisson(habit * lift), random.poisson(habit)
        arms.append(
            {
                "orders": orders,
                "revenue": orders * random.lognormal(2, 0.5, size),
                "earlier_orders": earlier_orders,
                "earlier": earlier_orders * random.lognormal(2, 0.5, size),
            }
        )
    return arms


def ours(arms, *names, is_ratio=False):
    pair = tuple(moments_of(*(arm[name] for name in names), is_ratio=is_ratio) for arm in arms)
    return estimate([pair], is_ratio=is_ratio)


def aggregates(arm):
    names = list(arm)
    covariances = np.cov([arm[name] for name in names])
    return tea_tasting.aggr.Aggregates(
        len(arm["orders"]),
        {name: arm[name].mean() for name in names},
        dict(zip(names, covariances.diagonal(), strict=True)),
        {
            (a, b): covariances[i, j]
            for i, a in enumerate(names)
            for j, b in enumerate(names)
            if a < b
        },
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("denominator", "baseline"),
    [(None, None), (None, "earlier"), ("orders", None), ("orders", "earlier")],
)
def test_the_estimate_agrees_with_tea_tasting(seed, denominator, baseline):
    arms = shoppers(seed)
    metric = tea_tasting.RatioOfMeans("revenue", denominator, baseline, use_t=False)
    theirs = metric.analyze_aggregates(*map(aggregates, arms))
    names = filter(None, ("revenue", denominator, baseline))
    found = ours(arms, *names, is_ratio=bool(denominator))
    assert (found.control.mean, found.variant.mean) == pytest.approx(
        (theirs.control, theirs.treatment)
    )
    assert found.interval(1.959963984540054) == pytest.approx(
        (theirs.effect_size_ci_lower, theirs.effect_size_ci_upper)
    )


def test_several_baselines_are_taken_off_by_least_squares():
    arms = shoppers(1)
    y, *x = (np.concatenate([a[n] for a in arms]) for n in ("revenue", "earlier", "earlier_orders"))
    x = np.array(x).T
    rest = y - x @ np.linalg.lstsq(x - x.mean(axis=0), y - y.mean())[0]
    control, variant = rest[:900], rest[900:]
    found = ours(arms, "revenue", "earlier", "earlier_orders")
    assert found.difference == pytest.approx(variant.mean() - control.mean())
    assert found.variance == pytest.approx(control.var(ddof=1) / 900 + variant.var(ddof=1) / 300)


def test_a_constant_or_repeated_baseline_changes_nothing():
    arms = shoppers(2)
    for arm in arms:
        arm |= {"zero": arm["orders"] * 0, "same": arm["orders"] * 0 + 0.1}
        arm |= {"thrice": arm["earlier"] * 3}
    plain, padded = (
        ours(arms, "revenue", *names)
        for names in (["earlier"], ["zero", "same", "earlier", "earlier", "thrice"])
    )
    assert padded.interval(2) == pytest.approx(plain.interval(2))


def test_groups_add_up_to_the_moments_of_all_their_units():
    columns = np.array(list(shoppers(3)[0].values()))
    whole, parts = moments_of(*columns), moments_of(*columns[:, :99]) + moments_of(*columns[:, 99:])
    assert parts.centre == pytest.approx(whole.centre)
    assert np.array(parts.products) == pytest.approx(np.array(whole.products))
