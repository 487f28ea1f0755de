"""The bodies of the Segment routes, and the reader that `Track` asks for."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from functools import partial
from typing import Any, Self

from msgspec import Struct, structs

from adapters.support import json_reading
from application.measurement.readers import ExposuresByExperiment, FindExperiment, Login, Remarks
from domain.errors import Fault, Invalid
from domain.measurement.senders import AnyDevice, SendersClock
from domain.measurement.tracked import Event
from entrypoints.http.api.event_batches import read_each
from entrypoints.http.api.segment.messages import (
    EXPERIMENT_VIEWED,
    SegmentMessage,
    to_event,
    to_exposure,
    to_login,
)
from entrypoints.http.transport.requests import TooLarge

MAX_MESSAGES = 50_000
_FIELDS = [field.encode_name for field in structs.fields(SegmentMessage)]
_BAD_TYPE = "must be track, identify, alias, page, screen or group"


class SegmentBatch(Struct):
    """Messages of any types. Other fields, such as `sentAt`, are ignored."""

    batch: list[SegmentMessage]

    @classmethod
    def read(cls, body: bytes) -> Self:
        decoded = json_reading.try_decode(body, cls)
        if decoded:
            return decoded
        document = json_reading.parse_leniently(body)
        if not (isinstance(document, dict) and isinstance(document.get("batch"), list)):
            raise Invalid([Fault("body", "must be an object with a list of messages in batch")])
        return cls(_messages(document["batch"]))


class SegmentCall(SegmentMessage):
    """One message. Other fields, such as `context`, are ignored."""

    @classmethod
    def read(cls, body: bytes) -> Self:
        decoded = json_reading.try_decode(body, cls)
        if decoded:
            return decoded
        document = json_reading.parse_leniently(body)
        if not isinstance(document, dict):
            raise Invalid([Fault("body", "must be an object that is one message")])
        return cls(*map(document.get, _FIELDS))


def _messages(items: list[Any]) -> list[SegmentMessage]:
    """What is not an object has no type, and is rejected for that."""
    return [
        SegmentMessage(*map(item.get, _FIELDS)) if isinstance(item, dict) else SegmentMessage()
        for item in items[: MAX_MESSAGES + 1]
    ]


class SegmentReader:
    """Sort a backend's messages by what they mean, and read each kind as `Track` asks for it.

    `place` makes the path of a message's fields from its number.
    """

    # Mobile libraries freeze `sentAt` in a batch that they store, so it says nothing of a clock.
    sent_at: datetime | None = None

    def __init__(
        self, messages: Sequence[SegmentMessage], place: str = "", *, is_relayed: bool = False
    ) -> None:
        if len(messages) > MAX_MESSAGES:
            raise TooLarge(MAX_MESSAGES, "messages")
        self.is_relayed = is_relayed
        self._place = place
        self._events: list[tuple[int, SegmentMessage | Fault]] = []
        self._exposures: list[tuple[int, SegmentMessage]] = []
        self._logins: list[tuple[int, SegmentMessage]] = []
        for index, message in enumerate(messages):
            if message.type == "track" and message.event == EXPERIMENT_VIEWED:
                self._exposures.append((index, message))
            elif message.type in ("track", "page", "screen"):
                self._events.append((index, message))
            elif message.type in ("identify", "alias"):
                self._logins.append((index, message))
            elif message.type != "group":
                self._events.append((index, Fault(f"{place.format(index)}type", _BAD_TYPE)))

    def unit_ids(self) -> set[object]:
        """Only a device's ids are asked for, and no device calls these routes."""
        return set()

    def to_logins(self, clock: SendersClock) -> tuple[list[Login], Remarks]:
        placed = ((n, (self._place.format(n), message)) for n, message in self._logins)
        notices: list[Fault] = []
        read = partial(to_login, clock, notices)
        logins, remarks = read_each(self._place, lambda each: read(*each), placed, notices)
        return [login for login in logins if login], remarks

    def to_exposures(
        self, find: FindExperiment, clock: SendersClock, device: AnyDevice | None
    ) -> tuple[ExposuresByExperiment, Remarks]:
        notices: list[Fault] = []
        read = partial(to_exposure, find, clock, notices)
        exposures, remarks = read_each(self._place, read, self._exposures, notices)
        by_experiment = defaultdict(list)
        for compiled, exposure in exposures:
            by_experiment[compiled].append(exposure)
        return by_experiment, remarks

    def to_events(
        self, clock: SendersClock, device: AnyDevice | None
    ) -> tuple[list[Event], Remarks]:
        notices: list[Fault] = []
        read = partial(to_event, clock, self.is_relayed, notices)
        return read_each(self._place, read, self._events, notices)
