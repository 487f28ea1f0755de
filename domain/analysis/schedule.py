"""Which experiment the workers analyse next, and whether its findings may change it."""

from collections.abc import Iterable, Mapping
from datetime import datetime, timedelta

from domain.analysis.decision import change_in_words, effect_of
from domain.analysis.findings import Findings
from domain.analysis.guardrails import ACTOR_PREFIX
from domain.analysis.timeline import follow_up_end
from domain.experiments.audit_summary import AuditSummary
from domain.experiments.experiment import Experiment
from domain.measurement.library import Library, reached_from
from domain.measurement.metric import StoredMetric

# One that a guardrail may pause counts as having waited so many times as long. So it goes first,
# and yet no other waits for ever.
GUARDED_URGENCY = 20
# A running experiment is analysed this often even if no change is known. That takes in what another
# tool has written, and renews the figures that move with the clock, such as the days that are left.
LONGEST_IDLE = timedelta(hours=1)
# Another process dates a change by its own clock, which may be behind ours.
CLOCK_MARGIN = timedelta(seconds=2)
# Harm may have shown since an older analysis began, so that one moves no roll-out.
OLDEST_TO_ACT_ON = timedelta(minutes=15)


def most_overdue(
    experiments: Iterable[Experiment],
    tries: Mapping[str, datetime],
    changes: Mapping[str, datetime],
    now: datetime,
    interval: timedelta,
) -> Experiment | None:
    """Choose the experiment to analyse next, of those that have changed since their last analysis.

    `tries` say when a worker last began to analyse each, and `changes` when each last changed.
    """
    due = []
    for experiment in experiments:
        tried, status = tries.get(experiment.id), experiment.definition.status
        waited = now - (tried or experiment.created_at)
        if waited < interval or status == "draft":
            continue
        if tried and not is_outdated(experiment, tried, changes.get(experiment.id), now):
            continue
        if status != "completed":
            urgency = GUARDED_URGENCY if _pausing_guardrails(experiment, now) else 1
            due.append((waited * urgency, experiment))
        elif tried is None:  # No worker has seen it run, so it comes only when no other is due.
            due.append((timedelta(), experiment))
        elif tried < experiment.updated_at or is_running(experiment, tried):
            due.append((waited, experiment))
        else:  # However long ago its data changed, running ones go first.
            due.append((interval, experiment))
    return max(due, key=lambda each: each[0])[1] if due else None


def is_outdated(
    experiment: Experiment, computed_at: datetime, changed_at: datetime | None, now: datetime
) -> bool:
    """Whether what was computed then should be computed again."""
    last_change = max(experiment.updated_at, changed_at or experiment.updated_at)
    if computed_at - CLOCK_MARGIN < last_change:
        return True
    return is_running(experiment, computed_at) and now - computed_at >= LONGEST_IDLE


def is_running(experiment: Experiment, at: datetime) -> bool:
    """Whether it is active or paused, or else was still in its follow-up at that time."""
    status = experiment.definition.status
    if status == "completed":
        return at < (follow_up_end(experiment) or at)
    return status != "draft"


def metrics_read_by(experiment: Experiment, library: Library) -> set[str]:
    """Name its declared metrics, and those that they are made of."""
    analysis = experiment.definition.analysis
    named = [name for name, _, _ in analysis.metrics()] if analysis else []
    return {each for name in named for each in reached_from(name, library)}


def is_affected_by_records(experiment: Experiment, earliest: datetime) -> bool:
    """Whether something of that date can still count, although the experiment may have ended."""
    end = follow_up_end(experiment)
    return end is None or earliest <= end


def is_affected_by_events(
    experiment: Experiment, library: Library, earliest: Mapping[str, datetime]
) -> bool:
    """The same for tracked events, given the earliest time of each name."""
    events = {e for name in metrics_read_by(experiment, library) for e in library[name].events}
    return any(is_affected_by_records(experiment, earliest[e]) for e in events if e in earliest)


def may_act_on(
    experiment: Experiment,
    metrics: Mapping[str, StoredMetric],
    computed_at: datetime,
    now: datetime,
) -> bool:
    """Whether an analysis is recent, is of today's metrics, and the experiment has not ended."""
    library, end = {name: each.definition for name, each in metrics.items()}, experiment.ended_at
    if now - computed_at > OLDEST_TO_ACT_ON or (end and end <= now):
        return False
    edits = (metrics[name].updated_at for name in metrics_read_by(experiment, library))
    return all(edited_at <= computed_at - CLOCK_MARGIN for edited_at in edits)


def harm_in(
    findings: Findings, experiment: Experiment, audit: AuditSummary, now: datetime
) -> tuple[str, str] | None:
    """The actor that pauses it, and why. A guardrail that a person has overruled stays quiet."""
    pausing, overruled = _pausing_guardrails(experiment, now), audit.paused_by_since_ramp()
    for metric in findings.metrics:
        if metric.name in pausing and (actor := ACTOR_PREFIX + metric.name) not in overruled:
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
    return {
        each.metric for each in analysis.guardrails if each.pause or experiment.definition.rollout
    }
