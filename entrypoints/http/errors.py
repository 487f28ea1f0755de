"""From an error to a reply, in the shape that its family of routes has."""

import logging
from http import HTTPStatus
from math import ceil
from typing import Literal

from litestar.exceptions import HTTPException, MethodNotAllowedException
from msgspec import Struct

from application.enrollment.enroll import EnrollmentFailed
from domain import errors
from domain.json_values import encode
from entrypoints.http.access import Unauthorized
from entrypoints.http.call import Call
from entrypoints.http.dashboard import rendering

log = logging.getLogger(__name__)

Family = Literal["api", "mobile", "ofrep", "page"]
OfrepCode = Literal[
    "FLAG_NOT_FOUND", "TARGETING_KEY_MISSING", "INVALID_CONTEXT", "PARSE_ERROR", "GENERAL"
]


class TooLarge(errors.SortitionError):
    pass


class Overloaded(errors.Unavailable):
    pass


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


class OfrepError(Struct, rename="camel", omit_defaults=True):
    error_code: OfrepCode
    error_details: str
    key: str | None = None


_STATUSES: dict[type[Exception], int] = {
    errors.Invalid: 400,
    OfrepRefusal: 400,
    Unauthorized: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.Stale: 412,
    TooLarge: 413,
    errors.RateLimited: 429,
    EnrollmentFailed: 500,
    errors.Unavailable: 503,
}
CODES = {
    400: "validation_error",
    401: "unauthorized",
    403: "forbidden",
    404: "not_found",
    405: "method_not_allowed",
    409: "conflict",
    412: "precondition_failed",
    413: "payload_too_large",
    429: "rate_limited",
    500: "internal_error",
    503: "service_unavailable",
}


def family_of(path: str) -> Family:
    if path.startswith("/consumer-graph-worker"):
        return "mobile"
    if path.startswith("/ofrep/"):
        return "ofrep"
    return "page" if path == "/" or path.startswith("/dashboard") else "api"


def render_error(error: Exception, call: Call) -> tuple[int, dict[str, str], bytes]:
    status, message = _status_and_message(error, call)
    headers = {"content-type": "application/json"}
    retry_after = None
    if status in (429, 503):
        retry_after = max(1, ceil(getattr(error, "retry_after", None) or 1))
        headers["retry-after"] = str(retry_after)
    elif status == 401:
        headers["www-authenticate"] = "Bearer"
    elif isinstance(error, MethodNotAllowedException) and error.headers:
        headers["allow"] = ", ".join(sorted({*error.headers["allow"].split(", ")} - {"OPTIONS"}))
    faults = error.faults if isinstance(error, errors.Refused) else []

    body: Struct
    match family_of(call.path):
        case "page":
            return status, headers | rendering.HEADERS, rendering.error_page(status, message, call)
        case "mobile":
            message = f"{faults[0].field} {faults[0].error}" if faults else message
            body = MobileError(HTTPStatus(status).phrase, message)
        case "ofrep":
            general: OfrepCode = "FLAG_NOT_FOUND" if status == 404 else "GENERAL"
            code = error.code if isinstance(error, OfrepRefusal) else general
            body = OfrepError(code, message, call.params.get("key"))
        case "api":
            body = ApiError(CODES.get(status, CODES[400]), message, faults, retry_after)
    return status, headers, encode(body)


def _status_and_message(error: Exception, call: Call) -> tuple[int, str]:
    if isinstance(error, HTTPException) and error.status_code < 500:
        message = "there is no such route" if error.status_code == 404 else error.detail
        return error.status_code, message
    status = next((status for kind, status in _STATUSES.items() if isinstance(error, kind)), None)
    if status is None:
        log.error("a request failed", exc_info=error)
        return 500, f"an unexpected error; see the log for request {call.request_id}"
    if status >= 500:
        call.cause = str(error)
    # The cause can name internal addresses, which are for operators alone.
    is_operator = call.caller and call.caller.role in ("admin", "session", "local")
    if status == 503 and not (is_operator or isinstance(error, Overloaded)):
        return status, "the service cannot answer just now; try again"
    return status, str(error)
