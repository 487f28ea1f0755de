"""Links between anonymous ids and users, in this process."""

from collections.abc import Sequence
from datetime import datetime

from msgspec.structs import replace

from adapters.memory.store import MemoryAssignments
from domain.ports import Assignment


class MemoryIdentities:
    """This stores links between anonymous ids and users in this process."""

    def __init__(self, assignments: MemoryAssignments) -> None:
        self._assignments = assignments
        self.links: dict[str, str] = {}
        self.linked_at: dict[str, datetime] = {}

    async def link(
        self, anonymous_id: str, unit_id: str, at: datetime, experiment_ids: Sequence[str]
    ) -> str:
        self.linked_at.setdefault(anonymous_id, at)
        if (owner := self.links.setdefault(anonymous_id, unit_id)) == unit_id:
            given = await self._assignments.find(anonymous_id, experiment_ids)
            await self._assignments.claim([replace(row, unit_id=unit_id) for row in given])
        return owner

    async def claim(self, proposed: Sequence[Assignment]) -> list[Assignment]:
        stored = []
        for row in proposed:
            rows = self._assignments.rows[row.experiment_id]
            if row.unit_id not in rows and (owner := self.links.get(row.unit_id)):
                theirs = rows.setdefault(owner, replace(row, unit_id=owner))
                row = replace(theirs, unit_id=row.unit_id)
            stored.append(rows.setdefault(row.unit_id, row))
        return stored

    async def owners(self, anonymous_ids: Sequence[str]) -> dict[str, str]:
        return {each: self.links[each] for each in anonymous_ids if each in self.links}

    async def linked_to(self, unit_id: str) -> list[str]:
        return sorted(each for each, owner in self.links.items() if owner == unit_id)

    async def unlink(self, unit_ids: Sequence[str]) -> None:
        gone = set(unit_ids)
        self.links = {a: user for a, user in self.links.items() if not gone & {a, user}}
        self.linked_at = {each: self.linked_at[each] for each in self.links}
