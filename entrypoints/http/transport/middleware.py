"""Around Litestar, so that it holds for a request that matches no route too."""

import re
from collections.abc import Awaitable, Callable
from itertools import count
from secrets import token_hex
from time import perf_counter
from typing import Any

from litestar import Litestar
from litestar.types import Message, Receive, Send

from application import instruments
from domain.ports import Telemetry
from entrypoints.bootstrap import logs
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.auth.callers import Caller
from entrypoints.http.transport.access_log import AccessLog
from entrypoints.http.transport.capacity import Capacity, Share

AsgiScope = dict[str, Any]
App = Callable[[AsgiScope, Any, Any], Awaitable[None]]

_ID = re.compile(rb"[ -~]{1,200}")
# HEAD is answered as GET is. Litestar would answer OPTIONS by itself on every route: as TRACE,
# which no route has, it is refused.
_ANSWERED_AS = {"HEAD": "GET", "OPTIONS": "TRACE"}


class RequestRecords:
    """Give each request an id, a count and a line in the log."""

    def __init__(self, telemetry: Telemetry, access_log: AccessLog) -> None:
        self._telemetry = telemetry
        self._access_log = access_log
        self._ids = map(f"{token_hex(6)}-%x".__mod__, count(1))

    def begin(self, given_id: bytes | None) -> str:
        request_id = given_id.decode() if given_id and _ID.fullmatch(given_id) else next(self._ids)
        logs.request_id.set(request_id)
        return request_id

    def end(
        self,
        request_id: str,
        method: str,
        path: str,
        route: str,
        status: int,
        started: float,
        caller: Caller | None,
        cause: str | None,
    ) -> None:
        self._telemetry.count(instruments.HTTP_REQUESTS, (route, str(status)))
        name, seconds = caller.name if caller else None, perf_counter() - started
        self._access_log.add(request_id, method, path, status, seconds, name, cause)


class AroundLitestar:
    """Pass a request to Litestar, with its id, its share of the capacity and its log line."""

    def __init__(
        self, app: Litestar, records: RequestRecords, capacity: Capacity, settings: Settings
    ) -> None:
        self.app = app
        self._records = records
        self._capacity = capacity
        # A proxy may leave its prefix on the path, unless that could be the start of a route.
        ours = {route.path.split("/")[1] for route in app.routes}
        is_clear = settings.root_path and settings.root_path.split("/")[1] not in ours
        self.prefix = settings.root_path if is_clear else ""

    async def __call__(self, scope: AsgiScope, receive: Receive, send: Send) -> None:
        started, status = perf_counter(), 500
        request_id = self._records.begin(dict(scope["headers"]).get(b"x-request-id"))
        method, path = scope["method"], scope["raw_path"].decode("latin-1")
        state = {"share": (share := Share(self._capacity)), "cause": None}
        inner: Any = scope | {
            "method": _ANSWERED_AS.get(method, method),
            "path": self._without_prefix(path),
            "state": state,
            "user": None,
        }

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = message["status"]
                message["headers"] = [*message["headers"], (b"x-request-id", request_id.encode())]
            await send(message)

        try:
            await self.app(inner, receive, send_with_id)
        finally:
            cause = inner["state"]["cause"]
            # The state holds the body, and dishka's container, which refers back to the scope.
            inner["state"].clear()
            share.give_back()
        route = inner.get("path_template", instruments.UNKNOWN)
        self._records.end(request_id, method, path, route, status, started, inner["user"], cause)

    def _without_prefix(self, path: str) -> str:
        if self.prefix and f"{path}/".startswith(f"{self.prefix}/"):
            return path.removeprefix(self.prefix) or "/"
        return path
