"""Take exposures, conversions and tracked events. `event_batches.py` has the requests' shapes."""

from collections.abc import Awaitable

from dishka import FromDishka
from litestar import Controller, get, post
from litestar.di import NamedDependency
from litestar.params import JSONBody
from msgspec import Struct

from application.measurement.event_names import EventNames
from application.measurement.record_events import RecordEvents
from application.measurement.track import Track, Tracked
from domain.measurement.events import Recorded
from domain.measurement.tracked import EventName
from entrypoints.http.api.description import also
from entrypoints.http.api.event_batches import ConversionBatch, ExposureBatch, TrackedBatch
from entrypoints.http.api.parameters import ONE_EXPERIMENT, ExperimentKey
from entrypoints.http.auth.callers import Caller
from entrypoints.http.auth.guards import admins, clients, clients_and_visitors

PATH = "/api/v1/events"


class EventController(Controller):
    path = ONE_EXPERIMENT
    guards = [clients]

    @post("/exposures", status_code=200, responses=also(409, 429))
    async def record_exposures(
        self,
        experiment: ExperimentKey,
        data: JSONBody[ExposureBatch],
        caller: NamedDependency[Caller],
        record: FromDishka[RecordEvents],
    ) -> Recorded:
        """Record a batch of exposures. A unit counts in the variant of its first exposure."""
        return await record.exposures(experiment, data, caller.device())

    @post("/conversions", status_code=200, responses=also(409, 429))
    async def record_conversions(
        self,
        experiment: ExperimentKey,
        data: JSONBody[ConversionBatch],
        caller: NamedDependency[Caller],
        record: FromDishka[RecordEvents],
    ) -> Recorded:
        """Record a batch of conversions. Each idempotency key counts once."""
        return await record.conversions(experiment, data, caller.device())


class EventNameList(Struct):
    events: list[EventName]


def answer(batch: TrackedBatch, caller: Caller, track: Track) -> Awaitable[Tracked]:
    """Track the batch. The handler below and the fast path both call this."""
    return track(batch, caller.any_device())


class TrackController(Controller):
    path = PATH

    @post(guards=[clients_and_visitors], status_code=200, responses=also(429))
    async def track(
        self,
        data: JSONBody[TrackedBatch],
        caller: NamedDependency[Caller],
        track: FromDishka[Track],
    ) -> Tracked:
        """Record a batch of exposures and events.

        It is safe to send a batch again. An invalid item is rejected, and the rest are recorded.
        """
        return await answer(data, caller, track)

    @get(guards=[admins])
    async def list_event_names(self, names: FromDishka[EventNames]) -> EventNameList:
        """List up to 1,000 event names received, and those that metrics or backends use."""
        return EventNameList(sorted(await names(), key=lambda each: each.name))
