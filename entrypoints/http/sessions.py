"""Dashboard sessions. A cookie is signed with the admin token that opened it, so every instance
can check it with no state, and it ends when that token is withdrawn."""

import hmac
from base64 import urlsafe_b64encode
from secrets import token_hex
from time import time

from entrypoints.bootstrap.settings import Settings
from entrypoints.http.call import Call, Caller

COOKIE = "sortition_session"


class Sessions:
    def __init__(self, settings: Settings) -> None:
        self.seconds = int(settings.session_hours * 3600)
        self._tokens = settings.admin_tokens
        self._own_key = token_hex()

    def open(self, secret: str) -> str | None:
        """A cookie's value, if the secret is an admin's."""
        claim = f"{int(time()) + self.seconds}.{token_hex(16)}"
        for token in self._tokens:
            if _same(secret, token.partition(":")[2]):
                return f"{claim}.{_sign(token, claim)}"
        return None

    def caller(self, call: Call) -> Caller | None:
        claim, _, signature = _cookie(call).rpartition(".")
        for token in self._tokens:
            if _same(signature, _sign(token, claim)) and int(claim.partition(".")[0]) > time():
                return Caller("session", token.partition(":")[0])
        return None

    def csrf_token(self, call: Call) -> str:
        """Only a page that we served can know it: scripts cannot read the cookie."""
        has_session = call.caller and call.caller.role == "session"
        return _sign(_cookie(call) if has_session else self._own_key, "csrf")

    def csrf_holds(self, call: Call, token: str) -> bool:
        return _same(token, self.csrf_token(call))


def _cookie(call: Call) -> str:
    pairs = (part.strip().partition("=") for part in call.header(b"cookie").split(";"))
    return next((value for name, _, value in pairs if name == COOKIE), "")


def _sign(key: str, message: str) -> str:
    return urlsafe_b64encode(hmac.digest(key.encode(), message.encode(), "sha256")).decode()[:43]


def _same(given: str, known: str) -> bool:
    return hmac.compare_digest(given.encode(), known.encode())
