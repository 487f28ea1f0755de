"""What a roll-out waits for, when it says ship, and the edit that moves it on."""

from collections.abc import Sequence
from datetime import datetime
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from domain.analysis.decision import (
    blocking_checks,
    change_in_words,
    effect_of,
    invalid_or_stop,
    lack_of_events,
)
from domain.analysis.findings import Decision, FailedCheck, Findings, MetricFinding
from domain.analysis.rollout_steps import Step, next_traffic
from domain.analysis.wording import listed, when
from domain.experiments.experiment import Definition, Experiment

TREATMENT = 1

# A roll-out is in the first of these states that applies.
RolloutState = Literal[
    # It is completed or past its end, so no unit can enter.
    "ended",
    # It is a draft or before its start, so its first hold has not begun.
    "not_started",
    # Nobody gets the treatment, so the time does not count towards the hold.
    "paused",
    # The data show harm or cannot be trusted, so more units must not be put at risk.
    "blocked",
    # Some harm takes time to show, so even a step that looks safe is held.
    "holding",
    # Harm that has not shown is not yet ruled out, so it waits for more units.
    "needs_data",
    # The next step is proven safe, so a worker will raise the traffic.
    "ready",
    # The last step is proven safe, so a worker or a person can ship the treatment.
    "done",
]


class RolloutProgress(Struct, frozen=True):
    """Where a roll-out stands. `step` counts from 1, and `since` is when that step began.

    `waiting_for` completes the sentence "It is waiting for ...". It is None once it has ended."""

    step: int
    traffic: float
    since: datetime | None
    waiting_for: str | None
    state: RolloutState


class Move(Struct, frozen=True):
    """The fields that a roll-out changes in one edit, and the reason for the audit log."""

    fields: dict[str, object]
    why: str


def decide_rollout(
    metrics: Sequence[MetricFinding],
    checks: Sequence[FailedCheck],
    step: Step,
    *,
    is_over: bool,
    is_split_invalid: bool,
) -> Decision:
    """Decide as for any experiment, but ship what is safe at the last step, even with no gain."""
    ruled_out = invalid_or_stop(metrics, TREATMENT, is_split_invalid=is_split_invalid)
    if ruled_out:
        return ruled_out
    name, obstacles = metrics[0].variants[TREATMENT].name, []
    if step.next_traffic or not step.is_held:
        obstacles.append(
            "the roll-out ended before its last step was done"
            if is_over
            else "the roll-out has not yet done its last step"
        )
    unknown = "was not shown" if is_over else "is not yet known"
    obstacles += [
        lack_of_events(each, TREATMENT, checks) or f"{each.name} {unknown} to be within its margin"
        for each in _unproven(metrics, None)
    ]
    obstacles += [f"the check {check} holds it back" for check in blocking_checks(checks, name)]
    if obstacles:
        return Decision(name, "inconclusive" if is_over else "continue", listed(obstacles))
    names = [each.name for each in _guardrails(metrics)]
    margins = "is within its margin" if len(names) == 1 else "are within their margins"
    why = f"the roll-out has done its last step, and {listed(names)} {margins}"
    return Decision(name, "ship", why)


def progress_of(
    experiment: Experiment, step: Step, findings: Findings, now: datetime
) -> RolloutProgress:
    state, waiting_for = _state(experiment, step, findings, now)
    return RolloutProgress(step.number, float(step.traffic), step.since, waiting_for, state)


def move_of(definition: Definition, progress: RolloutProgress, findings: Findings) -> Move | None:
    """Give the edit that the results of this very definition call for, if there is one."""
    rollout = definition.rollout
    following = rollout and next_traffic(rollout, definition.traffic)
    if following and progress.state == "ready":
        proven = [
            f"any harm to {each.name} is under {_percent(_allowed_harm(each, following))}"
            for each in _guardrails(findings.metrics)
        ]
        why = (
            f"the hold at {_percent(definition.traffic)} of traffic is over, and {listed(proven)}, "
            f"which is safe at {_percent(following)}"
        )
        return Move({"traffic": following}, why)
    if rollout and rollout.finish and progress.state == "done":
        [decision] = findings.decisions
        return Move({"status": "completed", "winner": decision.variant}, decision.why)
    return None


def _state(
    experiment: Experiment, step: Step, findings: Findings, now: datetime
) -> tuple[RolloutState, str | None]:
    definition, end = experiment.definition, experiment.ended_at
    if definition.status == "completed" or (end and end <= now):
        return "ended", None
    if definition.status == "draft":
        return "not_started", "a person to launch it"
    if not step.since:
        return "not_started", f"its start, at {when(experiment.started_at or now)}"
    if definition.status == "paused":
        return "paused", "a person to resume it"
    block = _block(findings)
    if block:
        return "blocked", block
    if not step.is_held:
        return "holding", f"the hold to end, at {when(step.hold_ends_at or now)}"
    unproven = _unproven(findings.metrics, step.next_traffic)
    if unproven:
        needs = [_need(each, step.next_traffic, findings.checks) for each in unproven]
        return "needs_data", f"enough data to show that {listed(needs)}"
    if step.next_traffic:
        return "ready", f"a worker to raise the traffic to {_percent(step.next_traffic)}"
    who = "a worker" if definition.rollout and definition.rollout.finish else "a person"
    return "done", f"{who} to ship {definition.variants[TREATMENT].name}"


def _block(findings: Findings) -> str | None:
    decision = findings.decisions[0]
    if decision.decision in ("invalid", "stop"):
        return f"a person to look into it, because {decision.why}"
    # A rare event can show harm before its metric has enough data for a verdict.
    harmed = [each for each in findings.metrics if effect_of(each, TREATMENT).shows_harm]
    if harmed:
        return f"a person to look into it, because {change_in_words(harmed[0], TREATMENT)}"
    checks = blocking_checks(findings.checks, decision.variant)
    return f"the check{'s' * (len(checks) > 1)} {listed(checks)} to pass" if checks else None


def _guardrails(metrics: Sequence[MetricFinding]) -> list[MetricFinding]:
    return [each for each in metrics if each.role == "guardrail"]


def _allowed_harm(guardrail: MetricFinding, traffic: Decimal | None) -> float:
    """Harm of this size to a share `traffic` of all units is at most the margin to them all."""
    return (guardrail.margin or 0) / float(traffic or 1)


def _unproven(metrics: Sequence[MetricFinding], traffic: Decimal | None) -> list[MetricFinding]:
    """List the guardrails that are not known to be safe at this traffic, or else for everyone."""

    def is_safe(guardrail: MetricFinding) -> bool:
        effect = effect_of(guardrail, TREATMENT)
        if effect.within_margin or traffic is None or effect.harm_bound is None:
            return bool(effect.within_margin)
        return effect.harm_bound < _allowed_harm(guardrail, traffic)

    return [each for each in _guardrails(metrics) if not is_safe(each)]


def _need(guardrail: MetricFinding, traffic: Decimal | None, checks: Sequence[FailedCheck]) -> str:
    need = f"any harm to {guardrail.name} is under {_percent(_allowed_harm(guardrail, traffic))}"
    bound = effect_of(guardrail, TREATMENT).harm_bound
    so_far = lack_of_events(guardrail, TREATMENT, checks)
    if not so_far and bound is not None:
        so_far = f"it may still be {_percent(bound)}"
    return f"{need} ({so_far})" if so_far else need


def _percent(share: float | Decimal) -> str:
    percent = float(share) * 100
    return f"{percent:,.0f}%" if percent >= 100 else f"{percent:.3g}%"
