"""Answer an error that reaches Litestar: with a page in the dashboard, and elsewhere with JSON."""

from typing import Any

from litestar import Response
from litestar.exceptions import PermissionDeniedException, ValidationException
from litestar.params import ParameterKwarg

from domain import errors
from entrypoints.http.dashboard.rendering import error_page
from entrypoints.http.transport.errors import DISCONNECTED, Failure, family_of
from entrypoints.http.transport.requests import Disconnected, Request
from entrypoints.http.transport.responses import Json


def error_response(request: Request, error: Exception) -> Response[Any]:
    if isinstance(error, Disconnected):
        return Response(b"", status_code=DISCONNECTED)
    failure, path = Failure(_as_domain_error(request, error), request.user), request.scope["path"]
    request.state.cause = failure.cause
    if family_of(path) == "page":
        return error_page(request, failure.status, failure.message, failure.headers)
    # A caller who was not let in is told nothing of the route.
    flag = request.scope.get("path_params", {}).get("key") if request.user else None
    return Json(failure.body(path, flag), status_code=failure.status, headers=failure.headers)


def _as_domain_error(request: Request, error: Exception) -> Exception:
    if isinstance(error, ValidationException) and isinstance(error.extra, list):
        return errors.Invalid(_fault(request, each) for each in error.extra)
    if isinstance(error, PermissionDeniedException):
        return errors.Forbidden("this form is out of date or from another site; reload the page")
    return error


def _fault(request: Request, found: dict[str, str]) -> errors.Fault:
    name = found.get("key", "request")
    parameter = request.route_handler.parsed_fn_signature.parameters.get(name)
    limits = parameter and parameter.kwarg_definition
    if isinstance(limits, ParameterKwarg) and None not in (limits.ge, limits.le):
        return errors.Fault(name, f"must be from {limits.ge} to {limits.le}")
    return errors.Fault(name, found["message"])
