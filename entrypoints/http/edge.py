"""What every request goes through: an id, its route, credentials, limits, errors and the log."""

import re
from collections.abc import Awaitable, Callable, Mapping
from datetime import UTC, datetime
from itertools import count
from secrets import token_hex
from time import perf_counter
from typing import Any
from urllib.parse import unquote

from litestar import Litestar
from litestar.utils import normalize_path

from domain import metrics, values
from domain.errors import Fault, Invalid
from domain.fields import checked
from domain.ports import Telemetry
from entrypoints import logs
from entrypoints.http.access import USER_HEADER, Access
from entrypoints.http.call import Call, Spec
from entrypoints.http.errors import Overloaded, TooLarge, render_error
from entrypoints.settings import Settings

Message = dict[str, Any]
Receive = Callable[[], Awaitable[Message]]
Send = Callable[[Message], Awaitable[None]]
# A route that is called without Litestar's machinery, which costs more than the route itself.
Direct = Callable[[Call], Awaitable[bytes]]

# Bodies over the first size share a budget of so many times the body limit.
LARGE_BODY_BYTES = 64 * 1024
LARGE_BODIES = 32

_REQUEST_ID = re.compile(rb"[ -~]{1,200}")
_JSON = (b"content-type", b"application/json")
_ADMINS_ONLY = Spec()
# Litestar answers OPTIONS on every route by itself. We have no use for it, and refuse it.
_NOT_SERVED: dict[str, Any] = {"OPTIONS": "TRACE"}


class _Disconnected(Exception):
    pass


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
        self._ids = map(f"{token_hex(6)}-{{:x}}".format, count(1))

    async def __call__(self, scope: Message, receive: Receive, send: Send) -> None:
        started = perf_counter()
        headers = dict(scope["headers"])
        given_id = headers.get(b"x-request-id")
        request_id = given_id.decode() if given_id and _REQUEST_ID.fullmatch(given_id) else None
        # Routed as it was sent, so that an encoded "/" stays inside its id.
        scope["path"] = scope["raw_path"].decode("latin-1")
        call = Call(scope["method"], scope["path"], headers, request_id or next(self._ids))
        logs.request_id.set(call.request_id)

        route = metrics.UNKNOWN
        try:
            if self._local_only:
                self._access.check_is_local(call)
            _, handler, _, params, route = self.app.asgi_router.handle_routing(
                normalize_path(call.path), _NOT_SERVED.get(call.method, scope["method"])
            )
            spec = handler.opt.get("spec", _ADMINS_ONLY)
            call.caller = self._access.authorize(call, spec.callers, scope["client"][0])
            if params:
                call.params = _decoded(params)
            if len(headers) < len(scope["headers"]):
                _refuse_two_users(scope["headers"])
            status = await self._admit(call, route, bool(spec.callers), scope, receive, send)
        except _Disconnected:
            status = 499
        except Exception as error:
            status, extra, body = render_error(error, call)
            fields = [(name.encode(), value.encode()) for name, value in extra.items()]
            await _send(send, call, status, fields, body)

        self._telemetry.count(metrics.HTTP_REQUESTS, (route, str(status)))
        self.access_log.add(
            logs.Line(
                datetime.now(UTC),
                "error" if status >= 500 else "info",
                call.request_id,
                call.method,
                call.path,
                status,
                int((perf_counter() - started) * 1e6),
                call.caller.name if call.caller else None,
                call.cause,
            )
        )

    async def _admit(
        self, call: Call, route: str, counted: bool, scope: Message, receive: Receive, send: Send
    ) -> int:
        """Read the body and answer, if there is room. A slow sender holds no place meanwhile."""
        chunked = b"transfer-encoding" in call.headers
        length = int(call.headers.get(b"content-length", 0))
        if length > self._max_body:
            raise self._too_large()
        if length or chunked:
            call.body = await self._read(receive)

        held = len(call.body) if len(call.body) > LARGE_BODY_BYTES else 0
        if counted and (self._room_for_requests <= 0 or held > self._room_for_bytes):
            raise Overloaded("the service is overloaded; try again")
        self._room_for_requests -= 1
        self._room_for_bytes -= held
        try:
            if call.method == "POST" and (direct := self._direct.get(route)):
                await _send(send, call, 200, [_JSON], await direct(call))
                return 200
            return await self._through_litestar(call, scope, receive, send)
        finally:
            self._room_for_requests += 1
            self._room_for_bytes += held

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

        scope["state"]["call"] = call
        await self.app(scope, receive, send_with_id)  # type: ignore[arg-type]
        return status

    def _too_large(self) -> TooLarge:
        return TooLarge(f"the body is over {self._max_body} bytes; chunk it into smaller batches")


async def _send(
    send: Send, call: Call, status: int, headers: list[tuple[bytes, bytes]], body: bytes
) -> None:
    headers += (b"content-length", b"%d" % len(body)), (b"x-request-id", call.request_id.encode())
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": body})


def _decoded(params: dict[str, str]) -> dict[str, str]:
    decoded = {}
    for name, written in params.items():
        value = unquote(written, errors="surrogateescape")
        if name == "user_id":
            value = checked(name, values.unit_id, value)
        elif name == "experiment":
            value = checked(name, values.word, value)
        else:
            value = unquote(written)
        decoded[name] = value
    return decoded


def _refuse_two_users(headers: list[tuple[bytes, bytes]]) -> None:
    if len({value for name, value in headers if name == USER_HEADER}) > 1:
        raise Invalid([Fault("user_id", "is given twice in fetch-auth-userid")])
