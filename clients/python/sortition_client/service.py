"""Requests to the service. None raises, and after a failure the next ones hold off."""

import json
import logging
import random
from dataclasses import dataclass
from functools import partial
from math import inf
from time import monotonic
from typing import Any

import urllib3

log = logging.getLogger("sortition_client")

CONNECTIONS = 8
_LONGEST_BACK_OFF = 30
_LONGEST_RETRY_AFTER = 3600


@dataclass(frozen=True)
class Reply:
    """Status 0 is no reply, or one that was not Sortition's."""

    status: int
    body: Any = None
    retry_after: float = 0


class Service:
    def __init__(self, url: str, token: str | None) -> None:
        self._url = url.rstrip("/")
        headers = {"Content-Type": "application/json"}
        headers |= {"Authorization": f"Bearer {token}"} if token else {}
        self._pool = urllib3.PoolManager(maxsize=CONNECTIONS + 1, headers=headers)

    def post(self, path: str, body: bytes, timeout: float) -> Reply:
        return self._call("POST", path, body, timeout)

    def get(self, path: str, timeout: float) -> Reply:
        return self._call("GET", path, None, timeout)

    def _call(self, method: str, path: str, body: bytes | None, timeout: float) -> Reply:
        request = partial(
            self._pool.request,
            method,
            self._url + path,
            body,
            timeout=urllib3.Timeout(timeout),
            retries=False,
        )
        try:
            try:
                reply = request()
            except urllib3.exceptions.ProtocolError:
                # A load balancer may have reset the idle connections. Every request is safe to
                # repeat, so this one goes again at once, on a new connection.
                self._pool.clear()
                reply = request()
            if reply.status == 200:
                return Reply(200, json.loads(reply.data))
        except Exception as error:
            log.debug("no answer from Sortition: %r", error)
            return Reply(0)
        try:
            retry_after = urllib3.Retry().get_retry_after(reply) or 0
        except (urllib3.exceptions.InvalidHeader, ValueError, OverflowError):
            retry_after = 0
        return Reply(reply.status, reply.data[:300].decode(errors="replace"), retry_after)

    def close(self) -> None:
        self._pool.clear()


class BackOff:
    """`asked_until` is what the service asked for, and `until` is never earlier."""

    def __init__(self, what: str, longest: float = _LONGEST_BACK_OFF) -> None:
        self.until = self.asked_until = -inf
        self.last_status = 0
        self._what = what
        self._longest = longest
        self._failures = 0

    def failed(self, reply: Reply) -> None:
        if not self._failures:
            cause = f"it answered {reply.status}: {reply.body}" if reply.status else "no answer"
            log.warning("Sortition is not %s (%s)", self._what, cause)
        self._failures += 1
        self.last_status = reply.status
        wait = min(0.1 * 2 ** min(self._failures, 20), self._longest) * random.uniform(0.5, 1)
        self.asked_until = monotonic() + min(reply.retry_after, _LONGEST_RETRY_AFTER)
        self.until = max(self.asked_until, monotonic() + wait)

    def succeeded(self) -> None:
        self._failures, self.until = 0, -inf
