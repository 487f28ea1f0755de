"""The routes that the fast path answers, each by its handler's own structs and function."""

from collections.abc import Awaitable
from functools import partial

from adapters.support.json_reading import decode
from application.assignment.assign import Assign
from application.enrollment.enroll import Enroll
from application.flags.evaluate import EvaluateFlags
from application.measurement.track import Track
from entrypoints.http.api import assignments, events, mobile, ofrep
from entrypoints.http.api.event_batches import TrackedBatch
from entrypoints.http.auth.callers import Caller
from entrypoints.http.transport.fast_path import Answer, KeyedRoute


def fast_routes(assign: Assign, enroll: Enroll, track: Track) -> dict[str, Answer]:
    """Return the function that answers a POST, for each path."""
    return {
        assignments.PATH: partial(_assign, assign),
        events.PATH: partial(_track, track),
        mobile.ENROLL_PATH: partial(_enroll, enroll),
    }


def fast_flag_route(flags: EvaluateFlags, assign: Assign) -> KeyedRoute:
    """Return the route that evaluates one flag. An experiment's name goes on to the handler."""

    def answer(key: str, caller: Caller, body: bytes) -> Awaitable[object]:
        return ofrep.answer(key, ofrep.EvaluationRequest.read(body), caller, flags, assign)

    return KeyedRoute(ofrep.PATH, flags.find, answer)


def _assign(assign: Assign, caller: Caller, body: bytes) -> Awaitable[object]:
    return assignments.answer(decode(body, assignments.AssignmentRequest), caller, assign)


def _track(track: Track, caller: Caller, body: bytes) -> Awaitable[object]:
    return events.answer(TrackedBatch.read(body), caller, track)


def _enroll(enroll: Enroll, caller: Caller, _body: bytes) -> Awaitable[object]:
    return mobile.answer(caller, enroll)
