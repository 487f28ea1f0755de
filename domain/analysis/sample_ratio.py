"""Whether the units split as planned."""

from collections import Counter
from collections.abc import Sequence
from math import log

from msgspec import Struct

from domain.analysis.aggregates import UnitCount
from domain.analysis.distributions import Distributions
from domain.analysis.evidence import log_evidence_of_any_size
from domain.experiments.allocations import BUCKETS
from domain.experiments.experiment import Experiment

MISMATCH_P = 0.001
MISMATCH_MIN_UNITS = 100
PROOF = log(1000)
# Fewer units than these in variants that had no allocation then are tests or stray apps.
CLOSED_MIN_UNITS = 10
CLOSED_MIN_SHARE = 0.01


class SampleRatio(Struct, frozen=True):
    """`proven` holds however often one looks. `mismatch` is also true for a low p alone."""

    p_value: float | None
    mismatch: bool
    observed: list[int]
    expected: list[float]
    log_evidence: float
    proven: bool


def open_variants(experiment: Experiment) -> set[str]:
    """The ids of those that ever had a share. Units in any other are left out."""
    had_a_share = {id_ for period in experiment.lifetime.periods for id_ in period.buckets}
    return had_a_share & {variant.id for variant in experiment.definition.variants}


def units_in_closed_variants(experiment: Experiment, counts: Sequence[UnitCount]) -> int:
    open_ids = open_variants(experiment)
    return sum(count.units for count in counts if count.variant_id not in open_ids)


def sample_ratio(
    experiment: Experiment, counts: Sequence[UnitCount], distributions: Distributions
) -> SampleRatio:
    ids, open_ids = [v.id for v in experiment.definition.variants], open_variants(experiment)
    periods = [(period.buckets, Counter[str]()) for period in experiment.lifetime.periods]
    for count in counts:
        if count.variant_id in open_ids:
            periods[count.period][1][count.variant_id] += count.units
    observed = [sum(units[id_] for _, units in periods) for id_ in ids]
    expected = [
        sum(units.total() * buckets.get(id_, 0) for buckets, units in periods) / BUCKETS
        for id_ in ids
    ]
    evidence = log_evidence_of_any_size(
        [[(units[id_], n / BUCKETS) for id_, n in buckets.items()] for buckets, units in periods]
    )

    shares = [buckets for buckets, _ in periods] or [{}]
    unplanned = sum(c.units for c in counts if c.variant_id not in shares[c.period])
    if unplanned >= max(CLOSED_MIN_UNITS, CLOSED_MIN_SHARE * sum(c.units for c in counts)):
        return SampleRatio(0.0, True, observed, expected, evidence, proven=True)
    p_value = _chi_squared_p(observed, expected, distributions)
    is_unlikely = (
        p_value is not None and p_value < MISMATCH_P and sum(observed) >= MISMATCH_MIN_UNITS
    )
    proven = evidence >= PROOF
    return SampleRatio(p_value, proven or is_unlikely, observed, expected, evidence, proven)


def _chi_squared_p(
    observed: list[int], expected: list[float], distributions: Distributions
) -> float | None:
    arms = [(seen, due) for seen, due in zip(observed, expected, strict=True) if due]
    if len(arms) < 2:
        return None
    # The test does not hold where few units are due, and would take one more for a mismatch.
    forgiven = ((max(due, seen - 1) if due < min(seen, 5) else seen, due) for seen, due in arms)
    statistic = sum((seen - due) ** 2 / due for seen, due in forgiven)
    return distributions.chi_squared_tail(statistic, len(arms) - 1)
