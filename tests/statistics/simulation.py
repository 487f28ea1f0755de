"""Seeded experiments, each looked at 20 times. Run this module to print their outcomes."""

import numpy as np

from adapters.scipy.distributions import ScipyDistributions
from domain.analysis.comparison import Sample, compare

LOOKS = 20
DISTRIBUTIONS = ScipyDistributions()


def sample_of(units, values):
    """Of so many units, of which those that converted have these values."""
    if not len(values):
        return Sample(units)
    distances = values - values.mean()
    sums = map(float, (values.mean(), distances @ distances, (distances * distances) @ distances))
    return Sample(len(values), len(values), *sums) + Sample(units - len(values))


def rates(random, lift, per_look=1000):
    arms = [Sample(), Sample()]
    for _ in range(LOOKS):
        for arm, units in enumerate(random.multinomial(per_look, [0.5, 0.5]).tolist()):
            converted = random.binomial(units, 0.1 * (1 + arm * lift))
            arms[arm] += Sample(converted, converted, 1.0) + Sample(units - converted)
        yield [tuple(arms)]


def revenue(share, per_look=1000):
    """5% convert, and spend a lognormal amount with sigma 1.5. A lift makes more convert."""

    def looks(random, lift):
        arms = [Sample(), Sample()]
        for _ in range(LOOKS):
            for arm, units in enumerate(random.multinomial(per_look, [1 - share, share]).tolist()):
                converted = random.binomial(units, 0.05 * (1 + arm * lift))
                arms[arm] += sample_of(units, random.lognormal(0, 1.5, converted))
            yield [tuple(arms)]

    return looks


def changed_allocation(random, lift, per_look=1000):
    """90/10, then 50/50 from halfway. Each day, 1% of those who have not converted do."""
    units, converted = np.zeros((2, 2), int), np.zeros((2, 2), int)
    for day in range(LOOKS):
        period = day >= LOOKS // 2
        units[int(period)] += random.multinomial(per_look, [0.5, 0.5] if period else [0.9, 0.1])
        converted += random.binomial(units - converted, [0.01, 0.01 * (1 + lift)])
        yield [
            tuple(Sample(c, c, 1.0) + Sample(n - c) for n, c in zip(ns, cs, strict=True))
            for ns, cs in zip(units.tolist(), converted.tolist(), strict=True)
        ]


# Each with a real lift that it should find.
CASES = {
    "rates, 50/50": (rates, 0.25),
    "revenue, 50/50": (revenue(0.5), 1),
    "revenue, 90/10": (revenue(0.1), 2),
    "revenue, 95/5": (revenue(0.05), 3),
    "revenue, 95/5, 200,000 units": (revenue(0.05, 10_000), 1),
    "90/10, then 50/50": (changed_allocation, 0.35),
}


def share_with_a_verdict(looks, lift, experiments, wanted=("higher", "lower")):
    random = np.random.default_rng(2026)
    return (
        sum(
            any(
                compare(periods, 1, DISTRIBUTIONS).verdict in wanted
                for periods in looks(random, lift)
            )
            for _ in range(experiments)
        )
        / experiments
    )


if __name__ == "__main__":
    for name, (looks, lift) in CASES.items():
        false = share_with_a_verdict(looks, 0, 1000)
        print(f"{name:30} A/A with a verdict: {false:.1%}", end="")
        for each in (lift / 2, lift):
            print(
                f"; +{each:.1%} found: {share_with_a_verdict(looks, each, 1000, ('higher',)):.1%}",
                end="",
            )
        print()
