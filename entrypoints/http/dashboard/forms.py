"""What all forms share."""

import re
from typing import Any

from litestar.exceptions import PermissionDeniedException
from litestar.types import ASGIApp, Receive, Scope, Send
from msgspec import Struct

from domain.errors import Fault, Forbidden, Invalid
from entrypoints.http.api.description import also
from entrypoints.http.auth.guards import Allow, cookie_of, roles_of
from entrypoints.http.auth.sessions import COOKIE
from entrypoints.http.dashboard.editing.form import MOST_FIELDS
from entrypoints.http.transport.capacity import LARGE_BODIES
from entrypoints.http.transport.large_bodies import form_has_more_values
from entrypoints.http.transport.requests import Request, TooLarge

MAX_FIELDS = 20
# The options of a route that takes an editor's form, and may answer with it.
LARGE_FORM: dict[str, Any] = {
    "status_code": 303,
    "media_type": "text/html",
    "responses": also(200, 404, 409, 412, shape=str),
    "most_fields": MOST_FIELDS,
    "body_limit_times": LARGE_BODIES,
}
CSRF_COOKIE = "sortition_csrf"
_CSRF_TOKEN = re.compile("[0-9a-f]{128}")


class ActionForm(Struct):
    action: str = ""
    confirm: str = ""

    def require_confirmation(self) -> None:
        if self.confirm != "yes":
            raise Invalid([Fault("confirm", "tick the box to go ahead")])


def _check_is_from_our_own_page(request: Request) -> None:
    """A neighbour on the same domain can plant a CSRF cookie, but cannot forge these headers."""
    headers = request.headers
    site = headers.get("sec-fetch-site")
    if site:
        is_foreign = site not in ("same-origin", "none")
    else:
        origin = headers.get("origin", "")
        is_foreign = bool(origin) and origin.partition("://")[2] != headers.get("host")
    if is_foreign:
        raise Forbidden("this form is from another site; use this site's own page")


async def _check_size(request: Request) -> None:
    body = await request.body()
    most_fields = request.route_handler.opt.get("most_fields", MAX_FIELDS)
    if body.count(b"&") >= most_fields:
        raise Invalid([Fault("body", f"a form has at most {most_fields} fields")])
    if form_has_more_values(body, request.most_values):
        raise TooLarge(request.most_values, "values")


def before_csrf(app: ASGIApp) -> ASGIApp:
    """Litestar's CSRF check runs before any guard, and trusts what it reads to be well formed.

    So it sees only small forms from callers who are signed in, and tokens that could be its own.
    """

    async def check(scope: Scope, receive: Receive, send: Send) -> None:
        is_post, cookie = scope.get("method") == "POST", cookie_of(scope, CSRF_COOKIE)
        session = cookie_of(scope, COOKIE)[:1000]
        kept = f"{COOKIE}={session}; " + (
            f"{CSRF_COOKIE}={cookie}" if _CSRF_TOKEN.fullmatch(cookie) else ""
        )
        dropped = (b"cookie",) if is_post else (b"cookie", b"content-type")
        headers = [(name, value) for name, value in scope["headers"] if name not in dropped]
        scope["headers"] = [*headers, (b"cookie", kept.encode("latin-1"))]

        request = Request(scope, receive)
        needs_token = is_post and not request.route_handler.opt.get("exclude_from_csrf")
        if needs_token:
            await Allow(roles_of(request.route_handler))(request, request.route_handler)
        if is_post:
            _check_is_from_our_own_page(request)
            await _check_size(request)
        if needs_token:
            token = request.headers.get("x-csrftoken") or (await request.form()).get("_csrf_token")
            if not (isinstance(token, str) and _CSRF_TOKEN.fullmatch(token)):
                raise PermissionDeniedException
        await app(scope, receive, send)

    return check
