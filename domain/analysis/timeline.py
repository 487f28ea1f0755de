"""Until when an experiment's exposures and events count."""

from datetime import UTC, datetime, timedelta

from msgspec import Struct

from domain.experiments.analysis import Analysis
from domain.experiments.audit_summary import AuditSummary
from domain.experiments.experiment import Experiment

_END_OF_TIME = datetime.max.replace(tzinfo=UTC)


class Timeline(Struct, frozen=True):
    """An analysis made now counts exposures until `exposures_until`, and events until `as_of`.

    No later analysis will count an event after `stops_at`. None means that no end is set.
    `is_final` means that this is the one fixed-horizon look: `decide_at` is reached, or `one_look`
    is set. `is_over` means that no more data will count, whether or not a look was planned.
    """

    exposures_until: datetime
    as_of: datetime
    stops_at: datetime | None
    is_final: bool
    is_over: bool

    @property
    def is_closed(self) -> bool:
        """Whether no more units can enter, although their events may still count."""
        return self.is_over or self.exposures_until < self.as_of


def timeline_of(
    experiment: Experiment, analysis: Analysis, audit: AuditSummary, now: datetime
) -> Timeline:
    end, decide_at = experiment.ended_at, analysis.plan.decide_at if analysis.plan else None
    last_event_at = follow_up_end(experiment, audit.winner_served_at)
    stops_at = min(filter(None, (last_event_at, decide_at)), default=None)
    as_of = min(now, stops_at or now)
    is_in_follow_up = last_event_at != end and as_of != stops_at
    is_completed = experiment.definition.status == "completed"
    return Timeline(
        exposures_until=min(as_of, end or as_of),
        as_of=as_of,
        stops_at=stops_at,
        is_final=as_of == decide_at or analysis.one_look,
        is_over=as_of == stops_at or analysis.one_look or (is_completed and not is_in_follow_up),
    )


def follow_up_end(
    experiment: Experiment, winner_served_at: datetime | None = None
) -> datetime | None:
    """When events stop counting. A winner ends the follow-up, since every unit then gets it.

    Where the audit log does not say when that was, the last edit stands for it."""
    definition, end = experiment.definition, experiment.ended_at
    if not (end and definition.analysis):
        return end
    if definition.winner and not winner_served_at:
        winner_served_at = experiment.updated_at
    last = end + min(timedelta(definition.analysis.follow_up_days), _END_OF_TIME - end)
    return max(end, min(last, winner_served_at or last))
