"""From an error to a reply, in the shape that its family of routes has."""

import logging
from http import HTTPStatus
from math import ceil
from typing import Literal

from litestar.exceptions import (
    HTTPException,
    MethodNotAllowedException,
)
from msgspec import Struct

from application.enrollment.enroll import EnrollmentFailed
from application.measurement.quotas import BatchOverQuota
from domain import errors
from entrypoints.bootstrap import logs
from entrypoints.http.auth.callers import Caller
from entrypoints.http.transport.capacity import Overloaded
from entrypoints.http.transport.requests import TooLarge, UnknownEncoding

log = logging.getLogger(__name__)

Family = Literal["api", "mobile", "ofrep", "segment", "page"]
OfrepCode = Literal[
    "FLAG_NOT_FOUND", "TARGETING_KEY_MISSING", "INVALID_CONTEXT", "PARSE_ERROR", "GENERAL"
]

DISCONNECTED = 499


class OfrepRefusal(errors.SortitionError):
    def __init__(self, code: OfrepCode, details: str) -> None:
        super().__init__(details)
        self.code = code


class ApiError(Struct, omit_defaults=True):
    error: str
    message: str
    details: list[errors.Fault]
    retry_after: int | None = None


class MobileError(Struct):
    error: str
    message: str


class SegmentError(Struct):
    code: str
    message: str


class OfrepError(Struct, rename="camel", omit_defaults=True):
    error_code: OfrepCode
    error_details: str
    key: str | None = None


_STATUSES: dict[type[Exception], int] = {
    errors.Invalid: 400,
    OfrepRefusal: 400,
    errors.Unauthorized: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.Stale: 412,
    TooLarge: 413,
    BatchOverQuota: 413,
    UnknownEncoding: 415,
    errors.RateLimited: 429,
    EnrollmentFailed: 500,
    errors.Unavailable: 503,
}
_CODES = {
    400: "validation_error",
    401: "unauthorized",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    412: "precondition_failed",
    413: "payload_too_large",
    415: "unsupported_media_type",
    429: "rate_limited",
    500: "internal_error",
    503: "service_unavailable",
}


def family_of(path: str) -> Family:
    if path.startswith("/consumer-graph-worker"):
        return "mobile"
    if path.startswith("/ofrep/"):
        return "ofrep"
    if path.startswith("/v1/"):
        return "segment"
    return "page" if path == "/" or path.startswith("/dashboard") else "api"


class Failure:
    """Turn an error into the status, headers and body of a reply. `cause` is for the log."""

    def __init__(self, error: Exception, caller: Caller | None) -> None:
        self._error = error
        self.status, self.message = _status_and_message(error)
        _drop_tracebacks(error)
        self.cause = str(error) if isinstance(error, errors.Unavailable) else None
        # The cause can name internal addresses, which are for operators alone.
        is_operator = caller and caller.role in ("admin", "session", "local")
        if self.status == 503 and not (is_operator or isinstance(error, Overloaded)):
            self.message = "the service cannot answer just now; try again"

        self.headers: dict[str, str] = {}
        self._retry_after = None
        if self.status in (429, 503):
            self._retry_after = max(1, ceil(getattr(error, "retry_after", None) or 1))
            self.headers["retry-after"] = str(self._retry_after)
        elif self.status == 401:
            # RFC 6750 requires a parameter, and without one Swift's URLSession crashes on Linux.
            self.headers["www-authenticate"] = 'Bearer realm="Sortition"'
        elif isinstance(error, UnknownEncoding):
            self.headers["accept-encoding"] = error.accepted
        elif isinstance(error, MethodNotAllowedException) and error.headers:
            methods = {*error.headers["allow"].split(", ")} - {"OPTIONS"}
            self.headers["allow"] = ", ".join(
                sorted(methods | {"HEAD"} if "GET" in methods else methods)
            )

    def body(self, path: str, flag: str | None = None) -> Struct:
        error = self._error
        faults = (
            error.faults[: errors.MAX_FAULTS_OF_APPLY] if isinstance(error, errors.Refused) else []
        )
        match family_of(path):
            case "mobile":
                message = f"{faults[0].field} {faults[0].error}" if faults else self.message
                return MobileError(HTTPStatus(self.status).phrase, message)
            case "ofrep":
                general: OfrepCode = "FLAG_NOT_FOUND" if self.status == 404 else "GENERAL"
                code = error.code if isinstance(error, OfrepRefusal) else general
                return OfrepError(code, self.message, flag)
            case "segment":
                return SegmentError(_CODES.get(self.status, _CODES[400]), self.message)
            case _:
                name = _CODES.get(self.status, _CODES[400])
                return ApiError(name, self.message, faults, self._retry_after)


def _drop_tracebacks(error: BaseException | None) -> None:
    """Drop the frames, which hold the body and often the error too, in a reference cycle."""
    while error and error.__traceback__:
        error.__traceback__ = None
        error = error.__cause__ or error.__context__


def _status_and_message(error: Exception) -> tuple[int, str]:
    if isinstance(error, HTTPException) and error.status_code < 500:
        message = "there is no such route" if error.status_code == 404 else error.detail
        return error.status_code, message
    for kind, status in _STATUSES.items():
        if isinstance(error, kind):
            return status, str(error)
    log.error("a request failed", exc_info=error)
    return (
        500,
        f"an unexpected error occurred; see the service's log for request {logs.request_id.get()}",
    )
