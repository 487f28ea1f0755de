"""The request for a backfill, and whether it needs a load."""

import json
from datetime import datetime, timedelta
from typing import Annotated, Any

from msgspec import Meta, Struct

from domain import documents, identifiers, values
from domain.enrollment.states import Enrollment
from domain.errors import BadData, Fault, Invalid
from domain.fields import checked

FULL_LOOKBACK_DAYS = 365
ENROLLMENT_REASON = "experiment_enrollment"
EVENT_TYPE = "user_load_request"

LookbackDays = Annotated[int, Meta(ge=1, le=36_500)]


class LoadRequest(Struct, frozen=True):
    user_id: str
    request_id: str
    reason: str
    lookback_days: int = FULL_LOOKBACK_DAYS
    force: bool = False

    @property
    def is_full(self) -> bool:
        return self.lookback_days >= FULL_LOOKBACK_DAYS


class _Message(Struct):
    event_type: str
    user_id: Any
    request_id: Any
    reason: str | None = None
    lookback_days: LookbackDays | None = None
    force: bool | None = None


def request_for(enrollment: Enrollment) -> LoadRequest:
    return LoadRequest(enrollment.user_id, enrollment.request_id, ENROLLMENT_REASON)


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
        message = documents.decode(body.encode(), _Message)
        if message.event_type != EVENT_TYPE:
            raise Invalid([Fault("event_type", f"must be {EVENT_TYPE}")])
        return LoadRequest(
            checked("user_id", identifiers.unit_id, message.user_id),
            checked("request_id", identifiers.opaque_key, message.request_id),
            message.reason or "",
            message.lookback_days or FULL_LOOKBACK_DAYS,
            bool(message.force),
        )
    except Invalid as error:
        raise BadData(f"malformed message: {error}") from None


def is_settled(request: LoadRequest, enrollment: Enrollment | None) -> bool:
    """Whether the store alone shows that an enrollment's request needs no more work."""
    if enrollment is None or request.force or request.reason != ENROLLMENT_REASON:
        return False
    done = enrollment.state == "ready" and enrollment.request_id == request.request_id
    return done or enrollment.state == "revoked"


def is_covered(
    request: LoadRequest, loaded_at: datetime | None, enrollment: Enrollment | None, lag: timedelta
) -> bool:
    """Whether the full load that began at `loaded_at` makes this one needless."""
    if request.force or loaded_at is None or request.lookback_days > FULL_LOOKBACK_DAYS:
        return False
    if enrollment is None or enrollment.state == "revoked":
        return True
    if enrollment.enrolled_at + lag > loaded_at:
        return False
    # The gate opened when the claim was committed, which is a little after `enrolled_at`. Only a
    # later step shows a time by which it certainly was open.
    return enrollment.state == "ready" or (
        enrollment.state != "pending" and enrollment.changed_at <= loaded_at
    )
