import json
from decimal import Decimal
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.assignment.bucketing import bucket_of, layer_bucket, traffic_bucket
from domain.experiments.allocations import BUCKETS, bucket_counts
from tests.support.experiments import rules_of, variants

VECTORS = json.loads(Path(__file__).with_name("buckets.json").read_text("utf-8"))


def test_buckets_match_the_published_vectors():
    for v in VECTORS:
        assert bucket_of(v["experiment_id"], v["unit_id"]) == v["bucket"]
        assert traffic_bucket(v["experiment_id"], v["unit_id"]) == v["traffic_bucket"]
        assert layer_bucket(v["layer"], v["unit_id"]) == v["layer_bucket"]
    assert len(VECTORS) == 12


def test_bucket_5699_is_the_first_variants_at_57_percent():
    rules = rules_of(variants=variants(0.57, 0.43))
    assert [rules.owner_of(bucket).served.variant_name for bucket in (5699, 5700)] == ["a", "b"]


def test_no_allocation_loses_a_bucket_to_rounding():
    for n in range(1, BUCKETS):
        assert bucket_counts([Decimal(n) / BUCKETS, 1 - Decimal(n) / BUCKETS])[0] == n


@pytest.mark.parametrize(
    ("allocations", "counts"),
    [
        ((0.3334, 0.3333, 0.3333), [3334, 3333, 3333]),
        ((0.333, 0.333, 0.333), [3330, 3330, 3340]),
        ((0.5, 0.499, 0), [5000, 5000, 0]),
        ((0, 0.5005, 0.5005), [0, 5005, 4995]),
        ((0.5005, 0.5, 0.0001), [5005, 4995, 0]),
    ],
)
def test_the_last_variant_with_a_share_absorbs_the_difference(allocations, counts):
    rules = rules_of(variants=variants(*allocations))
    owners = [rules.owner_of(bucket).served.variant_name for bucket in range(BUCKETS)]
    assert [owners.count(name) for name in "abc"] == counts


@given(st.lists(st.integers(0, 10**6), min_size=1, max_size=8).filter(any))
def test_every_bucket_has_one_owner(weights):
    counts = bucket_counts([Decimal(weight) / sum(weights) for weight in weights])
    assert sum(counts) == BUCKETS
    assert all(
        count >= 0 and (weight or not count) for weight, count in zip(weights, counts, strict=True)
    )
