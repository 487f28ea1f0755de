"""From a unit to a bucket."""

from hashlib import sha256

from domain.experiments.allocations import BUCKETS


def bucket_of(salt: str, unit_id: str) -> int:
    """Place a unit in one of 10,000 buckets. Changing this reshuffles every running experiment."""
    digest = sha256(f"{salt}:{unit_id}".encode()).digest()
    return int.from_bytes(digest[:8], "big") % BUCKETS


def traffic_bucket(experiment_id: str, unit_id: str) -> int:
    return bucket_of(f"traffic:{experiment_id}", unit_id)


def layer_bucket(layer: str, unit_id: str) -> int:
    return bucket_of(f"layer:{layer}", unit_id)
