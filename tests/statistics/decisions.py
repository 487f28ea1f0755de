"""Seeded experiments with a declared metric. Run this module to print their outcomes.

Shoppers differ in how often they buy, which ties a unit's value to its baseline.
"""

import sys
from datetime import timedelta
from itertools import product

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from adapters.memory.sums import MemberEvents, sums_of
from domain.analysis import planning
from domain.analysis.aggregates import ExposureScope
from domain.analysis.estimate import estimate
from domain.analysis.guardrails import shows_harm
from domain.analysis.looks import Look
from domain.analysis.moments import Moments
from domain.analysis.plan_request import PlanRequest
from domain.analysis.query import AggregateQuery, Member, measure_of
from domain.measurement.metric import read_metric
from domain.measurement.tracked import Event
from tests.statistics.generated import moments_of
from tests.support.experiments import NOW

LOOKS = 10
KINDS = ("rate", "count", "sum", "ratio")
SEED = 2026


class Case(Struct):
    """With `changes`, the split is 50/50 from halfway, and later units have bought half as much."""

    kind: str = "sum"
    share: float = 0.5
    planned: bool = False
    changes: bool = False
    missing_baselines: float = 0
    plain: bool = False
    units: int = 20_000
    lift: float = 0


NO_EFFECT = {
    "50/50": {},
    "95/5": {"share": 0.05},
    "90/10, then 50/50": {"share": 0.1, "changes": True},
    "40% of baselines missing": {"missing_baselines": 0.4},
}


def shop(random, rates):
    """Each unit's orders, and what it spent on them."""
    orders = random.poisson(rates)
    buyers = np.repeat(np.arange(len(rates)), orders)
    return orders, np.bincount(buyers, random.lognormal(3, 1.2, len(buyers)), len(rates))


def columns_of(random, case, factor):
    """The value, any denominator, and the baselines."""
    habit = random.gamma(0.4, 1.7, len(factor))
    known = random.random(len(factor)) >= case.missing_baselines
    (orders, spent), (orders_before, spent_before) = (
        shop(random, rates) for rates in (habit * factor, 2 * habit * known)
    )
    columns = {
        "rate": [orders > 0, orders_before > 0],
        "count": [orders, orders_before],
        "sum": [spent, spent_before],
        "ratio": [spent, orders, spent_before, orders_before],
    }[case.kind]
    return np.array(columns[:1] if case.plain else columns, float)


def capped(columns):
    limits = []
    for column in columns:
        sizes = column[column > 0]
        rank = int(np.ceil(0.99 * len(sizes))) - 1
        rank = max(min(rank, len(sizes) - 2), 0)
        limits.append([np.partition(sizes, rank)[rank] if len(sizes) else 0])
    return np.minimum(columns, limits)


def looks_at(random, case, looks=LOOKS):
    later = (np.arange(case.units) >= case.units // 2) & case.changes
    treated = random.random(case.units) < np.where(later, 0.5, case.share)
    columns = columns_of(random, case, (1 + case.lift * treated) * np.where(later, 0.5, 1))
    groups, is_ratio = 2 * later + treated, case.kind == "ratio"
    for number in range(1, looks + 1):
        seen = columns[:, : case.units * number // looks]
        seen, own = seen if case.plain else capped(seen), groups[: seen.shape[1]]
        cells = [
            moments_of(*seen.compress(own == group, axis=1), is_ratio=is_ratio)
            for group in range(4 if case.changes else 2)
        ]
        pairs = list(zip(cells[::2], cells[1::2], strict=True))
        found = estimate(pairs, is_ratio=is_ratio, is_rate=case.kind == "rate")
        yield found, number == looks


def outcomes(looks, units):
    """Without a plan and with one: the verdicts that were ever given, and whether it paused."""
    verdicts, paused = {False: set(), True: set()}, {False: False, True: False}
    for (found, is_last), planned in product(looks, (False, True)):
        if found:
            look = Look(1, units if planned else None, planned and is_last)
            verdicts[planned] |= {look.direction(found)} & {"higher", "lower"}
            paused[planned] |= shows_harm(found, "higher", margin=0, comparisons=1)
    return verdicts, paused


def shares(all_outcomes):
    """With a verdict and no plan, with a verdict and a plan, and paused under either."""
    rows = [(bool(v[False]), bool(v[True]), p[False] or p[True]) for v, p in all_outcomes]
    return np.mean(rows, axis=0)


def false_alarms(case, experiments, looks=LOOKS):
    random = np.random.default_rng(SEED)
    return shares(outcomes(looks_at(random, case, looks), case.units) for _ in range(experiments))


def false_alarms_for_buying_sooner(experiments, window_days=7, units=1200):
    """By kind, through the memory adapter. Both variants buy the same within seven days."""
    documents = [{"name": kind, "kind": kind, "event": "buy"} for kind in KINDS[:3]]
    documents = [d | {"window_days": window_days, "baseline_days": 0} for d in documents]
    documents.append({"name": "ratio", "kind": "ratio", "of": "sum", "per": "count"})
    library = {document["name"]: read_metric(document)[0] for document in documents}
    measures = tuple(measure_of(library[kind], library) for kind in KINDS)
    random, found = np.random.default_rng(SEED), {kind: [] for kind in KINDS}
    for _ in range(experiments):
        people = []
        for number, orders in enumerate(random.poisson(random.gamma(0.8, 1, units))):
            seen, variant = NOW + timedelta(21 * number / units), "ab"[number % 2]
            delays = random.random(orders) * (1 if variant == "b" else 7)
            events = [
                Event("user", "", "buy", "", random.lognormal(3, 1), seen + timedelta(delay))
                for delay in delays
            ]
            people.append(
                MemberEvents(Member("", variant, 0, seen, seen, {}, [], []), events, events)
            )
        looks = {kind: [] for kind in KINDS}
        for day in range(3, 31, 3):
            scope = ExposureScope("x", until=NOW + timedelta(day))
            answers = sums_of(AggregateQuery(scope, ("a", "b"), "user", measures), people)
            for kind, sums in zip(KINDS, answers, strict=True):
                arms = {cell.variant_id: cell.moments for cell in sums.cells}
                pair = arms.get("a", Moments()), arms.get("b", Moments())
                seen = estimate([pair], is_ratio=kind == "ratio", is_rate=kind == "rate")
                looks[kind].append((seen, day == 30))
        for kind in KINDS:
            found[kind].append(outcomes(looks[kind], units))
    return {kind: shares(each) for kind, each in found.items()}


def power(case, experiments):
    random, found = np.random.default_rng(SEED), 0
    for _ in range(experiments):
        found += any(
            Look(1, case.units if case.planned else None, case.planned and is_last).direction(seen)
            == "higher"
            for seen, is_last in looks_at(random, case)
        )
    return found / experiments


def planned_units(case):
    """From the control of a large earlier experiment, for the lift of the capped metric."""
    random, size = np.random.default_rng(SEED), 4_000_000
    treated = np.arange(size) % 2
    columns = capped(columns_of(random, case, 1 + case.lift * treated))
    control, variant = (moments_of(*columns[:, treated == arm]) for arm in (0, 1))
    lift = estimate([(control, variant)]).lift(0)[0]
    return planning.plan(PlanRequest(lift), planning.spread_of(control, False, None)).units


def units_for_80_percent(case, grid, experiments):
    powers = [power(replace(case, units=units), experiments) for units in grid]
    print("  " + ", ".join(f"{n:,}: {p:.1%}" for n, p in zip(grid, powers, strict=True)))
    return np.interp(0.8, powers, grid)


def print_power():
    value, baseline = columns_of(np.random.default_rng(SEED), Case(), np.ones(4_000_000))
    print(f"correlation with the baseline: {np.corrcoef(value, baseline)[0, 1]:.2f}")
    for name, case, grid in (
        ("uncapped, unadjusted, no plan", Case(plain=True), range(150_000, 300_001, 30_000)),
        ("capped, adjusted, planned", Case(planned=True), range(60_000, 120_001, 15_000)),
    ):
        units = units_for_80_percent(replace(case, lift=0.05), grid, 500)
        print(f"{name}: 80% power for +5% at {units:,.0f} units")
    for kind in KINDS[:3]:
        units = planned_units(case := Case(kind, planned=True, lift=0.1))
        print(
            f"a plan for a {kind}: {units:,} units, {power(replace(case, units=units), 1000):.1%}"
        )


def print_false_alarms():
    print("with a verdict and no plan; with a plan; paused")
    for (name, fields), kind in product(NO_EFFECT.items(), KINDS):
        found = false_alarms(Case(kind, **fields), 2000, looks=20)
        print(f"{name:26}{kind:6}", *(f"{share:.2%}" for share in found), flush=True)
    for kind, found in false_alarms_for_buying_sooner(1000).items():
        print(f"{'buys sooner':26}{kind:6}", *(f"{share:.2%}" for share in found))


if __name__ == "__main__":
    print_power() if sys.argv[1:] == ["power"] else print_false_alarms()
