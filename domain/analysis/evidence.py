"""Evidence that counts do not follow their shares, which holds however often one looks.

It is that of Lindon and Malek, "Anytime-valid inference for multinomial count data". While the
shares are true, it reaches 1/x with a chance of at most x, ever.
"""

from collections.abc import Iterable, Sequence
from math import exp, lgamma, log, log1p, sqrt

# One period: each arm's count, with its share. The shares are above 0 and sum to 1.
Counts = Sequence[tuple[int, float]]

LOPSIDED_EVIDENCE = 100


def log_evidence(periods: Iterable[Counts], concentration: float) -> float:
    """A low concentration is quick to find a large departure, and a high one a small one."""
    total = 0.0
    for counts in periods:
        total += lgamma(concentration) - lgamma(concentration + sum(n for n, _ in counts))
        for n, share in counts:
            prior = concentration * share
            total += lgamma(prior + n) - lgamma(prior) - n * log(share)
    return total


def log_evidence_of_any_size(periods: Sequence[Counts]) -> float:
    """Of the mean of the evidence for a large departure and for a small one."""
    lower, higher = sorted(log_evidence(periods, concentration) for concentration in (10, 1000))
    return higher + log1p(exp(lower - higher)) - log(2)


def is_lopsided(periods: Sequence[Counts], comparisons: int) -> bool:
    """Whether chance cannot explain how the counts of two arms depart from their shares."""
    return log_evidence(periods, 10) >= log(LOPSIDED_EVIDENCE * comparisons)


def surplus_z(periods: Sequence[Counts]) -> float:
    """How far the second of two arms is above its share, in standard errors."""
    surplus = sum(theirs - share * (ours + theirs) for (ours, _), (theirs, share) in periods)
    variance = sum((ours + theirs) * p * q for (ours, p), (theirs, q) in periods)
    return surplus / sqrt(variance) if variance else 0.0
