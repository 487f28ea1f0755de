"""From allocations to the buckets that each variant owns."""

from collections.abc import Sequence
from decimal import Decimal

BUCKETS = 10_000
TOLERANCE = Decimal("0.001")


def sum_to_one(allocations: Sequence[Decimal]) -> bool:
    return abs(sum(allocations, Decimal(0)) - 1) <= TOLERANCE


def bucket_counts(allocations: Sequence[Decimal]) -> tuple[int, ...]:
    """How many consecutive buckets each variant owns. The last with a share takes what is left."""
    last = max(index for index, allocation in enumerate(allocations) if allocation)
    counts = []
    left = BUCKETS
    for index, allocation in enumerate(allocations):
        counts.append(left if index == last else min(left, int(allocation * BUCKETS)))
        left -= counts[-1]
    return tuple(counts)
