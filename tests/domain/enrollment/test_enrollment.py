from datetime import timedelta

import pytest

from domain.enrollment import states as machine
from domain.enrollment.backfill import LoadRequest, is_covered, request_for
from domain.enrollment.states import STATES, Enrollment
from tests.support.experiments import NOW

HOUR = timedelta(hours=1)
LATER = NOW + HOUR
STEPS = {
    "queued": (lambda e: machine.queued(e, "r", LATER), {"pending": "queued"}),
    "ready": (
        lambda e: machine.ready(e, NOW, LATER),
        dict.fromkeys(("pending", "queued", "failed"), "ready"),
    ),
    "failed": (
        lambda e: machine.setback(e, "r", "why", True, LATER),
        {"pending": "failed", "queued": "failed"},
    ),
    "retried": (lambda e: machine.retried(e, "new", LATER), {"failed": "pending"}),
    "revoked": (lambda e: machine.revoked(e, LATER), dict.fromkeys(STATES, "revoked")),
    "restored": (lambda e: machine.restored(e, "new", LATER), {"revoked": "pending"}),
}


def in_state(state):
    return Enrollment("u1", state, "r", NOW, NOW, NOW)


@pytest.mark.parametrize("name", STEPS)
def test_a_step_applies_only_to_its_own_states(name):
    step, moves = STEPS[name]
    assert {s: step(in_state(s)).state for s in STATES} == {s: moves.get(s, s) for s in STATES}


def test_only_a_claim_that_nobody_relied_on_can_be_rolled_back():
    claim = machine.claimed("u1", "r", NOW)
    others = [
        machine.promised(claim),
        machine.taken_over(claim, LATER),
        machine.queued(claim, "r", LATER),
    ]
    others += [
        machine.retried(in_state("failed"), "new", LATER),
        machine.adopted("u1", "r", NOW, False, NOW),
    ]
    assert machine.can_roll_back(claim)
    assert not any(map(machine.can_roll_back, others))


def test_work_from_before_a_restore_changes_nothing_after_it():
    restored = machine.restored(in_state("revoked"), "new", LATER)
    assert {STEPS[name][0](restored) for name in ("queued", "ready", "failed")} == {restored}


@pytest.mark.parametrize(
    ("options", "opened", "lag", "covered"),
    [
        ({}, None, 0, True),
        ({}, NOW - HOUR, 0, True),
        ({}, LATER, 0, False),
        ({}, NOW - HOUR, 2, False),
        ({"force": True}, None, 0, False),
        ({"lookback_days": 30}, None, 0, True),
        ({"lookback_days": 366}, None, 0, False),
    ],
)
def test_when_an_earlier_load_is_enough(options, opened, lag, covered):
    enrollment = opened and Enrollment("u1", "queued", "r", opened, opened, opened)
    assert is_covered(LoadRequest("u1", "r", "", **options), NOW, enrollment, lag * HOUR) is covered


def test_a_load_that_began_while_the_claim_was_being_committed_is_not_enough():
    claim = machine.claimed("u1", "r", NOW)
    for enrollment in (claim, machine.queued(claim, "r", LATER)):
        assert not is_covered(request_for(claim), NOW + HOUR / 2, enrollment, timedelta(0))
