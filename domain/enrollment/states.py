"""The enrollment state machine.

    pending -> queued -> ready or failed      failed -> pending, by retry
    any -> revoked                            revoked -> pending, by restore

Each step returns the enrollment unchanged where it does not apply, so a step that lost a race
can simply be taken again on what is stored now.
"""

from datetime import datetime
from typing import Literal, get_args

from msgspec import Struct
from msgspec.structs import replace

State = Literal["pending", "queued", "ready", "failed", "revoked"]
STATES: tuple[State, ...] = get_args(State)
GATE_OPEN: tuple[State, ...] = ("pending", "queued", "ready", "failed")


class Enrollment(Struct, frozen=True):
    """`enrolled_at` is when the gate last opened, and `requested_at` when `request_id` was made.
    A `promised` claim is never rolled back."""

    user_id: str
    state: State
    request_id: str
    enrolled_at: datetime
    requested_at: datetime
    changed_at: datetime
    promised: bool = False
    error: str | None = None


class Switch(Struct, frozen=True):
    """`sweeping`: everyone was revoked, but users known only by a cache key may be left."""

    open: bool = True
    sweeping: bool = False


def claimed(user_id: str, request_id: str, now: datetime) -> Enrollment:
    return Enrollment(user_id, "pending", request_id, now, now, now)


def adopted(
    user_id: str, request_id: str, enrolled_at: datetime, loaded: bool, now: datetime
) -> Enrollment:
    """Enroll a user whom only a cache key shows as enrolled. The key does not prove a backfill."""
    return Enrollment(
        user_id, "ready" if loaded else "pending", request_id, enrolled_at, now, now, True
    )


def can_roll_back(enrollment: Enrollment) -> bool:
    return enrollment.state == "pending" and not enrollment.promised


def promised(enrollment: Enrollment) -> Enrollment:
    """Someone is about to be told that this user is enrolled."""
    return replace(enrollment, promised=True) if can_roll_back(enrollment) else enrollment


def taken_over(enrollment: Enrollment, now: datetime) -> Enrollment:
    """Note that a reconciler is about to send the request, so that the others leave it alone."""
    return replace(enrollment, promised=True, changed_at=now)


def queued(enrollment: Enrollment, request_id: str, now: datetime) -> Enrollment:
    if enrollment.state != "pending" or enrollment.request_id != request_id:
        return enrollment
    return replace(enrollment, state="queued", changed_at=now)


def ready(enrollment: Enrollment, gate_opened: datetime, now: datetime) -> Enrollment:
    """Note that a full load that began after `gate_opened` is in, unless the gate shut since."""
    if enrollment.state in ("ready", "revoked") or enrollment.enrolled_at != gate_opened:
        return enrollment
    return replace(enrollment, state="ready", changed_at=now, error=None)


def setback(
    enrollment: Enrollment, request_id: str, error: str, final: bool, now: datetime
) -> Enrollment:
    if enrollment.state not in ("pending", "queued") or enrollment.request_id != request_id:
        return enrollment
    if final:
        return replace(enrollment, state="failed", changed_at=now, error=error)
    return replace(enrollment, error=error)


def retried(enrollment: Enrollment, request_id: str, now: datetime) -> Enrollment:
    if enrollment.state != "failed":
        return enrollment
    return Enrollment(
        enrollment.user_id, "pending", request_id, enrollment.enrolled_at, now, now, True
    )


def revoked(enrollment: Enrollment, now: datetime) -> Enrollment:
    if enrollment.state == "revoked":
        return enrollment
    return replace(enrollment, state="revoked", changed_at=now)


def restored(enrollment: Enrollment, request_id: str, now: datetime) -> Enrollment:
    if enrollment.state != "revoked":
        return enrollment
    return Enrollment(enrollment.user_id, "pending", request_id, now, now, now, True)
