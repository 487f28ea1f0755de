"""The routes of Segment's tracking API, and one for its webhook destination."""

from dishka import FromDishka
from litestar import Controller, post
from litestar.params import JSONBody
from msgspec import Struct
from msgspec.structs import replace

from application.measurement.track import Track
from domain.errors import Fault
from entrypoints.http.api.description import also
from entrypoints.http.api.segment.batches import SegmentBatch, SegmentCall, SegmentReader
from entrypoints.http.api.segment.write_keys import write_keys
from entrypoints.http.transport.errors import SegmentError


class SegmentReply(Struct, omit_defaults=True):
    """`success` is always true, because a library must not send a bad message again."""

    success: bool
    accepted: int
    rejected: list[Fault]
    notices: list[Fault] = []


class SegmentController(Controller):
    path = "/v1"
    guards = [write_keys]
    opt = {"body_limit_times": 4}

    @post("/batch", status_code=200, responses=also(400, shape=SegmentError))
    async def segment_batch(
        self, data: JSONBody[SegmentBatch], track: FromDishka[Track]
    ) -> SegmentReply:
        """Record messages of any types. It is safe to send a batch again."""
        return await _answer(track, SegmentReader(data.batch, "batch[{}]."), len(data.batch))

    @post("/track", status_code=200)
    async def segment_track(
        self, data: JSONBody[SegmentCall], track: FromDishka[Track]
    ) -> SegmentReply:
        """Record an event, or an exposure if it is named `Experiment Viewed`."""
        return await _answer_one(track, data, "track")

    @post("/identify", status_code=200)
    async def segment_identify(
        self, data: JSONBody[SegmentCall], track: FromDishka[Track]
    ) -> SegmentReply:
        """Link the `anonymousId` to the `userId`, if the message has both."""
        return await _answer_one(track, data, "identify")

    @post("/alias", status_code=200)
    async def segment_alias(
        self, data: JSONBody[SegmentCall], track: FromDishka[Track]
    ) -> SegmentReply:
        """Link the anonymous `previousId` to the `userId`."""
        return await _answer_one(track, data, "alias")

    @post("/page", status_code=200)
    async def segment_page(
        self, data: JSONBody[SegmentCall], track: FromDishka[Track]
    ) -> SegmentReply:
        """Record an event named `page`."""
        return await _answer_one(track, data, "page")

    @post("/screen", status_code=200)
    async def segment_screen(
        self, data: JSONBody[SegmentCall], track: FromDishka[Track]
    ) -> SegmentReply:
        """Record an event named `screen`."""
        return await _answer_one(track, data, "screen")

    @post("/group", status_code=200)
    async def segment_group(
        self, data: JSONBody[SegmentCall], track: FromDishka[Track]
    ) -> SegmentReply:
        """Accept the message, and store nothing."""
        return await _answer_one(track, data, "group")

    @post("/webhook", status_code=200)
    async def segment_webhook(
        self, data: JSONBody[SegmentCall], track: FromDishka[Track]
    ) -> SegmentReply:
        """Record one message of any type, as one that may have started on a device."""
        return await _answer(track, SegmentReader([data], is_relayed=True), 1)


async def _answer_one(track: Track, message: SegmentCall, type_: str) -> SegmentReply:
    return await _answer(track, SegmentReader([replace(message, type=type_)]), 1)


async def _answer(track: Track, reader: SegmentReader, messages: int) -> SegmentReply:
    tracked = await track(reader)
    return SegmentReply(True, messages - len(tracked.rejected), tracked.rejected, tracked.notices)
