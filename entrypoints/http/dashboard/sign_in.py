import re
from importlib.resources import files

from dishka import FromDishka
from litestar import Response, get, post

from domain.errors import Forbidden
from entrypoints.http.call import PUBLIC, Call, Reply, Spec
from entrypoints.http.dashboard.forms import ACTION, fields_of, submitted
from entrypoints.http.dashboard.rendering import page, see_other
from entrypoints.http.sessions import COOKIE, Sessions

_OWN_PAGE = re.compile(r"/dashboard/(enrollment|experiments/[\w.-]+)", re.ASCII)
_STYLE = (files(__package__) / "style.css").read_bytes()
_ICON = (files(__package__) / "icon.svg").read_bytes()


def _with_cookie(call: Call, path: str, value: str, seconds: int) -> Reply:
    behind_tls = (
        call.header(b"origin").startswith("https:") or call.header(b"x-forwarded-proto") == "https"
    )
    cookie = f"{COOKIE}={value}; Max-Age={seconds}; Path=/; HttpOnly; SameSite=Lax"
    return see_other(path, **{"set-cookie": cookie + ("; Secure" if behind_tls else "")})


def _is_from_elsewhere(call: Call) -> bool:
    if site := call.header(b"sec-fetch-site"):
        return site not in ("same-origin", "none")
    origin = call.header(b"origin")
    return bool(origin) and origin.partition("://")[2] != call.header(b"host")


@post("/dashboard/sign-in", status_code=303, spec=Spec(PUBLIC, errors=(401,)))
async def sign_in(call: FromDishka[Call], sessions: FromDishka[Sessions]) -> Reply:
    """Exchange an admin token for a session."""
    if _is_from_elsewhere(call):
        raise Forbidden("sign in from this site's own page")
    fields = fields_of(call)
    wanted = fields.get("next", "")
    path = wanted if _OWN_PAGE.fullmatch(wanted) else "/"
    if cookie := sessions.open(fields.get("token", "").strip()):
        return _with_cookie(call, path, cookie, sessions.seconds)
    return page("sign_in.html", call, 401, next=path, refused=True)


@post("/dashboard/sign-out", status_code=303, spec=ACTION)
async def sign_out(call: FromDishka[Call], sessions: FromDishka[Sessions]) -> Reply:
    """Drop this browser's session."""
    submitted(call, sessions)
    return _with_cookie(call, "/", "", 0)


@get("/dashboard/style.css", media_type="text/css", spec=Spec(PUBLIC))
async def style_sheet() -> Reply:
    """The dashboard's style sheet."""
    return Response(_STYLE, media_type="text/css")


@get("/dashboard/icon.svg", media_type="image/svg+xml", spec=Spec(PUBLIC))
async def icon() -> Reply:
    """The dashboard's icon."""
    return Response(_ICON, media_type="image/svg+xml")


ROUTES = [sign_in, sign_out, style_sheet, icon]
