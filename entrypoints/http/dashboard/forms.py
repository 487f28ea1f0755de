"""What all forms share."""

from litestar.handlers import BaseRouteHandler
from msgspec import Struct

from domain.errors import Fault, Forbidden, Invalid
from entrypoints.http.guards import Connection


class ActionForm(Struct):
    action: str = ""
    confirm: str = ""

    def require_confirmation(self) -> None:
        if self.confirm != "yes":
            raise Invalid([Fault("confirm", "tick the box to go ahead")])


async def from_our_own_page(connection: Connection, _handler: BaseRouteHandler) -> None:
    """A neighbour on the same domain can plant a CSRF cookie, but cannot forge these headers."""
    headers = connection.headers
    if site := headers.get("sec-fetch-site"):
        is_foreign = site not in ("same-origin", "none")
    else:
        origin = headers.get("origin")
        is_foreign = origin is not None and origin.partition("://")[2] != headers.get("host")
    if is_foreign and connection.scope.get("method") == "POST":
        raise Forbidden("this form is from another site; use this site's own page")
