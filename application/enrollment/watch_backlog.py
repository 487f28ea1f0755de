"""Gauges of the work that is waiting."""

from application import instruments
from domain.enrollment.states import STATES
from domain.ports import SOURCES, Clock, EnrollmentStore, Queue, Stream, Telemetry


async def watch_enrollments(store: EnrollmentStore, clock: Clock, telemetry: Telemetry) -> None:
    counts = await store.counts()
    telemetry.gauge(
        instruments.ENROLLED_USERS, {(state,): counts.get(state, 0) for state in STATES}
    )
    oldest = await store.oldest_request(("pending", "queued"))
    waited = (clock.now() - oldest).total_seconds() if oldest else 0
    telemetry.gauge(instruments.OLDEST_BACKFILL, {(): waited})


async def watch_queue(queue: Queue, telemetry: Telemetry) -> None:
    depth = await queue.depth()
    telemetry.gauge(
        instruments.QUEUE_DEPTH,
        {("waiting",): depth.waiting, ("in_flight",): depth.in_flight, ("dead",): depth.dead},
    )


async def watch_stream(stream: Stream, telemetry: Telemetry) -> None:
    telemetry.gauge(
        instruments.CONSUMER_LAG, {(source,): await stream.lag(source) for source in SOURCES}
    )
