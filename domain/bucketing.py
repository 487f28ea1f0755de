"""From a unit to a bucket, and from allocations to the buckets that each variant owns."""

from collections.abc import Sequence
from decimal import Decimal
from hashlib import sha256

BUCKETS = 10_000
TOLERANCE = Decimal("0.001")


def bucket_of(salt: str, unit_id: str) -> int:
    """Place a unit in one of 10,000 buckets. Changing this reshuffles every running experiment."""
    digest = sha256(f"{salt}:{unit_id}".encode()).digest()
    return int.from_bytes(digest[:8], "big") % BUCKETS


def traffic_bucket(experiment_id: str, unit_id: str) -> int:
    return bucket_of(f"traffic:{experiment_id}", unit_id)


def layer_bucket(layer: str, unit_id: str) -> int:
    return bucket_of(f"layer:{layer}", unit_id)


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
