import re
from typing import Any

from dishka import FromDishka
from litestar import Controller, Response, post
from litestar.datastructures import Cookie
from litestar.params import URLEncodedBody
from litestar.response import Redirect
from msgspec import Struct

from entrypoints.http.api.description import also
from entrypoints.http.auth.guards import anyone, signed_in_readers
from entrypoints.http.auth.sessions import COOKIE, Sessions
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.transport.requests import Request

_OWN_PAGE = re.compile(r"/dashboard(?!/sign-|.*/refresh$)(/\w[\w.-]*){1,3}", re.ASCII)


class SignInForm(Struct):
    token: str = ""
    next: str = ""


class SessionPages(Controller):
    path = "/dashboard"

    @post(
        "/sign-in",
        guards=[anyone],
        exclude_from_csrf=True,
        status_code=303,
        media_type="text/html",
        responses=also(401, shape=str),
    )
    async def sign_in(
        self, request: Request, data: URLEncodedBody[SignInForm], sessions: FromDishka[Sessions]
    ) -> Response[Any]:
        """Exchange an admin's or a viewer's token for a session."""
        path = data.next if _OWN_PAGE.fullmatch(data.next) else "/"
        session = sessions.open(data.token.strip())
        if session:
            return see_other(request, path, _cookie(request, session, sessions.seconds))
        return page("sign_in.html", 401, next=path, refused=True)

    @post("/sign-out", guards=[signed_in_readers], status_code=303)
    async def sign_out(self, request: Request) -> Redirect:
        """Drop this browser's session."""
        return see_other(request, "/", _cookie(request, "", 0))


def _cookie(request: Request, value: str, seconds: int) -> Cookie:
    headers = request.headers
    behind_tls = (
        headers.get("origin", "").startswith("https:")
        or headers.get("x-forwarded-proto") == "https"
    )
    path = request.app.state.settings.root_path or "/"
    same_site: Any = "Lax"  # As the standard spells it.
    return Cookie(
        COOKIE, path, value, max_age=seconds, secure=behind_tls, httponly=True, samesite=same_site
    )
