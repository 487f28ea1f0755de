"""Admit a backend by its write key, which is a client's secret."""

import re
from base64 import b64decode
from dataclasses import dataclass

from litestar.handlers import BaseRouteHandler
from msgspec import Struct

from adapters.support.json_reading import try_decode
from domain.errors import Forbidden, Unauthorized
from entrypoints.http.auth.callers import Access, UnverifiedToken
from entrypoints.http.auth.guards import Allow, Connection, backends
from entrypoints.http.transport.requests import Request

_WRITE_KEY = re.compile(rb'"writeKey"\s*+:\s*+"([^"]{1,1024}+)"')
_NO_KEY = (
    "a client's secret is required as the write key: as the Basic user name, as writeKey in the "
    "body, or in Authorization: Bearer"
)


class _Keyed(Struct, rename="camel"):
    write_key: str | None = None


@dataclass(frozen=True)
class AllowByWriteKey(Allow):
    """Take the usual headers, the Basic user name, or else `writeKey` in the body."""

    async def __call__(self, connection: Connection, _handler: BaseRouteHandler) -> None:
        assert isinstance(connection, Request)
        headers = dict(connection.scope["headers"])
        scheme, _, credentials = headers.pop(b"authorization", b"").partition(b" ")
        if scheme.lower() == b"basic":
            headers.setdefault(b"x-api-key", _user_name(credentials))
        elif scheme:
            headers[b"authorization"] = b"%b %b" % (scheme, credentials)
        try:
            await self._admit(connection, headers)
        except (Unauthorized, Forbidden):
            key = _key_in(await connection.body())
            if not key:
                raise
            await self._admit(connection, headers | {b"x-api-key": key})

    async def _admit(self, connection: Connection, headers: dict[bytes, bytes]) -> None:
        access: Access = connection.app.state.access
        try:
            connection.scope["user"] = access.admit(self.roles, headers, connection.scope["client"])
        except (Unauthorized, UnverifiedToken):
            raise Unauthorized(_NO_KEY) from None


write_keys = AllowByWriteKey(backends.roles)


def _user_name(credentials: bytes) -> bytes:
    """A secret may have a colon in it, and the password after the last one is empty."""
    try:
        return b64decode(credentials).rsplit(b":", 1)[0]
    except ValueError:
        return b""


def _key_in(body: bytes) -> bytes:
    """Find the key without building the body's values, since the caller is not known yet."""
    keyed = try_decode(body, _Keyed)
    if keyed:
        return (keyed.write_key or "").encode()
    found = _WRITE_KEY.search(body)  # The body is not strict JSON, as when a property is NaN.
    return found[1] if found else b""
