"""Verify a user's own JSON Web Token (JWT), so that their device can call with no gateway."""

from collections import OrderedDict
from time import time
from typing import Any

import jwt

from domain import identifiers
from domain.errors import Unauthorized
from domain.measurement.senders import Device
from entrypoints.bootstrap.settings import Settings
from entrypoints.http.auth.signing_keys import SigningKeys

AUDIENCE_OF_SECRETS = "sortition"
# A token that was signed a moment ago, by a clock that is ahead of ours, is not "not yet valid".
CLOCK_SKEW_SECONDS = 60
MOST_REMEMBERED_BYTES = 32 * 2**20
_BYTES_PER_ENTRY = 300


class BadUserToken(Unauthorized):
    def __init__(self, cause: object) -> None:
        # The cause can quote the token, which may hold text that JSON cannot encode.
        shown = str(cause).encode("ascii", "backslashreplace").decode()[:200]
        super().__init__(f"the user token is not valid: {shown}")


class UserTokens:
    """Verify users' tokens, and remember each one until it expires."""

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._keys = SigningKeys(settings.user_jwks_url) if settings.user_jwks_url else None
        self._secrets = [token.partition(":")[2] for token in settings.user_token_secrets]
        # The user's device and the expiry of each token, with the oldest token first.
        self._verified: OrderedDict[bytes, tuple[Device, float]] = OrderedDict()
        self._bytes = 0

    def device_of(self, token: bytes) -> Device | None:
        """Return the device of the token's user, if it has been verified and has not expired."""
        found = self._verified.get(token)
        return found[0] if found and time() < found[1] else None

    async def verify(self, token: bytes) -> Device:
        """Return the device of the token's user, or raise `BadUserToken`."""
        try:
            claims, claim = await self._claims(token)
            expires_at = float(claims["exp"])
        except (jwt.PyJWTError, OverflowError, RecursionError, TypeError, ValueError) as error:
            raise BadUserToken(error) from None
        if time() >= expires_at:  # The leeway for clocks is only for the start of its life.
            raise BadUserToken("Signature has expired")
        try:
            user_id = identifiers.unit_id(claims.get(claim))
        except ValueError as error:
            raise BadUserToken(f"its claim {claim} is no user's id ({error})") from None
        device = Device(user_id, self._settings.gateway_unit_types)
        self._remember(token, device, expires_at)
        return device

    async def _claims(self, token: bytes) -> tuple[dict[str, Any], str]:
        """Return the verified claims, and the name of the one that holds the user's id.

        The token's header only chooses whose key to try. Each key has one algorithm of its own.
        """
        header, settings = jwt.get_unverified_header(token), self._settings
        if self._secrets and (header.get("alg") == "HS256" or self._keys is None):
            return self._signed_with_a_secret(token), "sub"
        assert self._keys
        key = await self._keys.find(header.get("kid"))
        if key is None:
            raise BadUserToken("the identity provider has no key with its kid")
        issuer, audience = settings.user_token_issuer, settings.user_token_audience
        claims = _decode(token, key, key.algorithm_name, audience=audience, issuer=issuer)
        return claims, settings.user_token_claim

    def _signed_with_a_secret(self, token: bytes) -> dict[str, Any]:
        for secret in self._secrets:
            try:
                return _decode(token, secret, "HS256", audience=AUDIENCE_OF_SECRETS)
            except jwt.InvalidSignatureError:
                continue
        raise BadUserToken("it is signed with none of SORTITION_USER_TOKEN_SECRETS")

    def _remember(self, token: bytes, device: Device, expires_at: float) -> None:
        if token not in self._verified:
            self._bytes += len(token) + _BYTES_PER_ENTRY
        self._verified[token] = device, expires_at
        while self._bytes > MOST_REMEMBERED_BYTES:
            oldest, _ = self._verified.popitem(last=False)
            self._bytes -= len(oldest) + _BYTES_PER_ENTRY


def _decode(token: bytes, key: jwt.PyJWK | str, algorithm: str, **expected: Any) -> dict[str, Any]:
    # PyJWT wants `sub` to be text, but a user's id may be an integer.
    options: Any = {"require": ["exp"], "verify_sub": False}
    return jwt.decode(token, key, [algorithm], options, leeway=CLOCK_SKEW_SECONDS, **expected)
