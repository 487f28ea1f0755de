"""Take tracked events and exposures: store every good item, and name each bad one."""

import asyncio
import logging
from collections import Counter
from collections.abc import Sequence
from functools import partial
from itertools import chain

from msgspec import Struct

from application import instruments
from application.analysis.change_tracker import ChangeTracker
from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from application.measurement.devices import Devices
from application.measurement.identify import Identify
from application.measurement.quotas import ChargedItem, Quotas
from application.measurement.readers import TrackedReader
from application.measurement.record_events import NOT_STARTED, RecordEvents
from domain.assignment.entry import CompiledExperiment
from domain.errors import Fault, Invalid
from domain.measurement.senders import AnyDevice, SendersClock
from domain.measurement.tracked import Event
from domain.ports import Clock, Telemetry, TrackedEvents

log = logging.getLogger(__name__)

MAX_NOTICES = 1000
_REASONS_LOGGED = 10


class Tracked(Struct, frozen=True, omit_defaults=True):
    # The reply to a batch: how many of its items were stored, why the others were not, and what
    # was left out of those that were.
    accepted: int
    rejected: list[Fault]
    notices: list[Fault] = []


class Track:
    """Store the good events, exposures and logins of a batch, and return the others' faults.

    An event belongs to its unit, and to no experiment. The analysis finds it in `TrackedEvents`,
    and counts it in each experiment that the unit was exposed to and that declares a metric of it.
    """

    def __init__(
        self,
        definitions: Definitions,
        record: RecordEvents,
        identify: Identify,
        events: TrackedEvents,
        devices: Devices,
        quotas: Quotas,
        erased: ErasureGuard,
        changes: ChangeTracker,
        clock: Clock,
        telemetry: Telemetry,
    ) -> None:
        self._definitions = definitions
        self._record = record
        self._identify = identify
        self._events = events
        self._devices = devices
        self._quotas = quotas
        self._erased = erased
        self._changes = changes
        self._clock = clock
        self._telemetry = telemetry

    async def __call__(self, batch: TrackedReader, device: AnyDevice | None = None) -> Tracked:
        if device:
            device = await self._devices.admit_any(device, batch.unit_ids())

        clock = SendersClock(self._clock.now(), batch.sent_at)
        find = partial(self._experiment_for, device)
        exposures, of_exposures = batch.to_exposures(find, clock, device)
        if of_exposures.rejected:
            # A rejected item is never sent again, so be sure that our definitions are current.
            await self._definitions.refresh()
            exposures, of_exposures = batch.to_exposures(find, clock, device)
        events, of_events = batch.to_events(clock, device)

        # Links come first, so that a user has the visitor's variant when their exposure is stored.
        logins, of_logins = batch.to_logins(clock)
        refused = await self._identify.many(logins) if logins else []

        accepted: Sequence[ChargedItem] = events
        if exposures:
            accepted = [*events, *chain(*exposures.values())]
        async with self._quotas.charging(device, accepted):
            if exposures:  # All at once, so that they share a commit.
                add = self._record.add_exposures
                await asyncio.gather(
                    *(add(*each, device, batch.is_relayed) for each in exposures.items())
                )
            if events:
                await self.add(events)

        rejected = of_logins.rejected + refused + of_exposures.rejected + of_events.rejected
        notices = of_logins.notices + of_exposures.notices + of_events.notices
        tracked = Tracked(
            len(accepted) + len(logins) - len(refused), rejected, notices[:MAX_NOTICES]
        )
        self._report(tracked)
        return tracked

    async def add(self, events: list[Event]) -> None:
        """Store events that have been checked, without those of erased users."""
        of_users = self._erased.unit_types
        async with self._erased.writing([event.unit_id for event in events]) as erased:
            if erased:
                events = [
                    e for e in events if e.unit_id not in erased or e.unit_type not in of_users
                ]
            await self._events.add(events)
        self._changes.note_events(events)

    def _report(self, tracked: Tracked) -> None:
        """Count a batch's items, and log why some were rejected, as few senders read the reply."""
        self._telemetry.count(instruments.TRACKED_ITEMS, ("accepted",), tracked.accepted)
        self._telemetry.count(instruments.TRACKED_ITEMS, ("rejected",), len(tracked.rejected))
        if not tracked.rejected:
            return
        reasons = Counter((each.field.split("].")[-1], each.error) for each in tracked.rejected)
        for (field, error), items in reasons.most_common(_REASONS_LOGGED):
            details = {"field": field, "cause": error, "items": items}
            log.warning("items of a batch were rejected", extra=details)

    def _experiment_for(self, device: AnyDevice | None, key: str) -> CompiledExperiment:
        compiled = self._definitions.get(key)
        if compiled is None or (device and not device.reaches(compiled.definition)):
            raise Invalid([Fault("experiment", "there is no such experiment")])
        if compiled.definition.status == "draft":
            raise Invalid([Fault("experiment", NOT_STARTED)])
        return compiled
