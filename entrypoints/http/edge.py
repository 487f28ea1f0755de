"""What every request goes through: an id, its route, credentials, limits, errors and the log."""

import re
from collections.abc import Awaitable, Callable, Mapping
from functools import lru_cache
from itertools import count
from secrets import token_hex
from time import perf_counter
from typing import Any
from urllib.parse import unquote

from litestar import Litestar
from litestar.utils import normalize_path
from msgspec import Struct

from application import instruments
from domain import identifiers
from domain.errors import Fault, Invalid
from domain.fields import check_field
from domain.ports import Telemetry
from entrypoints.bootstrap import logs
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.access import USER_HEADER, Access
from entrypoints.http.call import Call, Role, Spec
from entrypoints.http.errors import Overloaded, TooLarge, render_error
from entrypoints.http.shortcuts import sent_in_one_write, whole_body

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
# A route that is called without Litestar's machinery, which costs more than the route itself.
Direct = Callable[[Call], Awaitable[bytes]]

# Bodies over the first size share a budget of so many times the body limit.
LARGE_BODY_BYTES = 64 * 1024
LARGE_BODIES = 32

_ID = re.compile(rb"[ -~]{1,200}")
_JSON = (b"content-type", b"application/json")
_CHUNKED = b"transfer-encoding"
_PATH_CHECKS = {"user_id": identifiers.unit_id, "experiment": identifiers.word}


class _Disconnected(Exception):
    pass


class _Route(Struct, frozen=True):
    template: str
    callers: tuple[Role, ...]
    params: dict[str, str]
    direct: Direct | None


class Edge:
    def __init__(
        self,
        app: Litestar,
        direct: Mapping[str, Direct],
        access: Access,
        telemetry: Telemetry,
        settings: Settings,
        local_only: bool,
    ) -> None:
        self.app = app
        self.access_log = logs.AccessLog(settings)
        self._direct = direct
        self._access = access
        self._telemetry = telemetry
        self._local_only = local_only
        self._max_body = settings.max_request_body_bytes
        self._room_for_requests = settings.max_requests_in_flight
        self._room_for_bytes = LARGE_BODIES * self._max_body
        self._ids = map(f"{token_hex(6)}-%x".__mod__, count(1))
        self._route = lru_cache(256)(self._find_route)

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        """One function on purpose: a request pays for each level that it waits through."""
        started = perf_counter()
        headers = dict(scope["headers"])
        given_id = headers.get(b"x-request-id")
        request_id = given_id.decode() if given_id and _ID.fullmatch(given_id) else next(self._ids)
        # Routed as it was sent, so that an encoded "/" stays inside its id.
        call = Call(scope["method"], scope["raw_path"].decode("latin-1"), headers, request_id)
        logs.request_id.set(request_id)

        template, status, body, fields = instruments.UNKNOWN, 200, None, [_JSON]
        try:
            if self._local_only:
                self._access.check_is_local(call)
            route = self._route(call.method, call.path)
            template = route.template
            call.caller = self._access.authorize(call, route.callers, scope["client"])
            if route.params:
                call.params = _decoded(route.params)
            if len(headers) < len(scope["headers"]):
                _refuse_two_users(scope["headers"])
            if (length := headers.get(b"content-length", b"0")) != b"0" or _CHUNKED in headers:
                if (stated := int(length)) > self._max_body:
                    raise self._too_large()
                call.body = (stated and whole_body(receive)) or await self._read(receive)

            # Only now does it take a place, so that a slow sender holds none.
            size = len(call.body) if len(call.body) > LARGE_BODY_BYTES else 0
            if route.callers and (self._room_for_requests <= 0 or size > self._room_for_bytes):
                raise Overloaded("the service is overloaded; try again")
            self._room_for_requests -= 1
            self._room_for_bytes -= size
            try:
                if route.direct:
                    body = await route.direct(call)
                else:
                    status = await self._through_litestar(call, scope, receive, send)
            finally:
                self._room_for_requests += 1
                self._room_for_bytes += size
        except _Disconnected:
            status = 499
        except Exception as error:
            status, extra, body = render_error(error, call)
            fields = [(name.encode(), value.encode()) for name, value in extra.items()]

        if body is not None and not (status == 200 and sent_in_one_write(send, request_id, body)):
            fields += (b"content-length", b"%d" % len(body)), (b"x-request-id", request_id.encode())
            await send({"type": "http.response.start", "status": status, "headers": fields})
            await send({"type": "http.response.body", "body": body})
        self._telemetry.count(instruments.HTTP_REQUESTS, (template, str(status)))
        self.access_log.add(call, status, perf_counter() - started)

    def _find_route(self, method: Any, path: str) -> _Route:
        # Litestar answers OPTIONS on every route by itself. We have no use for it, and refuse it.
        _, handler, _, params, template = self.app.asgi_router.handle_routing(
            normalize_path(path), "TRACE" if method == "OPTIONS" else method
        )
        callers = handler.opt.get("spec", Spec()).callers
        return _Route(template, callers, params, self._direct.get(template))

    async def _read(self, receive: Receive) -> bytes:
        chunks = []
        size = held = 0
        try:
            while (message := await receive())["type"] == "http.request":
                chunks.append(message["body"])
                if (size := size + len(message["body"])) > self._max_body:
                    raise self._too_large()
                if not message["more_body"]:
                    return b"".join(chunks)
                if size > LARGE_BODY_BYTES:
                    self._room_for_bytes -= size - held
                    held = size
                    if self._room_for_bytes < 0:
                        raise Overloaded("too many large requests at once; try again")
        finally:
            self._room_for_bytes += held
        raise _Disconnected

    async def _through_litestar(
        self, call: Call, scope: Message, receive: Receive, send: Send
    ) -> int:
        status = 500

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [
                    *message["headers"],
                    (b"x-request-id", call.request_id.encode()),
                ]
            await send(message)

        scope["path"], scope["state"]["call"] = call.path, call
        await self.app(scope, receive, send_with_id)  # type: ignore[arg-type]
        return status

    def _too_large(self) -> TooLarge:
        return TooLarge(f"the body is over {self._max_body} bytes; chunk it into smaller batches")


def _decoded(params: dict[str, str]) -> dict[str, str]:
    decoded = {}
    for name, written in params.items():
        if check := _PATH_CHECKS.get(name):
            decoded[name] = check_field(name, check, unquote(written, errors="surrogateescape"))
        else:
            decoded[name] = unquote(written)
    return decoded


def _refuse_two_users(headers: list[tuple[bytes, bytes]]) -> None:
    if len({value for name, value in headers if name == USER_HEADER}) > 1:
        raise Invalid([Fault("user_id", "is given twice in fetch-auth-userid")])
