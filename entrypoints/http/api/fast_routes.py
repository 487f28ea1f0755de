"""The routes that the fast path answers, each by its handler's own structs and function."""

from collections.abc import Awaitable
from functools import partial

from adapters.support.json_reading import decode
from application.assignment.assign import Assign
from application.enrollment.enroll import Enroll
from application.measurement.track import Track
from entrypoints.http.api import assignments, events, mobile
from entrypoints.http.api.event_batches import TrackedBatch
from entrypoints.http.auth.callers import Caller
from entrypoints.http.transport.fast_path import Answer


def fast_routes(assign: Assign, enroll: Enroll, track: Track) -> dict[str, Answer]:
    """Return the function that answers a POST, for each path."""
    return {
        assignments.PATH: partial(_assign, assign),
        events.PATH: partial(_track, track),
        mobile.ENROLL_PATH: partial(_enroll, enroll),
    }


def _assign(assign: Assign, caller: Caller, body: bytes) -> Awaitable[object]:
    return assignments.answer(decode(body, assignments.AssignmentRequest), caller, assign)


def _track(track: Track, caller: Caller, body: bytes) -> Awaitable[object]:
    return events.answer(TrackedBatch.read(body), caller, track)


def _enroll(enroll: Enroll, caller: Caller, _body: bytes) -> Awaitable[object]:
    return mobile.answer(caller, enroll)
