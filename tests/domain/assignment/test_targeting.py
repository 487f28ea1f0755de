from decimal import Decimal

import pytest

from domain.assignment.explanation import explain
from domain.assignment.targeting import compile_condition
from domain.errors import Invalid
from domain.experiments.conditions import Condition, operand
from domain.json_values import encode
from tests.support.experiments import NOW, outcome, rules_of


def holds(actual, op, value, attribute="a", context=None, ignore_case=False):
    test = compile_condition(Condition(attribute, op, operand(op, value), ignore_case))
    return test(context or {"a": actual})


@pytest.mark.parametrize(
    ("op", "value", "match", "other"),
    [
        ("eq", "staff", "staff", "guest"),
        ("in", ["staff"], "staff", "guest"),
        ("lt", 5, 4, 5),
        ("lte", 5, 5, 6),
        ("gt", 5, 6, 5),
        ("gte", 5, "5", None),
        ("starts_with", "en", "en-GB", "de"),
        ("starts_with", ["fr", "en"], "en-GB", "de-en"),
        ("ends_with", ".edu", "a@b.edu", "a@b.edu.example"),
        ("ends_with", ["2", "3"], "13", 13),
        ("contains", "Pad", "an iPad 2", "an ipad 2"),
        ("contains", ["x", ".*"], "a.*b", "ab"),
        ("version_eq", "2", "2.0", "2.1"),
        ("version_lt", "2", "1.9", "2"),
        ("version_lte", "2", "2", "3"),
        ("version_gt", "2", "2.1", "2"),
        ("version_gte", "2", "2", "1"),
        ("before", "2026-01-05", "2026-01-04", "2026-01-05"),
        ("after", "2026-01-05", "2026-01-06", "2026-01-05"),
    ],
)
def test_a_list_satisfies_a_condition_if_any_element_does(op, value, match, other):
    lists = [match, other, [other, match], [[match]], [other], []]
    assert [holds(each, op, value) for each in lists] == [True, False, True, True, False, False]


@pytest.mark.parametrize(("op", "value"), [("ne", "staff"), ("not_in", ["staff"])])
def test_a_list_is_kept_out_if_any_element_is(op, value):
    lists = [["staff"], ["guest", "staff"], ["guest"], []]
    assert [holds(each, op, value) for each in lists] == [False, False, True, True]


@pytest.mark.parametrize(
    ("one", "other", "equal"),
    [
        (3, "3", True),
        (Decimal("3.0"), "3", True),
        (Decimal("-2.50"), "-2.5", True),
        (Decimal("2.50"), "2.50", True),
        (Decimal("1E+2"), "100", True),
        (10**30 + 1, str(10**30 + 1), True),
        (10**30 + 1, str(10**30), False),
        (7, "007", False),
        (3, "3.0", False),
        (3, " 3", False),
        (100, "1e2", False),
        (100, "1", False),
        ("3", "3.0", False),
        (True, "true", False),
        (True, 1, False),
    ],
)
def test_a_number_equals_its_plain_decimal_form_on_either_side(one, other, equal):
    for actual, value in ((one, other), (other, one)):
        assert (holds(actual, "eq", value), holds(actual, "in", [value])) == (equal, equal)
        assert (holds(actual, "ne", value), holds(actual, "not_in", [value])) == (not equal,) * 2


@pytest.mark.parametrize(
    ("context", "is_pro"),
    [
        ({"org": {"plan": {"name": "pro"}}}, True),
        ({"org": {"plan.name": "pro"}}, True),
        ({"org.plan": {"name": "pro"}}, True),
        ({"org": [{"plan": {"name": "free"}}, {"plan": {"name": "pro"}}]}, True),
        ({"org.plan.name": "free", "org": {"plan": {"name": "pro"}}}, False),
        ({"org": "pro"}, False),
    ],
)
def test_a_dotted_attribute_is_that_key_or_else_what_is_inside(context, is_pro):
    assert holds(None, "eq", "pro", "org.plan.name", context) is is_pro
    assert holds(None, "not_in", ["pro"], "org.plan.name", context) is not is_pro


@pytest.mark.parametrize("attribute", ["unit_id", "targetingKey"])
@pytest.mark.parametrize("fields", [{}, {"status": "completed", "winner": "a"}])
def test_the_units_id_is_an_attribute_unless_the_context_has_its_own(attribute, fields):
    compiled = rules_of(
        targeting=[{"attribute": attribute, "op": "not_in", "value": [42]}], **fields
    )
    assert outcome(compiled, "42") == "not_targeted"
    assert outcome(compiled, "42", {attribute: "other"}) in ("a", "b")


@pytest.mark.parametrize(
    ("actual", "before", "after"),
    [
        ("2026-01-05T00:30:00+01:00", True, False),
        ("2026-01-05T00:00:00Z", False, False),
        ("2026-01-05T00:00:01Z", False, True),
        ("2026-01-04T10:00:00", False, False),
        ("2026-02-30", False, False),
        (20260104, False, False),
    ],
)
def test_times_are_compared_as_instants_and_a_date_is_midnight_utc(actual, before, after):
    assert [holds(actual, op, "2026-01-05") for op in ("before", "after")] == [before, after]


def test_a_time_with_no_offset_is_refused_in_a_condition():
    with pytest.raises(Invalid, match="with an offset"):
        rules_of(targeting=[{"attribute": "a", "op": "after", "value": "2026-01-05T10:00:00"}])


@pytest.mark.parametrize("version", ["1.2 (33)", "1.2.0 build 7", " v1.2+7", "1.2\xa0beta"])
def test_what_follows_a_space_in_a_version_is_a_build(version):
    assert holds(version, "version_eq", "1.2")


@pytest.mark.parametrize("version", ["1.2b3", "1.2.0.rc1", "1.2_beta", "1.2-rc.1 (33)", "1.2-²"])
def test_any_other_suffix_is_a_pre_release(version):
    assert (holds(version, "version_lt", "1.2"), holds(version, "version_gt", "1.1.9")) == (
        True,
        True,
    )


def test_an_explanation_shows_what_it_saw_and_shortens_long_lists():
    targeting = [
        {"attribute": "unit_id", "op": "in", "value": list(range(20_000))},
        {"attribute": "org.plan", "op": "eq", "value": "pro"},
        {"attribute": "odd", "op": "exists"},
    ]
    context = {"org": {"plan": "free"}, "odd": [Decimal("NaN"), "\ud800"]}
    said = explain(rules_of(targeting=targeting), None, "u1", context, NOW, None)
    assert [check.seen for check in said.targeting] == ["u1", "free", [None, None]]
    assert said.targeting[0].value[-2:] == [19, "... and 19,980 more"]
    assert len(encode(said)) < 1000


@pytest.mark.parametrize(
    ("op", "value", "actual"),
    [
        ("eq", "Straße", "STRASSE"),
        ("in", [3, "ΟΔΟΣ"], "οδος"),
        ("starts_with", "EN", "en-GB"),
        ("ends_with", ["x", "@acme.test"], ["a@ACME.test"]),
        ("contains", "ß", "MASSE"),
    ],
)
def test_ignoring_case_folds_both_sides(op, value, actual):
    assert not holds(actual, op, value)
    assert holds(actual, op, value, ignore_case=True)
    assert not any(holds(other, op, value, ignore_case=True) for other in ("é", None, 4, True))


@pytest.mark.parametrize(("op", "value"), [("ne", "Staff"), ("not_in", ["Staff"])])
def test_a_negation_that_ignores_case_keeps_out_every_spelling(op, value):
    seen = ["STAFF", ["guest", "staff"], "guest", None]
    assert [holds(each, op, value, ignore_case=True) for each in seen] == [False, False, True, True]
