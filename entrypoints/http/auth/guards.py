"""Who may call a route. A guard leaves the caller in `request.user`."""

from dataclasses import dataclass
from typing import Any, TypeAlias

from litestar.connection import ASGIConnection
from litestar.handlers import BaseRouteHandler
from litestar.types import Scope

from entrypoints.http.auth.callers import Access, CallerRoles, UnverifiedToken
from entrypoints.http.auth.sessions import COOKIE

Connection: TypeAlias = ASGIConnection[Any, Any, Any, Any]


@dataclass(frozen=True)
class Allow:
    roles: CallerRoles

    async def __call__(self, connection: Connection, _handler: BaseRouteHandler) -> None:
        access: Access = connection.app.state.access
        scope = connection.scope
        session = cookie_of(scope, COOKIE) if "session" in self.roles else ""
        try:
            caller = access.admit(self.roles, dict(scope["headers"]), scope["client"], session)
        except UnverifiedToken as unverified:
            caller = await access.admit_user(self.roles, unverified.token)
        scope["user"] = caller


anyone = Allow(())
admins = Allow(("admin",))
backends = Allow(("admin", "client"))
clients = Allow(("gateway", "admin", "client"))
clients_and_visitors = Allow((*clients.roles, "public"))
gateway = Allow(("gateway",))
readers = Allow(("admin", "viewer"))
signed_in = Allow(("admin", "session"))
signed_in_readers = Allow(("admin", "viewer", "session", "viewer's session"))


async def admins_by_default(connection: Connection, handler: BaseRouteHandler) -> None:
    """Allow only admins on a route that has no guard, so that none is open by accident."""
    if not any(isinstance(guard, Allow) for guard in handler.resolve_guards()):
        await admins(connection, handler)


def roles_of(handler: BaseRouteHandler) -> CallerRoles:
    allows = (guard for guard in reversed(handler.resolve_guards()) if isinstance(guard, Allow))
    return next(allows, admins).roles


def cookie_of(scope: Scope, name: str) -> str:
    """Return the first cookie of this name, which is a browser's for the longest path."""
    cookies = b";".join(value for header, value in scope["headers"] if header == b"cookie")
    pairs = (pair.strip().partition("=") for pair in cookies.decode("latin-1").split(";"))
    return next((value.strip('"') for key, _, value in pairs if key == name), "")
