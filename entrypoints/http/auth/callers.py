"""Who is calling, and whether they may."""

import re
from hashlib import sha256
from typing import Literal

from msgspec import Struct

from domain import identifiers
from domain.errors import Fault, Forbidden, Invalid, Unauthorized
from domain.measurement.senders import AnyDevice, Device, Visitor
from entrypoints.bootstrap.settings import LOOPBACK, Settings
from entrypoints.http.auth.addresses import Networks, visitors_address
from entrypoints.http.auth.sessions import Sessions

CallerRole = Literal[
    "admin", "client", "gateway", "public", "viewer", "session", "viewer's session"
]
CallerRoles = tuple[CallerRole, ...]
Peer = tuple[str, int] | None

USER_HEADER = b"fetch-auth-userid"

_LOCAL_HOST = re.compile(LOOPBACK.encode(), re.IGNORECASE)
_LOCAL_ORIGIN = re.compile(f"https?://{LOOPBACK}".encode(), re.IGNORECASE)


class UnverifiedToken(Exception):
    """`admit` has met what may be a user's token. `Access.admit_user` verifies it."""

    def __init__(self, token: bytes) -> None:
        self.token = token


class Caller(Struct, frozen=True, gc=False):
    """`local` is whoever calls a service that runs open.

    A user who sends their own token has the role `gateway`, as they would behind one. Their
    `verified` device stands in for the gateway's header.
    """

    role: CallerRole | Literal["local"]
    name: str
    user_header: bytes = b""
    unit_types: tuple[str, ...] = ()
    address: str = ""
    verified: Device | None = None

    @property
    def is_viewer(self) -> bool:
        return self.role in ("viewer", "viewer's session")

    def named_user(self) -> str:
        """Return the user whom the gateway vouches for."""
        if self.verified:
            return self.verified.unit_id
        written = self.user_header.decode("utf-8", "surrogateescape")
        try:
            return identifiers.unit_id(written)
        except ValueError as error:
            absent = not written.strip() or written.lower() in identifiers.PLACEHOLDERS
            raise Invalid([Fault("user_id", "is required" if absent else str(error))]) from None

    def any_device(self) -> AnyDevice | None:
        """Return the device or visitor that is calling, or None for a backend."""
        if self.role == "gateway":
            return self.verified or self.device()
        return Visitor(self.address) if self.role == "public" else None

    def device(self) -> Device | None:
        """Return the user's device that is calling, or None for a backend. A visitor is refused."""
        if self.role == "public":
            raise Forbidden("this route does not accept a public key; call it with a token")
        if self.verified or self.role != "gateway":
            return self.verified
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
        clients = (
            _owners("client", settings.client_tokens)
            | _owners("viewer", settings.viewer_tokens)
            | _owners("public", settings.public_keys)
        )
        self._proofs = (
            (b"fetch-auth-token", _owners("gateway", settings.gateway_tokens)),
            (b"authorization", _owners("admin", settings.admin_tokens) | clients),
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
        known_role, user_token = None, b""
        for header, owners in self._proofs:
            given = headers.get(header)
            if not given:
                continue
            is_bearer = header == b"authorization"
            if is_bearer:
                given = given[7:].lstrip() if given[:7].lower() == b"bearer " else b""
            owner = owners.get(sha256(given).digest())
            if owner is None:
                if is_bearer and self._user_tokens and given.count(b".") == 2:
                    user_token = given
                continue
            known_role, name = owner
            if known_role not in allowed:
                continue
            if known_role != "public":
                return Caller(known_role, name, headers.get(USER_HEADER, b""), self._unit_types)
            if not user_token:  # A user's token says more than the public key beside it.
                return Caller(known_role, name, address=self._address(headers, peer))
        if "session" in allowed:
            return self._by_session(allowed, session, known_role)
        return self._without_a_secret(allowed, headers, peer, user_token, known_role)

    def _by_session(
        self, allowed: CallerRoles, session: str, known_role: CallerRole | None
    ) -> Caller:
        owner = self._sessions.owner_of(session)
        if owner and owner[0] in allowed:
            return Caller(*owner)
        if owner or known_role == "viewer":
            raise Forbidden(
                "a viewer has read-only access, and cannot see individual users; sign in with "
                "an admin's token"
            )
        raise Unauthorized("sign in with an admin's or a viewer's token")

    def _without_a_secret(
        self,
        allowed: CallerRoles,
        headers: dict[bytes, bytes],
        peer: Peer,
        user_token: bytes,
        known_role: CallerRole | None,
    ) -> Caller:
        """Admit a user by their token, or a gateway by its address, or else say what is missing."""
        is_trusted = peer and peer[0] in self._trusted
        # A gateway that names the user may also pass on their token, which is not meant for us.
        if self._user_tokens and user_token and not (is_trusted and USER_HEADER in headers):
            device = self._user_tokens.device_of(user_token)
            if not device:
                raise UnverifiedToken(user_token)
            return _user(device, allowed)
        if is_trusted and known_role != "public":
            if "gateway" in allowed:
                user_header = headers.get(USER_HEADER, b"")
                return Caller("gateway", "trusted address", user_header, self._unit_types)
            known_role = known_role or "gateway"
        if known_role:
            raise Forbidden(
                f"this route needs the {' or '.join(allowed)} role, but the caller has the "
                f"{known_role} role"
            )
        how = "fetch-auth-token" if allowed == ("gateway",) else "Authorization: Bearer"
        raise Unauthorized(f"a valid token is required in {how}")

    async def admit_user(self, allowed: CallerRoles, token: bytes) -> Caller:
        """Verify a user's token, which may take a request to their identity provider."""
        assert self._user_tokens
        return _user(await self._user_tokens.verify(token), allowed)

    def _address(self, headers: dict[bytes, bytes], peer: Peer) -> str:
        forwarded_for = headers.get(b"x-forwarded-for", b"")
        return visitors_address(peer[0] if peer else "", forwarded_for, self._proxies)


def _user(device: Device, allowed: CallerRoles) -> Caller:
    if "gateway" not in allowed:
        raise Forbidden("a user token may not call this route")
    return Caller("gateway", "user token", verified=device)


def _owners(role: CallerRole, tokens: tuple[str, ...]) -> dict[bytes, tuple[CallerRole, str]]:
    """Map each secret's hash to its role and name, so that a look-up's time reveals no secret."""
    parts = (token.partition(":") for token in reversed(tokens))
    return {sha256(secret.encode()).digest(): (role, name) for name, _, secret in parts}


def _check_is_local(headers: dict[bytes, bytes]) -> None:
    host, origin = headers.get(b"host", b"localhost"), headers.get(b"origin")
    if not _LOCAL_HOST.fullmatch(host) or not (origin is None or _LOCAL_ORIGIN.fullmatch(origin)):
        raise Forbidden(
            "no tokens are set, so only requests with a local Host and Origin are served; set "
            "SORTITION_ADMIN_TOKENS to serve others"
        )
