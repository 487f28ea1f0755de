"""What the audit log tells of an experiment that its definition no longer does."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from msgspec import Struct

from domain.experiments.experiment import AuditEntry, Experiment


class Past(Struct, frozen=True):
    """A pause with no end is still going on. `paused_by` has the actor of each pause."""

    overridden: frozenset[str] = frozenset()
    pauses: tuple[tuple[datetime, datetime | None], ...] = ()
    paused_by: tuple[str, ...] = ()
    analysis_changed_at: datetime | None = None

    def paused_seconds(self, experiment: Experiment, now: datetime) -> int:
        """Only while it would otherwise have been running."""
        first, last = experiment.definition.start_at, min(now, experiment.ended_at or now)
        spans = (min(end or last, last) - max(begin, first or begin) for begin, end in self.pauses)
        # Rounded up, so that a short pause is not taken for none.
        return -(
            -sum((max(span, timedelta()) for span in spans), timedelta()) // timedelta(seconds=1)
        )


def past_of(audit: Iterable[AuditEntry]) -> Past:
    overridden: set[str] = set()
    pauses: list[tuple[datetime, datetime | None]] = []
    paused_by, analysis_changed_at = [], None
    for entry in audit:
        for change in entry.changes:
            if change.field == "overrides":
                overridden.update(change.before or (), change.after or ())
            elif change.field == "analysis":
                analysis_changed_at = entry.at
            elif change.field == "status":
                if pauses and pauses[-1][1] is None:
                    pauses[-1] = pauses[-1][0], entry.at
                if change.after == "paused":
                    pauses.append((entry.at, None))
                    paused_by.append(entry.actor)
    return Past(frozenset(overridden), tuple(pauses), tuple(paused_by), analysis_changed_at)
