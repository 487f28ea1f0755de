"""Note which completed experiments an import, a late event or an erasure has changed.

A running experiment is analysed again and again, but a completed one only when it is noted here.
"""

import asyncio
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from datetime import datetime
from operator import attrgetter

from application.experiments.definitions import Definitions
from domain.analysis.schedule import counts_late_events, counts_late_records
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


class LateChanges:
    """Collect what this process has written, and `save` what it means for completed experiments.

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
        # The earliest time that was written since the last save: by event name, and by experiment.
        self._events: dict[str, datetime] = {}
        self._records: dict[str, datetime] = {}
        self._changed: set[str] = set()

    def note_events(self, events: Iterable[Event]) -> None:
        for event in events:
            _keep_earliest(self._events, event.name, event.occurred_at)

    def note_records(self, experiment_id: str, sent: Sequence[Exposure | Conversion]) -> None:
        if sent:
            _keep_earliest(self._records, experiment_id, min(map(attrgetter("occurred_at"), sent)))

    def note_experiments(self, experiment_ids: Iterable[str]) -> None:
        self._changed.update(experiment_ids)

    async def completed_with(self, unit_ids: Collection[str]) -> set[str]:
        """The completed experiments that these ids are in, or all of them if that is not known."""
        completed = [experiment.id for experiment in self._completed()]
        try:
            found = [await self._cohorts.exposures_of(each, completed) for each in unit_ids]
        except Unavailable:
            return set(completed)
        return {id_ for exposures in found for id_ in exposures}

    async def changed_at(self, experiment_ids: Sequence[str]) -> dict[str, datetime]:
        """When each last changed, with all that this process has written taken into account."""
        with suppress(Unavailable):
            await self.save()
        return await self._store.changes(experiment_ids) if experiment_ids else {}

    async def save(self) -> None:
        """What cannot be saved is kept for the next try."""
        async with self._saving:
            events, records, changed = self._events, self._records, self._changed
            if not (events or records or changed):
                return
            self._events, self._records, self._changed = {}, {}, set()
            try:
                if ids := changed | await self._affected_by(events, records):
                    await self._store.note_change(sorted(ids), self._clock.now())
            except BaseException:
                self._changed |= changed
                for unsaved, pending in ((events, self._events), (records, self._records)):
                    for key, time in unsaved.items():
                        _keep_earliest(pending, key, time)
                raise

    async def finish(self) -> None:
        """Save once more as the process stops, unless the store is unreachable."""
        with suppress(Unavailable, TimeoutError):
            await asyncio.wait_for(self.save(), _LAST_SAVE_SECONDS)

    async def _affected_by(
        self, events: dict[str, datetime], records: dict[str, datetime]
    ) -> set[str]:
        await self._definitions.refresh()
        completed = self._completed()
        affected = {
            each.id
            for each in completed
            if each.id in records and counts_late_records(each, records[each.id])
        }
        earliest = min(events.values(), default=None)
        open_to_events = [
            each
            for each in completed
            if earliest and each.definition.analysis and counts_late_records(each, earliest)
        ]
        if open_to_events:
            library = {m.definition.name: m.definition for m in await self._metrics.load()}
            affected |= {e.id for e in open_to_events if counts_late_events(e, library, events)}
        return affected

    def _completed(self) -> list[Experiment]:
        known = self._definitions.by_name.values()
        return [each.experiment for each in known if each.definition.status == "completed"]


def _keep_earliest(times: dict[str, datetime], key: str, time: datetime) -> None:
    if key not in times or time < times[key]:
        times[key] = time
