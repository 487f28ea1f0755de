"""The public keys of the app's identity provider, with which users' tokens are verified."""

import asyncio
import logging
from math import inf
from time import monotonic

import httpx
from jwt import PyJWK, PyJWTError

from domain.errors import Unavailable

log = logging.getLogger(__name__)

RETRY_SECONDS = 10
REFRESH_SECONDS = 300
_TIMEOUT_SECONDS = 3


class SigningKeys:
    """Keep the keys of a JSON Web Key Set (JWKS), and fetch them again when one is missing.

    While the provider is unreachable, the keys that were fetched last stay in use.
    """

    def __init__(self, url: str) -> None:
        self._url = url
        self._keys: dict[str | None, PyJWK] = {}
        self._tried_at = -inf
        self._failure: str | None = None
        self._fetching: asyncio.Task[None] | None = None

    async def find(self, key_id: str | None) -> PyJWK | None:
        """Return the key of this id, or None if the provider has no such key."""
        is_known = key_id in self._keys
        if monotonic() - self._tried_at >= (REFRESH_SECONDS if is_known else RETRY_SECONDS):
            self._tried_at, self._fetching = monotonic(), asyncio.create_task(self._fetch())
        # A known key is used at once. The refresh only finds out whether it has been removed.
        if not is_known and self._fetching:
            await asyncio.shield(self._fetching)
            if self._failure:
                raise Unavailable(self._failure)
        return self._keys.get(key_id)

    async def _fetch(self) -> None:
        try:
            async with asyncio.timeout(_TIMEOUT_SECONDS), httpx.AsyncClient() as http:
                reply = (await http.get(self._url)).raise_for_status()
            self._keys, self._failure = _read(reply.json()), None
        except (httpx.HTTPError, httpx.InvalidURL, OSError, ValueError) as error:
            cause = str(error).partition("\n")[0] or type(error).__name__
            self._failure = f"the keys at SORTITION_USER_JWKS_URL cannot be fetched: {cause}"
            log.warning("user tokens' keys cannot be fetched", extra={"cause": self._failure})


def _read(document: object) -> dict[str | None, PyJWK]:
    """Return the public signing keys by id. A token with no id can use the only key of a set."""
    listed = document.get("keys") if isinstance(document, dict) else None
    keys: dict[str | None, PyJWK] = {}
    for entry in listed if isinstance(listed, list) else ():
        try:
            # A published symmetric key would let anyone sign.
            if entry.get("use", "sig") == "sig" and entry["kty"] in ("RSA", "EC", "OKP"):
                keys[entry.get("kid")] = PyJWK(entry)
        except (PyJWTError, AttributeError, KeyError, TypeError, ValueError, NotImplementedError):
            continue  # One key of an unknown kind must not spoil the others.
    if not keys:
        raise ValueError("the reply has no public signing key")
    if len(keys) == 1:
        keys[None] = next(iter(keys.values()))
    return keys
