"""Pages on the listed origins may call the routes that a device may call, and no others.

Litestar's CORS is for a whole application, and would not see the fast path.
"""

import re
from typing import Any

from litestar import Litestar

from entrypoints.http.auth.guards import roles_of
from entrypoints.http.transport.middleware import App, AsgiScope
from entrypoints.http.transport.routes import handlers_of

_EXPOSED = (b"access-control-expose-headers", b"ETag, Retry-After, X-Request-ID")
_ALLOWED = [
    (b"access-control-allow-methods", b"GET, POST"),
    (b"access-control-max-age", b"7200"),
]
_HEADER_NAMES = re.compile(rb"[A-Za-z0-9_, -]*")


class Cors:
    def __init__(self, app: App, routes: Litestar, origins: tuple[str, ...], prefix: str) -> None:
        self._app = app
        self._origins = {origin.lower().rstrip("/").encode() for origin in origins}
        self._routes = {
            allowed: _pattern(
                prefix,
                [
                    path
                    for method, path, handler in handlers_of(routes)
                    if method == allowed and "gateway" in roles_of(handler)
                ],
            )
            for allowed in ("GET", "POST")
        }

    async def __call__(self, scope: AsgiScope, receive: Any, send: Any) -> None:
        headers = dict(scope["headers"])
        origin, is_preflight = headers.get(b"origin", b""), scope["method"] == "OPTIONS"
        asked = headers.get(b"access-control-request-method", b"").decode("latin-1")
        routes = self._routes.get(asked if is_preflight else scope["method"])
        if (
            not origin
            or not (origin in self._origins or b"*" in self._origins)
            or not (routes and routes.fullmatch(scope["raw_path"]))
        ):
            return await self._app(scope, receive, send)

        allowed = origin if origin in self._origins else b"*"
        added = [(b"access-control-allow-origin", allowed), (b"vary", b"Origin")]
        if is_preflight:
            names = headers.get(b"access-control-request-headers", b"")
            added += [(b"access-control-allow-headers", names)] * bool(
                _HEADER_NAMES.fullmatch(names)
            )
            await send({"type": "http.response.start", "status": 204, "headers": added + _ALLOWED})
            await send({"type": "http.response.body"})
            return None

        async def send_with_permission(message: dict[str, Any]) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *added, _EXPOSED]
            await send(message)

        return await self._app(scope, receive, send_with_permission)


def _pattern(prefix: str, paths: list[str]) -> re.Pattern[bytes]:
    choices = "|".join(re.sub(r"\{\w+}", "[^/]+", path) for path in paths)
    return re.compile(f"(?:{re.escape(prefix)})?(?:{choices})/?".encode())
