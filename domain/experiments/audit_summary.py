"""What the audit log tells of an experiment that its definition no longer does."""

from collections.abc import Iterable, Iterator
from datetime import datetime, timedelta

from msgspec import Struct

from domain import values
from domain.experiments.configs import is_config
from domain.experiments.experiment import AuditEntry, Difference, Experiment
from domain.json_values import canonical

# The reason that the audit log gives when an erasure takes an id out of a definition.
ERASURE_REASON = "a user was erased"


class AuditSummary(Struct, frozen=True):
    """A pause with no end is still going on. `paused_by` has the actor of each pause.

    `edits` has the time and the field of each edit that can change the results, but for those
    made before the `start_at` that was then in force.

    `step_began_at` is the last edit that began a roll-out's hold anew, and `ramped_at` is when the
    traffic of an active roll-out last rose."""

    overridden: frozenset[str] = frozenset()
    pauses: tuple[tuple[datetime, datetime | None], ...] = ()
    paused_by: tuple[str, ...] = ()
    edits: tuple[tuple[datetime, str], ...] = ()
    winner_served_at: datetime | None = None
    step_began_at: datetime | None = None
    ramped_at: datetime | None = None

    def paused_by_since_ramp(self) -> set[str]:
        """Name who has paused it, but not before a roll-out last put more units at risk."""
        pauses = zip(self.pauses, self.paused_by, strict=True)
        return {actor for (begin, _), actor in pauses if begin >= (self.ramped_at or begin)}

    def paused_seconds(self, experiment: Experiment, now: datetime) -> int:
        """Only while it would otherwise have been running."""
        first, last = experiment.definition.start_at, min(now, experiment.ended_at or now)
        spans = (min(end or last, last) - max(begin, first or begin) for begin, end in self.pauses)
        # Rounded up, so that a short pause is not taken for none.
        return -(
            -sum((max(span, timedelta()) for span in spans), timedelta()) // timedelta(seconds=1)
        )


def summarize_audit(audit: Iterable[AuditEntry]) -> AuditSummary:
    overridden: set[str] = set()
    pauses: list[tuple[datetime, datetime | None]] = []
    paused_by: list[str] = []
    edits: list[tuple[datetime, str]] = []
    start_at = winner_served_at = step_began_at = ramped_at = None
    is_rollout = False
    for entry in audit:
        is_paused = bool(pauses) and pauses[-1][1] is None
        if any(_begins_a_step(change, entry.at) for change in entry.changes):
            step_began_at = entry.at
        if is_rollout and not is_paused and any(map(_raises_traffic, entry.changes)):
            ramped_at = entry.at
        if start_at is None or entry.at > start_at:
            edits += [(entry.at, field) for field in _fields_that_change_results(entry)]
        for change in entry.changes:
            if change.field == "overrides":
                overridden.update(change.before or (), change.after or ())
            elif change.field == "start_at":
                start_at = change.after and values.instant(change.after)
            elif change.field == "rollout":
                is_rollout = bool(change.after)
            elif change.field == "winner" and change.after:
                winner_served_at = winner_served_at or entry.at
            elif change.field == "status":
                if is_paused:
                    pauses[-1] = pauses[-1][0], entry.at
                if change.after == "paused":
                    pauses.append((entry.at, None))
                    paused_by.append(entry.actor)
    return AuditSummary(
        frozenset(overridden),
        tuple(pauses),
        tuple(paused_by),
        tuple(edits),
        winner_served_at,
        step_began_at,
        ramped_at,
    )


def _begins_a_step(change: Difference, at: datetime) -> bool:
    """A new date does so if the old one kept the experiment from serving until this edit."""
    if change.field == "start_at" and change.before:
        return at < values.instant(change.before)
    if change.field == "end_at" and change.before:
        was_over = values.instant(change.before) <= at
        return was_over and (not change.after or at < values.instant(change.after))
    if change.field == "rollout":
        return not change.before
    return change.field in ("traffic", "targeting")


def _raises_traffic(change: Difference) -> bool:
    return change.field == "traffic" and float(change.after) > float(change.before or 0)


def _fields_that_change_results(entry: AuditEntry) -> Iterator[str]:
    if entry.action == "created" or entry.why == ERASURE_REASON:
        return
    changed = {change.field for change in entry.changes}
    for change in entry.changes:
        field, before, after = change.field, change.before, change.after
        if field == "analysis" and before and after:
            parts = (p for p in after if canonical(before.get(p)) != canonical(after[p]))
            yield from (f"analysis.{part}" for part in parts)
        elif field == "excluded":
            yield from [field] if set(before or ()) != set(after or ()) else []
        elif field == "overrides":
            yield from [field] if set(after or ()) - set(before or ()) else []
        elif is_config(field):
            is_new_variant = field.removesuffix("config") + "id" in changed
            yield from [] if is_new_variant else [field]
        elif field in ("analysis", "config_format", "start_at", "end_at"):
            yield field
