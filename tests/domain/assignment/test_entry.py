from collections import Counter
from datetime import timedelta
from decimal import Decimal
from itertools import pairwise
from math import sqrt
from typing import get_args

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.assignment.explanation import explain
from domain.assignment.targeting import compile_condition
from domain.errors import Conflict
from domain.experiments.conditions import Condition, Operator, operand, version_of
from tests.support.experiments import NOW, Catalogue, outcome, rules_of, variants
from tests.support.strategies import json_values

IOS = [{"attribute": "platform", "op": "eq", "value": "ios"}]
ABSENT = object()


@pytest.mark.parametrize(
    ("actual", "op", "value", "holds"),
    [
        ("0.9.0", "version_gte", "0.10.0", False),
        ("1.0.0-rc.1", "version_lt", "1.0.0", True),
        ("v2.3.0+7", "version_eq", "2.3", True),
        (Decimal("2.10"), "version_gt", Decimal("2.9"), True),
        (Decimal("2.1"), "version_eq", Decimal("2.10"), False),
        ("latest", "version_lt", "1", False),
        (ABSENT, "lt", 18, False),
        (None, "lt", 18, False),
        (False, "lt", 18, False),
        ("NaN", "lt", 18, False),
        ("9", "lt", 18, True),
        (18, "lte", "18", True),
        (ABSENT, "not_in", ["NO"], True),
        ("NO", "not_in", ["NO"], False),
        (None, "ne", "a", True),
        (1, "eq", Decimal("1.0"), True),
        (1, "eq", True, False),
        (12, "starts_with", "1", False),
        ("en-GB", "starts_with", "en", True),
        (None, "exists", False, True),
        (0, "exists", True, True),
    ],
)
def test_a_condition(actual, op, value, holds):
    test = compile_condition(Condition("a", op, operand(op, value)))
    assert test({} if actual is ABSENT else {"a": actual}) is holds


def test_versions_follow_semver_precedence():
    ordered = [
        "1-1",
        "1-alpha",
        "1-alpha.1",
        "1-alpha.beta",
        "1-beta.2",
        "1-beta.11",
        "1",
        "1.0.0.1",
        "1.2",
        "1.10",
    ]
    assert all(version_of(low) < version_of(high) for low, high in pairwise(ordered))


@given(st.sampled_from(get_args(Operator)), json_values)
def test_no_context_value_breaks_a_condition(op, actual):
    wanted = ["1"] if op in ("in", "not_in") else True if op == "exists" else "1"
    wanted = "2026-01-05" if op in ("before", "after") else wanted
    assert compile_condition(Condition("a", op, wanted))({"a": actual}) in (True, False)


@pytest.mark.parametrize(
    ("fields", "unit", "expected", "rule"),
    [
        ({}, "user-123", "b", "bucket"),
        (
            {"unit_type": "household", "overrides": {"qa": "a"}},
            "qa",
            "unit_type_mismatch",
            "unit_type",
        ),
        ({"status": "draft", "overrides": {"qa": "a"}, "targeting": IOS}, "qa", "a", "override"),
        ({"status": "paused", "overrides": {"qa": "a"}}, "qa", "not_active", "serving"),
        ({"status": "completed", "winner": "b", "overrides": {"qa": "a"}}, "qa", "a", "override"),
        ({"status": "completed", "winner": "a", "traffic": 0}, "user-123", "a", "winner"),
        (
            {"status": "completed", "winner": "a", "targeting": IOS},
            "u",
            "not_targeted",
            "targeting",
        ),
        ({"status": "completed"}, "u", "not_active", "serving"),
        ({"start_at": "2027-01-01T00:00:00Z"}, "u", "not_active", "serving"),
        ({"targeting": IOS, "traffic": 0}, "u", "not_targeted", "targeting"),
        (
            {"layer": {"name": "assistant", "range": [0, 0.709]}, "traffic": 0},
            "user-123",
            "not_in_layer",
            "layer",
        ),
        ({"layer": {"name": "assistant", "range": [0.709, 1]}}, "user-123", "b", "bucket"),
        ({"traffic": 0.6226}, "user-123", "not_in_traffic", "traffic"),
        ({"traffic": 0.6227}, "user-123", "b", "bucket"),
    ],
)
def test_the_rules_decide_in_order_and_say_which_did(fields, unit, expected, rule):
    rules = rules_of(**fields)
    said = explain(rules, "user", unit, {}, NOW, None)
    assert outcome(rules, unit) == (said.variant_name or said.reason) == expected
    assert said.rule == rule


def test_a_schedule_includes_its_start_and_not_its_end():
    rules = rules_of(start_at="2026-01-05T10:00:00Z", end_at="2026-01-05T11:00:00Z")
    assert [rules.is_running(NOW + timedelta(minutes=m)) for m in (-1, 0, 59, 60)] == [
        False,
        True,
        True,
        False,
    ]


def test_a_ramp_of_10_percent_lets_in_a_tenth_split_evenly():
    rules = rules_of(traffic=0.1)
    counts = Counter(
        type(d) if hasattr(d := rules.admit(str(n), {}), "reason") else d.served.variant_name
        for n in range(100_000)
    )
    assert (counts["a"], counts["b"]) == pytest.approx((5000, 5000), abs=210)


@settings(max_examples=12)
@given(st.uuids(), st.integers(5, 100), st.integers(1, 9))
def test_arms_stay_balanced_at_any_traffic(experiment_id, percent, tenths):
    share = tenths / 10
    rules = rules_of(
        id=str(experiment_id), traffic=percent / 100, variants=variants(share, (10 - tenths) / 10)
    )
    counts = Counter(outcome(rules, str(n)) for n in range(2000))
    inside = counts["a"] + counts["b"]
    assert abs(counts["a"] - inside * share) < 4.5 * sqrt(inside * share * (1 - share))


@settings(max_examples=25)
@given(
    st.lists(
        st.lists(st.integers(0, 20), min_size=2, max_size=2, unique=True), min_size=2, max_size=5
    )
)
def test_no_unit_is_in_two_experiments_of_one_layer(ranges):
    catalogue = Catalogue()
    for number, ends in enumerate(ranges):
        try:
            catalogue.create(
                f"x{number}", layer={"name": "l", "range": [end / 20 for end in sorted(ends)]}
            )
        except Conflict:
            continue
    running = [catalogue.rules(experiment.name) for experiment in catalogue.stored.values()]
    entered = [sum(outcome(rules, f"u{n}") in "ab" for rules in running) for n in range(150)]
    assert max(entered) == 1


@pytest.mark.parametrize(
    ("configs", "served"),
    [
        ((None, {}), b'"b"'),
        (({"value": False}, {"value": True}), b"true"),
        (({"value": 0.5}, {"value": 1}), b"1.0"),
        (({"value": 1}, {"value": 2, "more": 3}), b'{"value":2,"more":3}'),
        ((None, {"value": 2}), b'{"value":2}'),
    ],
)
def test_a_flags_value_is_a_name_a_bare_value_or_a_config(configs, served):
    arms = [v | {"config": config} for v, config in zip(variants(0.5, 0.5), configs, strict=True)]
    assert bytes(rules_of(config_format="plain", variants=arms).arms[1].flag_value) == served


def test_the_kind_of_a_flags_value_is_settled_on_leaving_draft():
    catalogue = Catalogue().create(config_format="plain")
    catalogue.patch(variants=variants(0.5, 0.5, config={"value": 1}))
    assert bytes(catalogue.rules().arms[0].flag_value) == b'"a"'
