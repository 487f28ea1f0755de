"""The routes that every app calls all the time, answered in plain ASGI.

A typed Litestar route costs more than a whole assignment. So a plain request to one of these is
answered here, by the handler's own guard, structs and function. Any other, such as one that is
chunked, compressed or large, goes on to the handler.
"""

from collections.abc import Awaitable, Callable, Mapping
from functools import partial
from time import perf_counter
from typing import Any, NamedTuple

from litestar import Litestar

from domain.json_values import encode
from entrypoints.http.auth.callers import Access, CallerRoles, UnverifiedToken
from entrypoints.http.auth.guards import Allow, admins_by_default, roles_of
from entrypoints.http.transport.capacity import LARGE_BODY_BYTES, Capacity
from entrypoints.http.transport.errors import DISCONNECTED, Failure
from entrypoints.http.transport.middleware import AroundLitestar, AsgiScope, RequestRecords
from entrypoints.http.transport.requests import take_in
from entrypoints.http.transport.routes import json_parameter

Answer = Callable[[Any, bytes], Awaitable[object]]

_JSON = (b"content-type", b"application/json")


class KeyedRoute(NamedTuple):
    """The route `{parent}/{key}`, which is fast for the keys that `find` finds."""

    parent: str
    find: Callable[[str], object]
    answer: Callable[[str, Any, bytes], Awaitable[object]]


# The path as sent, its template, who may call, whether it takes a body, the answer, and the key.
_Route = tuple[str, str, CallerRoles, bool, Answer, str | None]


class FastPath:
    """Answer plain requests to the fast routes, and pass all others on."""

    def __init__(
        self,
        routes: Mapping[str, Answer],
        keyed: KeyedRoute | None,
        others: AroundLitestar,
        records: RequestRecords,
        capacity: Capacity,
    ) -> None:
        app = others.app
        self._routes: dict[bytes, _Route] = {
            f"{prefix}{path}".encode(): (
                f"{prefix}{path}",
                path,
                roles_at(app, path),
                _takes_body(app, path),
                answer,
                None,
            )
            for path, answer in routes.items()
            for prefix in ("", others.prefix)
        }
        self._keyed = {
            f"{prefix}{keyed.parent}": (
                f"{keyed.parent}/{{key}}",
                roles_at(app, f"{keyed.parent}/{{key:str}}"),
                keyed,
            )
            for prefix in ("", others.prefix)
            if keyed
        }
        self._others = others
        self._records = records
        self._capacity = capacity
        self._access: Access = app.state.access
        self._largest_body = min(LARGE_BODY_BYTES, app.state.settings.max_request_body_bytes)

    async def __call__(self, scope: AsgiScope, receive: Any, send: Any) -> None:
        """Answer in one function, since a request pays for each level of `await`."""
        started = perf_counter()
        route = self._routes.get(scope["raw_path"]) or self._keyed_route(scope["raw_path"])
        headers = dict(scope["headers"])
        if (
            route is None
            or scope["method"] != "POST"
            or len(headers) < len(scope["headers"])
            or b"content-encoding" in headers
            or b"transfer-encoding" in headers
            or b"upgrade" in headers
            or len(digits := headers.get(b"content-length", b"0")) > 9
            or (length := int(digits)) > self._largest_body
        ):
            return await self._others(scope, receive, send)

        path, template, roles, takes_body, answer, key = route
        request_id = self._records.begin(headers.get(b"x-request-id"))
        status, fields, caller, cause = 200, [_JSON], None, None
        try:
            try:
                caller = self._access.admit(roles, headers, scope["client"])
            except UnverifiedToken as unverified:
                caller = await self._access.admit_user(roles, unverified.token)
            body = b""
            while takes_body and len(body) < length:
                message = await receive()
                if message["type"] != "http.request":
                    end = self._records.end
                    return end(
                        request_id, "POST", path, template, DISCONNECTED, started, caller, None
                    )
                body += message["body"]
            self._capacity.enter()
            try:
                reply = encode(await answer(caller, body))
            finally:
                self._capacity.leave()
        except Exception as error:
            failure = Failure(error, caller)
            status, cause = failure.status, failure.cause
            # A caller who was not let in is told nothing of the route.
            reply = encode(failure.body(template, key if caller else None))
            fields += [(name.encode(), value.encode()) for name, value in failure.headers.items()]

        fields += (b"content-length", b"%d" % len(reply)), (b"x-request-id", request_id.encode())
        await send({"type": "http.response.start", "status": status, "headers": fields})
        await send({"type": "http.response.body", "body": reply})
        return self._records.end(request_id, "POST", path, template, status, started, caller, cause)

    def _keyed_route(self, raw_path: bytes) -> _Route | None:
        path = raw_path.decode("latin-1")
        parent, _, key = path.rpartition("/")
        if parent not in self._keyed:
            return None
        template, roles, keyed = self._keyed[parent]
        if not keyed.find(key):
            return None
        return path, template, roles, True, partial(keyed.answer, key), key


def _takes_body(app: Litestar, path: str) -> bool:
    return json_parameter(app.route_handler_method_map[path]["POST"]) is not None


def roles_at(app: Litestar, path: str) -> CallerRoles:
    """Return who may call a fast route, or raise if a guard or hook of it would be skipped."""
    handler: Any = app.route_handler_method_map[path]["POST"]
    guards = [guard for guard in handler.resolve_guards() if guard is not admins_by_default]
    if (
        [type(guard) for guard in guards] != [Allow]
        or handler.resolve_middleware()
        or handler.resolve_before_request() is not take_in
    ):
        raise TypeError(f"{path} is on the fast path, which runs one Allow guard and nothing else")
    return roles_of(handler)
