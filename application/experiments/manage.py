"""Create, read, change and delete experiments."""

from collections.abc import Callable, Sequence
from typing import Any

from application.analysis.record_completions import RecordCompletions
from application.experiments.definitions import Definitions
from domain.experiments.editing import Editor
from domain.experiments.experiment import AuditEntry, Change, Experiment
from domain.flags.editing import AnyChange, AppliedFile, FlagEditor
from domain.identifiers import is_uuid
from domain.ports import AssignmentCache, ExperimentStore


class ManageExperiments:
    """Create, read, change and delete experiments."""

    def __init__(
        self,
        definitions: Definitions,
        store: ExperimentStore,
        cache: AssignmentCache,
        record_completions: RecordCompletions,
    ) -> None:
        self._definitions = definitions
        self._store = store
        self._cache = cache
        self._record_completions = record_completions

    async def all(self, *, archived_too: bool = True) -> list[Experiment]:
        await self._definitions.refresh()
        listed = self._definitions.by_name if archived_too else self._definitions.in_use
        return [compiled.experiment for compiled in listed.values()]

    async def get(self, key: str) -> Experiment:
        return (await self._definitions.current(key)).experiment

    async def create(self, actor: str, document: object) -> Experiment:
        [change] = await self._definitions.edit(actor, lambda editor: editor.create(document))
        assert change.experiment
        return change.experiment

    async def patch(
        self, actor: str, key: str, fields: object, revisions: Sequence[int] | None = None
    ) -> Experiment:
        changes = await self._definitions.edit(
            actor, lambda editor: editor.patch(key, fields, revisions)
        )
        await self._record_completions(changes)
        return (changes[0].experiment if changes else None) or await self.get(key)

    async def preview(self, decide: Callable[[Editor], list[Change]]) -> list[Change]:
        """Return what an edit would change, or raise its faults. Nothing is stored."""
        changes: list[Change] = []

        def without_storing(editor: Editor) -> list[Change]:
            changes[:] = decide(editor)
            return []

        await self._definitions.edit("", without_storing)
        return changes

    async def delete(self, actor: str, key: str, revisions: Sequence[int] | None = None) -> None:
        await self._definitions.edit(actor, lambda editor: editor.delete(key, revisions))

    async def apply(
        self,
        actor: str,
        documents: Sequence[Any],
        metrics: Sequence[Any] = (),
        flags: Sequence[Any] = (),
        *,
        dry_run: bool = False,
        resume: bool = False,
    ) -> AppliedFile:
        """Create or update experiments, metrics and flags by name, and say what became of each."""
        applied = AppliedFile([], [], [])

        def decide(editor: FlagEditor) -> list[AnyChange]:
            nonlocal applied
            changes, applied = editor.apply(flags, metrics, documents, resume)
            return [] if dry_run else changes

        made = await self._definitions.edit_with_flags(actor, decide)
        await self._record_completions([change for change in made if isinstance(change, Change)])
        return applied

    async def audit(self, key: str) -> list[AuditEntry]:
        """Return an experiment's audit log. A deleted draft's can still be read by its id."""
        entries = await self._store.audit(key.lower()) if is_uuid(key) else []
        return entries or await self._store.audit((await self.get(key)).id)

    async def drop_cache(self, key: str) -> int:
        return await self._cache.forget((await self.get(key)).id)
