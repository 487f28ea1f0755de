"""Seeded experiments, each looked at 20 times. Run this module to print their outcomes."""

import numpy as np

from adapters.scipy.distributions import ScipyDistributions
from domain.analysis.comparison import compare
from domain.analysis.evidence import log_evidence_of_any_size
from domain.analysis.moments import Sample
from domain.analysis.sample_ratio import PROOF

LOOKS = 20
DISTRIBUTIONS = ScipyDistributions()


def sample_of(units, values):
    """Of so many units, of which those that converted have these values."""
    if not len(values):
        return Sample(units)
    distances = values - values.mean()
    sums = map(float, (values.mean(), distances @ distances, (distances * distances) @ distances))
    return Sample(len(values), len(values), *sums) + Sample(units - len(values))


def rates(rate, share=0.5, per_look=1000):
    def looks(random, lift):
        arms = [Sample(), Sample()]
        for _ in range(LOOKS):
            for arm, units in enumerate(random.multinomial(per_look, [1 - share, share]).tolist()):
                converted = random.binomial(units, rate * (1 + arm * lift))
                arms[arm] += Sample(converted, converted, 1.0) + Sample(units - converted)
            yield [tuple(arms)]

    return looks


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
    "rates, 50/50": (rates(0.1), 0.25),
    "rare, 50/50": (rates(0.001), 4),
    "rare, 90/10": (rates(0.001, 0.1), 12),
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


def share_with_a_proven_mismatch(experiments, looks, loss=0, shares=(0.5, 0.5), units=400_000):
    """`loss` is the part of the last variant's units that is never recorded."""
    random, proven = np.random.default_rng(2026), 0
    for _ in range(experiments):
        arriving = random.multinomial(units // looks, shares, looks)
        arriving[:, -1] = random.binomial(arriving[:, -1], 1 - loss)
        proven += any(
            log_evidence_of_any_size([list(zip(counts, shares, strict=True))]) >= PROOF
            for counts in arriving.cumsum(axis=0).tolist()
        )
    return proven / experiments


if __name__ == "__main__":
    for shares in ((0.5, 0.5), (0.9, 0.1)):
        false = share_with_a_proven_mismatch(20_000, 1000, shares=shares)
        found = share_with_a_proven_mismatch(2000, 1000, 0.02, shares)
        print(f"{shares}: healthy but proven mismatched: {false:.3%}; 2% loss found: {found:.1%}")
    for name, (looks, lift) in CASES.items():
        false = share_with_a_verdict(looks, 0, 1000)
        print(f"{name:30} A/A with a verdict: {false:.1%}", end="")
        for each in (lift / 2, lift):
            print(
                f"; +{each:.1%} found: {share_with_a_verdict(looks, each, 1000, ('higher',)):.1%}",
                end="",
            )
        print()
