"""Create, read, change, explain and delete flags."""

from collections.abc import Callable, Sequence
from datetime import datetime

from application.experiments.definitions import Definitions
from application.flags.reads import FlagReads
from domain.assignment.entry import RequestedUnit
from domain.flags.editing import FlagEditor, no_such_flag
from domain.flags.evaluation import CompiledFlag
from domain.flags.explanation import FlagExplanation, explain_flag
from domain.flags.flag import FlagAuditEntry, FlagChange, StoredFlag
from domain.ports import FlagStore


class ManageFlags:
    """Create, read, change, explain and delete flags."""

    def __init__(self, definitions: Definitions, store: FlagStore, reads: FlagReads) -> None:
        self._definitions = definitions
        self._store = store
        self._reads = reads

    async def all(self, *, archived_too: bool = True) -> list[StoredFlag]:
        """List the flags in order of name."""
        await self._definitions.refresh()
        flags = self._definitions.flags.values()
        return [each.flag for each in flags if archived_too or not each.definition.archived]

    async def get(self, name: str) -> StoredFlag:
        return (await self._current(name)).flag

    async def last_reads(self, flags: list[StoredFlag]) -> dict[str, datetime]:
        """Return by name when any instance last evaluated each of these flags, if one has."""
        return await self._reads.of(flags)

    async def create(self, actor: str, document: object) -> StoredFlag:
        created = await self._edit(actor, lambda editor: editor.create(document))
        assert created
        return created

    async def patch(
        self, actor: str, name: str, fields: object, revisions: Sequence[int] | None = None
    ) -> StoredFlag:
        changed = await self._edit(actor, lambda editor: editor.patch(name, fields, revisions))
        return changed or await self.get(name)

    async def preview(self, decide: Callable[[FlagEditor], list[FlagChange]]) -> list[FlagChange]:
        """Return what an edit would change, or raise its errors. Nothing is stored."""
        changes: list[FlagChange] = []

        def without_storing(editor: FlagEditor) -> list[FlagChange]:
            changes[:] = decide(editor)
            return []

        await self._edit("", without_storing)
        return changes

    async def delete(self, actor: str, name: str, revisions: Sequence[int] | None = None) -> None:
        await self._edit(actor, lambda editor: editor.delete(name, revisions))

    async def audit(self, name: str) -> list[FlagAuditEntry]:
        """Return a flag's audit log. A deleted flag's can still be read."""
        entries = await self._store.audit(name)
        if not entries:
            await self.get(name)
        return entries

    async def explain(self, name: str, unit: RequestedUnit) -> FlagExplanation:
        """Say which rule decides for a unit. This does not count as a read."""
        return explain_flag(await self._current(name), unit.type, unit.id, unit.context)

    async def _current(self, name: str) -> CompiledFlag:
        await self._definitions.refresh()
        if name not in self._definitions.flags:
            raise no_such_flag(name)
        return self._definitions.flags[name]

    async def _edit(
        self, actor: str, decide: Callable[[FlagEditor], list[FlagChange]]
    ) -> StoredFlag | None:
        made = await self._definitions.edit_with_flags(actor, decide)
        return next((change.flag for change in made if isinstance(change, FlagChange)), None)
