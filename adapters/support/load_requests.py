"""A request for a backfill as a message of the queue, which other producers may write too."""

import json
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any

from msgspec import Struct

from adapters.support import json_reading
from domain import identifiers, values
from domain.enrollment.backfill import FULL_LOOKBACK_DAYS, LoadRequest, LookbackDays
from domain.errors import BadData, Fault, Invalid
from domain.fields import check_field
from domain.ports import Clock, Queue

EVENT_TYPE = "user_load_request"
USER_IN_MESSAGE = r'"user_id"\s*:\s*("(?:[^"\\]|\\.)*"|-?[0-9]+)'


class _Message(Struct):
    event_type: str
    user_id: Any
    request_id: Any
    reason: str | None = None
    lookback_days: LookbackDays | None = None
    force: bool | None = None


def write_message(request: LoadRequest, now: datetime) -> str:
    message = {
        "event_type": EVENT_TYPE,
        "user_id": request.user_id,
        "reason": request.reason,
        "requested_at": values.rfc3339(now.replace(microsecond=0)),
        "lookback_days": request.lookback_days,
        "request_id": request.request_id,
        "priority": "normal",
    }
    # In ASCII, because SQS refuses a few characters that an id may hold.
    return json.dumps(message | {"force": True} if request.force else message)


def read_message(body: str) -> LoadRequest:
    try:
        message = json_reading.decode(body.encode(), _Message)
        if message.event_type != EVENT_TYPE:
            raise Invalid([Fault("event_type", f"must be {EVENT_TYPE}")])
        return LoadRequest(
            check_field("user_id", identifiers.unit_id, message.user_id),
            check_field("request_id", identifiers.opaque_key, message.request_id),
            message.reason or "",
            message.lookback_days or FULL_LOOKBACK_DAYS,
            bool(message.force),
        )
    except Invalid as error:
        raise BadData(f"malformed message: {error}") from None


def user_of(body: str) -> str | None:
    """Even of a message that is malformed in other ways."""
    found = re.search(USER_IN_MESSAGE, body)
    try:
        return str(json.loads(found[1])) if found else None
    except ValueError:
        return None


class QueuedLoadRequests:
    def __init__(self, queue: Queue, clock: Clock) -> None:
        self._queue = queue
        self._clock = clock

    async def send(self, requests: Sequence[LoadRequest]) -> None:
        now = self._clock.now()
        await self._queue.send([write_message(request, now) for request in requests])
