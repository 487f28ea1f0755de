"""Seeded experiments on a quantile, each looked at 10 times. Run this module for their outcomes.

Each unit has a speed of its own, which all its events share, so they are far from independent.
"""

import argparse
from collections import Counter
from math import exp
from typing import NamedTuple

import numpy as np
from scipy import stats

from domain.analysis.effects import judge
from domain.analysis.guardrails import is_within_margin, shows_harm
from domain.analysis.histogram import BUCKET_WIDTH, EDGE_SLACK, SMALLEST_VALUE, Bucket
from domain.analysis.looks import Look
from domain.analysis.quantile_estimate import Histogram, estimate_quantile

LOOKS, MARGIN, GAIN = 10, 0.1, 0.15
# On the log scale: the spread between units, and within one.
BETWEEN, WITHIN = 0.5, 0.4
SPREAD = (BETWEEN**2 + WITHIN**2) ** 0.5


class Case(NamedTuple):
    """`shares` are the treatment's in each period. Values double from one to the next."""

    quantile: float = 0.95
    shares: tuple[float, ...] = (0.5,)
    units: int = 10_000
    step: float = 0
    zeros: float = 0
    is_planned: bool = False

    def true_lift(self, factor):
        if not self.step:
            return factor - 1
        base = 100 * exp(SPREAD * stats.norm.ppf(self.quantile))
        return np.ceil(base * factor / self.step) / np.ceil(base / self.step) - 1


CASES = {
    "p95, 50/50": Case(),
    "p95, 50/50, with a plan": Case(is_planned=True),
    "p95, 90/10": Case(shares=(0.1,)),
    "p95, 90/10 and then 50/50": Case(shares=(0.1, 0.5)),
    "p95, 1,000 units": Case(units=1000),
    "p99": Case(0.99),
    "The median": Case(0.5),
    "p5": Case(0.05),
    "p95 of values in steps of 50": Case(step=50),
    "p95, where 60% of the values are 0": Case(zeros=0.6),
}


def values_of(random, case, units, factor):
    """Give each event's unit and value. A unit has 8 events on average, and a few have dozens."""
    owners = np.repeat(np.arange(units), random.geometric(1 / 9, units) - 1)
    logs = random.normal(0, BETWEEN, units)[owners] + random.normal(0, WITHIN, len(owners))
    values = 100 * factor * np.exp(logs) * (random.random(len(owners)) >= case.zeros)
    return owners, np.ceil(values / case.step) * case.step if case.step else values


class Arm:
    """This does with numpy what `histogram_of` does, which would take too long here."""

    def __init__(self):
        self.units, self._sums = 0, {}

    def add(self, units, owners, values):
        indexes = np.ceil(np.log(np.maximum(values, SMALLEST_VALUE)) / BUCKET_WIDTH - EDGE_SLACK)
        indexes, sizes = indexes[np.lexsort((-indexes, owners))], np.bincount(owners)
        ranks = np.arange(1, len(owners) + 1) - (np.cumsum(sizes) - sizes)[owners]
        found, slots = np.unique(indexes.astype(int), return_inverse=True)
        fields = (None, ranks == 1, ranks, ranks**2, sizes[owners])
        sums = np.stack([np.bincount(slots, weights) for weights in fields], axis=1)
        for index, more in zip(found.tolist(), sums, strict=True):
            self._sums[index] = self._sums.get(index, 0) + more
        self.units += units

    def histogram(self):
        buckets = [Bucket(index, *self._sums[index].tolist()) for index in sorted(self._sums)]
        return Histogram(self.units, buckets)


def experiment(random, case, factor):
    """Name all that was said at any look, of a treatment that multiplies each value by `factor`."""
    periods, said = [(Arm(), Arm()) for _ in case.shares], set()
    for number in range(LOOKS):
        period = number * len(periods) // LOOKS
        treated = random.binomial(case.units // LOOKS, case.shares[period])
        sizes = case.units // LOOKS - treated, treated
        for arm, units, own in zip(periods[period], sizes, (1, factor), strict=True):
            arm.add(units, *values_of(random, case, units, own * 2**period))
        pairs = [(a.histogram(), b.histogram()) for a, b in periods]
        found = estimate_quantile(pairs, case.quantile)
        look = Look(1, case.units, number == LOOKS - 1) if case.is_planned else Look()
        effect = judge(found, "lower", look, 1, is_invalid=False)
        low, high = effect.lift_interval or (-1, np.inf)
        outcomes = {
            "better": effect.verdict == "better",
            "verdict": effect.verdict in ("better", "worse"),
            "within": is_within_margin(found, MARGIN, "lower", look.z(found.units)),
            "paused": shows_harm(found, "lower", 0, 1),
            "missed": not low <= case.true_lift(factor) <= high,
        }
        said |= {name for name, holds in outcomes.items() if holds}
    return said


def shares_of(case, factor, experiments):
    random = np.random.default_rng(2026)
    said = Counter(name for _ in range(experiments) for name in experiment(random, case, factor))
    return Counter({name: count / experiments for name, count in said.items()})


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("--experiments", type=int, default=400)
    experiments = parser.parse_args().experiments
    print("False verdicts | Within when at the margin | Covered | Gain found | Within if unharmed")
    for name, case in CASES.items():
        same, harmed = (shares_of(case, factor, experiments) for factor in (1, 1 + MARGIN))
        faster = shares_of(case, 1 - GAIN, experiments // 4)
        figures = same["verdict"], harmed["within"], 1 - harmed["missed"]
        figures += faster["better"], same["within"]
        cells = " | ".join(f"{each:.1%}" for each in figures)
        print(f"| {name} | {cells} | paused with no effect: {same['paused']:.1%}", flush=True)
