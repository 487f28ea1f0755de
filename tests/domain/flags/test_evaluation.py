from hashlib import sha256

from domain.flags.evaluation import CompiledFlag
from domain.flags.flag import StoredFlag
from domain.flags.reader import read_flag
from tests.support.experiments import NOW

UNITS = [f"u{number}" for number in range(2000)]


def variants(*rules, **context):
    written = {"name": "f", "default": False, "rules": [rule | {"value": True} for rule in rules]}
    definition, faults = read_flag(written)
    assert faults == []
    flag = CompiledFlag(StoredFlag(definition, "boolean", 1, NOW, NOW))
    return [flag.evaluate(unit, context).variant for unit in UNITS]


def bucket(unit):
    return int(sha256(f"flag:f:{unit}".encode()).hexdigest()[:16], 16) % 10_000


def test_the_first_share_that_holds_the_units_bucket_decides():
    expected = [
        "rule_1" if each < 1000 else "rule_2" if each < 5700 else "default"
        for each in map(bucket, UNITS)
    ]
    assert variants({"share": 0.1}, {"share": 0.57}) == expected
    assert set(variants({"share": 0}, {"share": 1})) == {"rule_2"}


def test_a_rule_needs_its_share_and_all_of_its_targeting():
    targeting = [
        {"attribute": "os", "op": "eq", "value": "ios"},
        {"attribute": "unit_id", "op": "starts_with", "value": "u1"},
    ]
    rule = {"targeting": targeting, "share": 0.5}
    expected = [unit.startswith("u1") and bucket(unit) < 5000 for unit in UNITS]
    assert [each == "rule_1" for each in variants(rule, os="ios")] == expected
    assert set(variants(rule, os="android")) == {"default"}
