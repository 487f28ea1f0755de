"""The request for a backfill, and whether it needs a load."""

from datetime import datetime, timedelta
from typing import Annotated

from msgspec import Meta, Struct

from domain.enrollment.states import Enrollment

FULL_LOOKBACK_DAYS = 365
ENROLLMENT_REASON = "experiment_enrollment"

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


def request_for(enrollment: Enrollment) -> LoadRequest:
    return LoadRequest(enrollment.user_id, enrollment.request_id, ENROLLMENT_REASON)


def gate_opened_at(enrollment: Enrollment | None) -> datetime | None:
    """Return the time since which the user's live purchases pass, or None if they do not."""
    return enrollment.enrolled_at if enrollment and enrollment.state != "revoked" else None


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
