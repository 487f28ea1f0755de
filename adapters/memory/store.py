"""Experiments, assignments and enrollments in this process. They are lost when it ends."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from datetime import datetime

from domain.ports import (
    Assignment,
    AuditEntry,
    Change,
    Decide,
    Enrollment,
    ErasedIds,
    Erasure,
    Experiment,
    State,
    Switch,
    entry_without,
)


class MemoryExperiments:
    """This stores experiments and their audit log in this process."""

    def __init__(self) -> None:
        self._experiments: dict[str, Experiment] = {}
        self._audit: list[AuditEntry] = []
        self.flag_changes = 0

    def keeps_key_order(self) -> bool:
        return True

    async def version(self) -> str:
        return str(len(self._audit) + self.flag_changes)

    async def load(self) -> list[Experiment]:
        return sorted(self._experiments.values(), key=lambda experiment: experiment.name)

    async def edit(self, decide: Decide) -> Sequence[Change]:
        changes = decide(list(self._experiments.values()))
        for change in changes:
            if change.experiment:
                self._experiments[change.experiment.id] = change.experiment
            else:
                del self._experiments[change.entry.experiment_id]
            self._audit.append(change.entry)
        return changes

    async def audit(self, experiment_id: str) -> list[AuditEntry]:
        return [entry for entry in self._audit if entry.experiment_id == experiment_id]

    def erase(self, erasure: Erasure) -> None:
        spared = self._experiments.keys() - erasure.experiment_ids
        for index, entry in enumerate(self._audit):
            for unit_type in (None,) if entry.experiment_id in spared else erasure.unit_types:
                entry = entry_without(entry, ErasedIds(erasure.unit_ids), unit_type)
            self._audit[index] = entry


class MemoryAssignments:
    """This stores each unit's first assignment in this process."""

    def __init__(self) -> None:
        self.rows: defaultdict[str, dict[str, Assignment]] = defaultdict(dict)

    async def find(self, unit_id: str, experiment_ids: Sequence[str]) -> list[Assignment]:
        return [row for id_ in experiment_ids if (row := self.rows[id_].get(unit_id))]

    async def claim(self, proposed: Sequence[Assignment]) -> list[Assignment]:
        return [self.rows[row.experiment_id].setdefault(row.unit_id, row) for row in proposed]


class MemoryEnrollments:
    """This stores enrollments in this process."""

    def __init__(self) -> None:
        self.rows: dict[str, Enrollment] = {}
        self._switch = Switch()

    async def find(self, user_ids: Sequence[str]) -> list[Enrollment]:
        return [self.rows[user_id] for user_id in user_ids if user_id in self.rows]

    async def claim(self, proposed: Enrollment) -> Enrollment | None:
        if self._switch.open:
            self.rows.setdefault(proposed.user_id, proposed)
        return self.rows.get(proposed.user_id)

    async def add(self, enrollments: Sequence[Enrollment]) -> int:
        before = len(self.rows)
        for enrollment in enrollments:
            self.rows.setdefault(enrollment.user_id, enrollment)
        return len(self.rows) - before

    async def swap(self, changes: Sequence[tuple[Enrollment, Enrollment]]) -> list[Enrollment]:
        swapped = [after for before, after in changes if self.rows.get(before.user_id) == before]
        self.rows.update((after.user_id, after) for after in swapped)
        return swapped

    async def remove(self, enrollment: Enrollment) -> bool:
        if self.rows.get(enrollment.user_id) != enrollment:
            return False
        del self.rows[enrollment.user_id]
        return True

    async def page(
        self, state: State, after: str, limit: int, changed_before: datetime | None = None
    ) -> list[Enrollment]:
        matching = (
            row
            for row in self.rows.values()
            if row.state == state
            and row.user_id > after
            and (changed_before is None or row.changed_at < changed_before)
        )
        return sorted(matching, key=lambda row: row.user_id)[:limit]

    async def counts(self) -> dict[State, int]:
        return dict(Counter(row.state for row in self.rows.values()))

    async def oldest_request(self, states: Collection[State]) -> datetime | None:
        return min((r.requested_at for r in self.rows.values() if r.state in states), default=None)

    async def switch(self) -> Switch:
        return self._switch

    async def set_switch(self, *, open: bool | None = None, sweeping: bool | None = None) -> None:
        self._switch = Switch(
            self._switch.open if open is None else open,
            self._switch.sweeping if sweeping is None else sweeping,
        )
