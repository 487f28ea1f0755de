"""What a definition with a roll-out must have."""

import pytest

from domain.experiments.reader import read_definition
from tests.support.experiments import as_sent, document, variants

GUARDED = {"guardrails": [{"metric": "crashed"}]}
PLAN = {"units": 100, "decide_at": "2030-01-01T00:00:00Z"}


def read(**fields):
    rollout = {"rollout": {"steps": [0.1, 1]}, "analysis": GUARDED, "variants": variants(0.5, 0.5)}
    return read_definition(as_sent(document("x", **rollout | fields)))


def test_a_rollout_needs_no_primary_and_by_default_holds_for_a_day_and_does_not_finish():
    definition, faults = read()
    assert (faults, definition.analysis.primary) == ([], None)
    assert (definition.rollout.hold_hours, definition.rollout.finish) == (24, False)


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({"rollout": None}, "analysis.primary"),
        ({"rollout": True}, "rollout"),
        ({"rollout": {}}, "rollout.steps"),
        ({"rollout": {"steps": []}}, "rollout.steps"),
        ({"rollout": {"steps": [0, 1]}}, "rollout.steps[0]"),
        ({"rollout": {"steps": [0.5, 0.5]}}, "rollout.steps[1]"),
        ({"rollout": {"steps": [0.5, 0.1, 1]}}, "rollout.steps[1]"),
        ({"rollout": {"steps": [0.1, 50]}}, "rollout.steps[1]"),
        ({"rollout": {"steps": [None]}}, "rollout.steps[0]"),
        ({"rollout": {"steps": [1], "hold_hours": -1}}, "rollout.hold_hours"),
        ({"rollout": {"steps": [1], "finish": "yes"}}, "rollout.finish"),
        ({"rollout": {"steps": [1], "hold": 1}}, "rollout.hold"),
        ({"analysis": None}, "analysis.guardrails"),
        ({"analysis": {"primary": "bought"}}, "analysis.guardrails"),
        ({"analysis": GUARDED | {"plan": PLAN}}, "analysis.plan"),
        ({"analysis": GUARDED | {"one_look": True}}, "analysis.one_look"),
        ({"variants": variants(1)}, "variants"),
        ({"variants": variants(0.5, 0.25, 0.25)}, "variants"),
        ({"variants": variants(0, 1)}, "variants[0].allocation"),
    ],
)
def test_a_fault_names_its_field(fields, field):
    assert [fault.field for fault in read(**fields)[1]] == [field]
