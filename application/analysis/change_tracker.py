"""Which experiments have changed, so that an analysis is repeated only when it has to be."""

import asyncio
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from datetime import UTC, datetime

from msgspec import Struct

from application.experiments.definitions import Definitions
from domain.analysis.schedule import is_affected_by_events, is_affected_by_records, metrics_read_by
from domain.errors import Unavailable
from domain.ports import (
    Clock,
    Cohorts,
    Conversion,
    Event,
    Experiment,
    Exposure,
    InputChanges,
    MetricStore,
)

SAVE_SECONDS = 1
_LAST_SAVE_SECONDS = 2


class _Writes(Struct):
    """What a process has written since it last saved.

    `events` has the earliest time of each name, and `records` that of each experiment's exposures
    and conversions. `latest` is the latest of all those times.
    """

    events: dict[str, datetime] = {}
    records: dict[str, datetime] = {}
    latest: datetime = datetime.min.replace(tzinfo=UTC)
    experiment_ids: set[str] = set()
    affects_all_running: bool = False


class ChangeTracker:
    """Collect what this process writes, and `save` which experiments that has changed.

    A write only updates a dictionary here, so it waits for nothing more.
    """

    def __init__(
        self,
        definitions: Definitions,
        metrics: MetricStore,
        cohorts: Cohorts,
        store: InputChanges,
        clock: Clock,
    ) -> None:
        self._definitions = definitions
        self._metrics = metrics
        self._cohorts = cohorts
        self._store = store
        self._clock = clock
        self._saving = asyncio.Lock()
        self._resolving = asyncio.Lock()
        self._writes = _Writes()
        self._unsaved: _Writes | None = None
        self._linked_ids: set[str] = set()
        # Something that is dated in the future changes its experiment again when that time comes.
        self._changes_again_at: dict[str, datetime] = {}

    def note_events(self, events: Sequence[Event]) -> None:
        writes, earliest = self._writes, self._writes.events
        for event in events:
            name, time = event.name, event.occurred_at
            if name not in earliest or time < earliest[name]:
                earliest[name] = time
            if time > writes.latest:
                writes.latest = time

    def note_records(self, experiment_id: str, sent: Sequence[Exposure | Conversion]) -> None:
        if sent:
            writes, times = self._writes, [each.occurred_at for each in sent]
            first = min(times)
            writes.records[experiment_id] = min(first, writes.records.get(experiment_id, first))
            writes.latest = max(writes.latest, max(times))

    def note_experiments(self, experiment_ids: Iterable[str]) -> None:
        self._writes.experiment_ids.update(experiment_ids)

    def note_all_running(self) -> None:
        self._writes.affects_all_running = True

    def note_link(self, anonymous_id: str, unit_id: str) -> None:
        self.note_all_running()
        self._linked_ids.update((anonymous_id, unit_id))

    async def completed_with(self, unit_ids: Collection[str]) -> set[str]:
        """Find the completed experiments that these ids are in, or all if that is not known."""
        completed = [each.id for each in self._experiments() if _is_completed(each)]
        if not completed:
            return set()
        try:
            found = [await self._cohorts.exposures_of(each, completed) for each in unit_ids]
        except Unavailable:
            return set(completed)
        return {id_ for exposures in found for id_ in exposures}

    async def resolve_links(self) -> None:
        """Note the completed experiments that logins have changed. It takes a query for each id."""
        async with self._resolving:
            unit_ids, self._linked_ids = self._linked_ids, set()
            if unit_ids:
                self.note_experiments(await self.completed_with(unit_ids))

    async def changed_at(self, experiments: Sequence[Experiment]) -> dict[str, datetime]:
        """Tell when the data or the metrics of each last changed, by this process's writes too."""
        try:
            await self.save()
        except Unavailable:  # Any of them may be among the changes that could not be stored.
            return dict.fromkeys((each.id for each in experiments), self._clock.now())
        changed = await self._store.changes([each.id for each in experiments])
        for id_, edited_at in (await self.metrics_edited_at(experiments)).items():
            changed[id_] = max(edited_at, changed.get(id_, edited_at))
        return changed

    async def metrics_edited_at(self, experiments: Sequence[Experiment]) -> dict[str, datetime]:
        """Tell when a metric that each reads was last edited, for those that declare any."""
        declared = [each for each in experiments if each.definition.analysis]
        stored = await self._metrics.load() if declared else []
        library = {each.definition.name: each.definition for each in stored}
        edited_at = {each.definition.name: each.updated_at for each in stored}
        return {
            each.id: max(map(edited_at.__getitem__, names))
            for each in declared
            if (names := metrics_read_by(each, library))
        }

    async def save(self) -> None:
        """Store the changes. What cannot be stored is kept for the next try."""
        async with self._saving:
            now = self._clock.now()
            for id_ in [id_ for id_, at in self._changes_again_at.items() if at <= now]:
                del self._changes_again_at[id_]
                self._writes.experiment_ids.add(id_)
            if self._unsaved:
                await self._save(self._unsaved)
            if self._writes != _Writes():
                self._unsaved, self._writes = self._writes, _Writes()
                await self._save(self._unsaved)

    async def finish(self) -> None:
        """Save once more as the process stops, unless the store is unreachable."""
        with suppress(Unavailable, TimeoutError):
            async with asyncio.timeout(_LAST_SAVE_SECONDS):
                await self.resolve_links()
                await self.save()

    async def _save(self, writes: _Writes) -> None:
        changed = await self._affected_by(writes)
        now = self._clock.now()
        if changed:
            await self._store.note_change(sorted(changed), now)
        if writes.latest > now:
            for id_ in changed:
                self._changes_again_at[id_] = max(
                    writes.latest, self._changes_again_at.get(id_, now)
                )
        self._unsaved = None

    async def _affected_by(self, writes: _Writes) -> set[str]:
        await self._definitions.refresh()
        stored = await self._metrics.load() if writes.events else []
        library = {each.definition.name: each.definition for each in stored}

        def is_affected(experiment: Experiment) -> bool:
            first_record = writes.records.get(experiment.id)
            if not _is_completed(experiment) and (first_record or writes.affects_all_running):
                return True
            if first_record and is_affected_by_records(experiment, first_record):
                return True
            return bool(writes.events) and is_affected_by_events(experiment, library, writes.events)

        return writes.experiment_ids | {
            each.id for each in self._experiments() if is_affected(each)
        }

    def _experiments(self) -> list[Experiment]:
        known = self._definitions.by_name.values()
        return [each.experiment for each in known if each.definition.status != "draft"]


def _is_completed(experiment: Experiment) -> bool:
    return experiment.definition.status == "completed"
