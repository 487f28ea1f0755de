"""Who is calling, and whether they may."""

import re
from hmac import compare_digest
from typing import Literal

from msgspec import Struct

from domain import identifiers
from domain.errors import Fault, Forbidden, Invalid, Unauthorized
from domain.measurement.senders import AnyDevice, Device, Visitor
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.auth.addresses import Networks, visitors_address
from entrypoints.http.auth.sessions import Sessions

CallerRole = Literal[
    "admin", "client", "gateway", "public", "viewer", "session", "viewer's session"
]
CallerRoles = tuple[CallerRole, ...]
Peer = tuple[str, int] | None

USER_HEADER = b"fetch-auth-userid"

_LOOPBACK = rb"(localhost|127(\.[0-9]{1,3}){3}|\[::1\])(:[0-9]+)?"
_LOCAL_HOST = re.compile(_LOOPBACK, re.IGNORECASE)
_LOCAL_ORIGIN = re.compile(rb"https?://" + _LOOPBACK, re.IGNORECASE)


class UnverifiedToken(Exception):
    """`admit` has met what may be a user's token. `Access.admit_user` verifies it."""

    def __init__(self, token: bytes) -> None:
        self.token = token


class Caller(Struct, frozen=True, gc=False):
    """`local` is whoever calls a service that runs open.

    A user who sends their own token has the role `gateway`, as they would behind one.
    """

    role: CallerRole | Literal["local"]
    name: str
    user_header: bytes = b""
    unit_types: tuple[str, ...] = ()
    address: str = ""

    @property
    def is_viewer(self) -> bool:
        return self.role in ("viewer", "viewer's session")

    def named_user(self) -> str:
        """Return the user whom the gateway vouches for."""
        written = self.user_header.decode("utf-8", "surrogateescape")
        try:
            return identifiers.unit_id(written)
        except ValueError as error:
            absent = not written.strip() or written.lower() in identifiers.PLACEHOLDERS
            raise Invalid([Fault("user_id", "is required" if absent else str(error))]) from None

    def any_device(self) -> AnyDevice | None:
        """Return the device or visitor that is calling, or None for a backend."""
        if self.role == "gateway":
            return self.device()
        return Visitor(self.address) if self.role == "public" else None

    def device(self) -> Device | None:
        """Return the user's device that is calling, or None for a backend. A visitor is refused."""
        if self.role == "public":
            raise Forbidden("this route does not accept a public key; call it with a token")
        if self.role != "gateway":
            return None
        try:
            return Device(self.named_user(), self.unit_types)
        except Invalid:
            raise Forbidden("the gateway must name a user in fetch-auth-userid") from None


class Access:
    """Identify a caller by their token, session or address.

    With `local_only`, a service that runs open refuses other hosts and origins, so that a web page
    cannot reach it through its visitor's browser.
    """

    def __init__(self, settings: Settings, sessions: Sessions, *, local_only: bool) -> None:
        self._is_open = settings.is_open
        self._local_only = local_only
        self._sessions = sessions
        self._unit_types = settings.gateway_unit_types
        clients = _secrets("client", settings.client_tokens)
        clients += _secrets("viewer", settings.viewer_tokens) + _secrets(
            "public", settings.public_keys
        )
        self._proofs = (
            (b"fetch-auth-token", _secrets("gateway", settings.gateway_tokens)),
            (b"authorization", _secrets("admin", settings.admin_tokens) + clients),
            (b"x-api-key", clients),
        )
        self._user_tokens = None
        if settings.takes_user_tokens:
            # PyJWT and cryptography are slow to import, and most processes do not need them.
            from entrypoints.http.auth.user_tokens import UserTokens

            self._user_tokens = UserTokens(settings)
        self._trusted = Networks(settings.trusted_gateways)
        self._proxies = Networks(settings.trusted_proxies)

    def admit(
        self, allowed: CallerRoles, headers: dict[bytes, bytes], peer: Peer, session: str = ""
    ) -> Caller | None:
        """Return the caller by their first proof of an allowed role. No roles means anyone."""
        if self._is_open:
            if self._local_only:
                _check_is_local(headers)
            return Caller("local", "local", headers.get(USER_HEADER, b""))
        if not allowed:
            return None
        known, token = None, b""
        for header, secrets in self._proofs:
            given = headers.get(header)
            if given:
                if header == b"authorization":
                    given = given[7:].lstrip() if given[:7].lower() == b"bearer " else b""
                    token = given if self._user_tokens and given.count(b".") == 2 else b""
                for secret, role, name in secrets:
                    if compare_digest(given, secret):
                        known, token = role, b"" if given == token else token
                        if role == "public":
                            # A user's token says more than the public key beside it.
                            if role in allowed and not token:
                                return Caller(role, name, address=self._address(headers, peer))
                        elif role in allowed:
                            user_header = headers.get(USER_HEADER, b"")
                            return Caller(role, name, user_header, self._unit_types)
        if "session" in allowed:
            owner = self._sessions.owner_of(session)
            if owner and owner[0] in allowed:
                return Caller(*owner)
            if owner or known == "viewer":
                raise Forbidden(
                    "a viewer has read-only access, and cannot see individual users; sign in with "
                    "an admin's token"
                )
            raise Unauthorized("sign in with an admin's or a viewer's token")
        is_trusted = peer and peer[0] in self._trusted
        # A gateway that names the user may also pass on their token, which is not meant for us.
        if self._user_tokens and token and not (is_trusted and USER_HEADER in headers):
            user_id = self._user_tokens.user_of(token)
            if not user_id:
                raise UnverifiedToken(token)
            return self._user(user_id, allowed)
        if is_trusted and known != "public":
            if "gateway" in allowed:
                return Caller(
                    "gateway", "trusted address", headers.get(USER_HEADER, b""), self._unit_types
                )
            known = known or "gateway"
        if known:
            raise Forbidden(
                f"this route needs the {' or '.join(allowed)} role, but the caller has the "
                f"{known} role"
            )
        how = "fetch-auth-token" if allowed == ("gateway",) else "Authorization: Bearer"
        raise Unauthorized(f"a valid token is required in {how}")

    async def admit_user(self, allowed: CallerRoles, token: bytes) -> Caller:
        """Verify a user's token, which may take a request to their identity provider."""
        assert self._user_tokens
        return self._user(await self._user_tokens.verify(token), allowed)

    def _user(self, user_id: bytes, allowed: CallerRoles) -> Caller:
        if "gateway" not in allowed:
            raise Forbidden("a user token may not call this route")
        return Caller("gateway", "user token", user_id, self._unit_types)

    def _address(self, headers: dict[bytes, bytes], peer: Peer) -> str:
        forwarded_for = headers.get(b"x-forwarded-for", b"")
        return visitors_address(peer[0] if peer else "", forwarded_for, self._proxies)


def _secrets(role: CallerRole, tokens: tuple[str, ...]) -> list[tuple[bytes, CallerRole, str]]:
    parts = (token.partition(":") for token in tokens)
    return [(secret.encode(), role, name) for name, _, secret in parts]


def _check_is_local(headers: dict[bytes, bytes]) -> None:
    host, origin = headers.get(b"host", b"localhost"), headers.get(b"origin")
    if not _LOCAL_HOST.fullmatch(host) or not (origin is None or _LOCAL_ORIGIN.fullmatch(origin)):
        raise Forbidden(
            "no tokens are set, so only requests with a local Host and Origin are served; set "
            "SORTITION_ADMIN_TOKENS to serve others"
        )
