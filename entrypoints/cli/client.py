"""The running service, as the client commands call it."""

import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

import httpx
import msgspec

from adapters.support.urls import path_segment
from domain.errors import Fault, SortitionError
from domain.json_values import encode
from entrypoints.bootstrap.settings import ClientSettings, read_settings
from entrypoints.cli.printing import printable

_TIMEOUT = httpx.Timeout(330, connect=5)
_WAITS = (0.5, 1, 2, 4, 8)
_decode = msgspec.json.Decoder(float_hook=Decimal).decode


class ServiceError(SortitionError):
    """`status` is 0 if the service did not answer."""

    def __init__(self, message: str, status: int = 0, faults: list[Fault] | None = None) -> None:
        super().__init__(printable(message))
        self.status = status
        self.faults = faults or []


def segment(text: str) -> str:
    """An empty argument must not drop out of the path, and so name another route."""
    return path_segment(text or " ")


class Client:
    def __init__(self) -> None:
        settings = read_settings(ClientSettings, os.environ)
        headers = {"Authorization": f"Bearer {settings.token}"} if settings.token else {}
        try:
            url = httpx.URL(f"{settings.url.rstrip('/')}/api/v1/")
        except httpx.InvalidURL as error:
            raise ServiceError(f"SORTITION_URL cannot be read: {error}") from None
        self._where = url.netloc.decode()
        self._http = httpx.Client(base_url=url, headers=headers, timeout=_TIMEOUT)

    def call(self, method: str, path: str, body: object = None) -> Any:
        with self._reaching():
            reply = self._http.request(method, path, content=None if body is None else encode(body))
        return self._answer_in(reply)

    def stream(self, path: str) -> Iterator[bytes]:
        with self._reaching(), self._http.stream("GET", path) as reply:
            if not reply.is_success:
                reply.read()
                self._answer_in(reply)
            yield from reply.iter_bytes()

    @contextmanager
    def _reaching(self) -> Iterator[None]:
        try:
            yield
        except httpx.HTTPError as error:
            raise ServiceError(
                f"no answer from {self._where} ({error or type(error).__name__}). "
                "Start `sortition serve`, or set SORTITION_URL"
            ) from None

    def _answer_in(self, reply: httpx.Response) -> Any:
        status = reply.status_code
        try:
            answer = _decode(reply.content)
            if reply.is_success:
                return answer
            message, faults = answer["message"], [Fault(**fault) for fault in answer["details"]]
        except (msgspec.DecodeError, KeyError, TypeError):
            message = (
                f"{self._where} answered {status}, but the reply is not from Sortition; check "
                "SORTITION_URL"
            )
            raise ServiceError(message, status) from None
        if status in (401, 403):
            message += ". Set SORTITION_TOKEN to an admin's secret, without its name"
        elif message == "there is no such route":
            message += f" as {reply.url.path}. SORTITION_URL should end before /api/v1"
        raise ServiceError(message, status, faults)

    def call_until_taken(self, path: str, body: object) -> Any:
        """A POST that is safe to repeat, repeated through a short outage."""
        for wait in _WAITS:
            try:
                return self.call("POST", path, body)
            except ServiceError as error:
                if error.status not in (0, 429, 502, 503, 504):
                    raise
            time.sleep(wait)
        return self.call("POST", path, body)

    def send_batch(self, path: str, field: str, items: list[Any], **others: Any) -> Iterator[Any]:
        """Send the items in `field`, halving a batch that is too large, and yield each reply."""
        try:
            yield self.call_until_taken(path, {field: items, **others})
        except ServiceError as error:
            if error.status != 413 or len(items) == 1:
                raise
            for half in (items[: len(items) // 2], items[len(items) // 2 :]):
                yield from self.send_batch(path, field, half, **others)
