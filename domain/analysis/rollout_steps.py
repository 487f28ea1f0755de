"""Which step a roll-out is at, and how much of its hold is left."""

from datetime import datetime, timedelta
from decimal import Decimal

from msgspec import Struct

from domain.experiments.audit_summary import AuditSummary
from domain.experiments.experiment import Experiment
from domain.experiments.rollout import Rollout


class Step(Struct, frozen=True):
    """`number` counts from 1. `next_traffic` is None at the last step. `since` is None until the
    roll-out starts. `is_held` means that it has served at this traffic for `hold_hours`, and
    `hold_ends_at` is set while it is serving that time."""

    number: int
    traffic: Decimal
    next_traffic: Decimal | None
    since: datetime | None
    is_held: bool
    hold_ends_at: datetime | None


def next_traffic(rollout: Rollout, traffic: Decimal) -> Decimal | None:
    """Give the first step above this traffic, which a person may have set between two steps."""
    return next((step for step in rollout.steps if step > traffic), None)


def step_of(experiment: Experiment, rollout: Rollout, audit: AuditSummary, now: datetime) -> Step:
    """Only the time in which the experiment served its variants counts towards the hold."""
    traffic, status = experiment.definition.traffic, experiment.definition.status
    number = max(1, sum(step <= traffic for step in rollout.steps))
    following = next_traffic(rollout, traffic)
    started_at, until = experiment.started_at, min(now, experiment.ended_at or now)
    if not started_at or started_at > until or experiment.ran_elsewhere:
        return Step(number, traffic, following, None, False, None)

    since = max(started_at, audit.step_began_at or started_at)
    pauses = (min(end or until, until) - max(begin, since) for begin, end in audit.pauses)
    paused = sum((max(pause, timedelta()) for pause in pauses), timedelta())
    left = timedelta(hours=rollout.hold_hours) - (until - since - paused)
    is_held = left <= timedelta()
    is_holding = status == "active" and until == now and not is_held
    return Step(number, traffic, following, since, is_held, now + left if is_holding else None)
