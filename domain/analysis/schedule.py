"""Which experiment the workers analyse next, and whether its findings pause it."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta

from domain.analysis.decision import change_in_words, effect_of
from domain.analysis.findings import Findings
from domain.analysis.guardrails import ACTOR_PREFIX
from domain.experiments.experiment import Experiment
from domain.experiments.past import Past

# One that a guardrail may pause counts as having waited so many times as long. So it goes first,
# and yet no other waits for ever.
GUARDED_URGENCY = 20


def most_overdue(
    experiments: Iterable[Experiment],
    tries: Mapping[str, datetime],
    now: datetime,
    interval: timedelta,
) -> Experiment | None:
    """Of those that are running, or that have not been analysed since they were completed.

    One that was completed before any worker had seen it comes only when no other is due.
    """
    due = []
    for experiment in experiments:
        tried, status = tries.get(experiment.id), experiment.definition.status
        is_owed = status == "completed" and (tried is None or tried < experiment.updated_at)
        waited = now - (tried or experiment.created_at)
        if (status in ("active", "paused") or is_owed) and waited >= interval:
            urgency = GUARDED_URGENCY if _pausing_guardrails(experiment, now) else 1
            due.append((waited * (0 if is_owed and tried is None else urgency), experiment))
    return max(due, key=lambda each: each[0])[1] if due else None


def harm_in(
    findings: Findings, experiment: Experiment, past: Past, now: datetime
) -> tuple[str, str] | None:
    """The actor that pauses it, and why. A guardrail that a person has overruled stays quiet."""
    pausing = _pausing_guardrails(experiment, now)
    for metric in findings.metrics:
        if metric.name in pausing and (actor := ACTOR_PREFIX + metric.name) not in past.paused_by:
            for index, variant in enumerate(metric.variants):
                if effect_of(metric, index).shows_harm:
                    control = metric.variants[0].name
                    change = change_in_words(metric, index)
                    return actor, f"{change} in {variant.name} than in {control}"
    return None


def _pausing_guardrails(experiment: Experiment, now: datetime) -> set[str]:
    analysis, end = experiment.definition.analysis, experiment.ended_at
    if not analysis or experiment.definition.status != "active" or (end and end <= now):
        return set()
    return {guardrail.metric for guardrail in analysis.guardrails if guardrail.pause}
