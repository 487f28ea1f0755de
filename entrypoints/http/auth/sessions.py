"""Dashboard sessions. A cookie is signed with the token that opened it, so every instance
can check it with no state, and it ends when that token is revoked."""

import hmac
from base64 import urlsafe_b64encode
from secrets import token_hex
from time import time
from typing import Literal

from entrypoints.bootstrap.settings import Settings

COOKIE = "sortition_session"


class Sessions:
    def __init__(self, settings: Settings) -> None:
        self.seconds = int(settings.session_hours * 3600)
        self._tokens = settings.admin_tokens + settings.viewer_tokens
        self._of_admins = settings.admin_tokens

    def open(self, secret: str) -> str | None:
        """Return a new session cookie's value, if the secret is an admin's or a viewer's."""
        claim = f"{int(time()) + self.seconds}.{token_hex(16)}"
        for token in self._tokens:
            if _same(secret, token.partition(":")[2]):
                return f"{claim}.{_sign(token, claim)}"
        return None

    def owner_of(self, cookie: str) -> tuple[Literal["session", "viewer's session"], str] | None:
        """Return the role and the name of the token that opened the session, while it lasts."""
        claim, _, signature = cookie.rpartition(".")
        for token in self._tokens:
            if _same(signature, _sign(token, claim)) and int(claim.partition(".")[0]) > time():
                name = token.partition(":")[0]
                return ("session", name) if token in self._of_admins else ("viewer's session", name)
        return None


def _sign(key: str, message: str) -> str:
    return urlsafe_b64encode(hmac.digest(key.encode(), message.encode(), "sha256")).decode()[:43]


def _same(given: str, known: str) -> bool:
    return hmac.compare_digest(given.encode(), known.encode())
