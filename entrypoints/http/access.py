"""Who is calling, and whether they may."""

import re
from hmac import compare_digest
from ipaddress import IPv6Address, ip_address, ip_network

from domain import identifiers
from domain.errors import Fault, Forbidden, Invalid, SortitionError
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.call import GATEWAY, Call, Caller, Role
from entrypoints.http.sessions import Sessions

USER_HEADER = b"fetch-auth-userid"

_LOCAL = Caller("local", "local")
_TRUSTED = Caller("gateway", "trusted address")
_LOOPBACK = rb"(localhost|127(\.[0-9]{1,3}){3}|\[::1\])(:[0-9]+)?"
_LOCAL_HOST = re.compile(_LOOPBACK, re.IGNORECASE)
_LOCAL_ORIGIN = re.compile(rb"https?://" + _LOOPBACK, re.IGNORECASE)

Peer = tuple[str, int] | None


class Unauthorized(SortitionError):
    pass


class Access:
    def __init__(self, settings: Settings, sessions: Sessions) -> None:
        self._is_open = settings.is_open
        self._sessions = sessions
        clients = _secrets("client", settings.client_tokens)
        self._proofs = (
            (b"fetch-auth-token", _secrets("gateway", settings.gateway_tokens)),
            (b"authorization", _secrets("admin", settings.admin_tokens) + clients),
            (b"x-api-key", clients),
        )
        self._trusted = [ip_network(network) for network in settings.trusted_gateways]

    def check_is_local(self, call: Call) -> None:
        """A web page must not reach an open service through its visitor's browser."""
        host, origin = call.headers.get(b"host", b"localhost"), call.headers.get(b"origin")
        if not _LOCAL_HOST.fullmatch(host) or not (
            origin is None or _LOCAL_ORIGIN.fullmatch(origin)
        ):
            raise Forbidden(
                "with no tokens set, only a local Host and Origin are served; "
                "set SORTITION_ADMIN_TOKENS to serve others"
            )

    def authorize(self, call: Call, allowed: tuple[Role, ...], peer: Peer) -> Caller | None:
        """The first of the caller's proofs that is good for the route."""
        if self._is_open:
            return _LOCAL
        if not allowed:
            return None
        known = None
        for header, secrets in self._proofs:
            if given := call.headers.get(header):
                if header == b"authorization":
                    given = given[7:].lstrip() if given[:7].lower() == b"bearer " else b""
                for secret, caller in secrets:
                    if compare_digest(given, secret):
                        if caller.role in allowed:
                            return caller
                        known = caller
        if "session" in allowed:
            if signed_in := self._sessions.caller(call):
                return signed_in
            raise Unauthorized("sign in with an admin token")
        if self._trusted and peer and self._is_trusted(peer[0]):
            if "gateway" in allowed:
                return _TRUSTED
            known = known or _TRUSTED
        if known:
            raise Forbidden(f"this route is for the {' or '.join(allowed)}, not the {known.role}")
        how = "fetch-auth-token" if allowed == GATEWAY else "Authorization: Bearer"
        raise Unauthorized(f"a valid token is required in {how}")

    def _is_trusted(self, peer: str) -> bool:
        address = ip_address(peer)
        if isinstance(address, IPv6Address):
            address = address.ipv4_mapped or address
        return any(address in network for network in self._trusted)


def _secrets(role: Role, tokens: tuple[str, ...]) -> list[tuple[bytes, Caller]]:
    parts = (token.partition(":") for token in tokens)
    return [(secret.encode(), Caller(role, name)) for name, _, secret in parts]


def gateway_user(call: Call) -> str:
    """The user whom the gateway vouches for."""
    written = call.headers.get(USER_HEADER, b"").decode("utf-8", "surrogateescape")
    try:
        return identifiers.unit_id(written)
    except ValueError as error:
        absent = not written.strip() or written.lower() in identifiers.PLACEHOLDERS
        raise Invalid([Fault("user_id", "is required" if absent else str(error))]) from None


def only_unit(call: Call) -> str | None:
    """The one unit that this caller may speak for, or None if it may speak for any."""
    if call.caller is None or call.caller.role != "gateway":
        return None
    try:
        return gateway_user(call)
    except Invalid:
        raise Forbidden("the gateway must name a user in fetch-auth-userid") from None


def check_unit(call: Call, unit_id: str) -> None:
    if call.caller and call.caller.role == "gateway" and only_unit(call) != unit_id:
        raise Forbidden("the gateway may ask only for the user in fetch-auth-userid")
