"""What the service says of a unit, or last said."""

import json
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from datetime import date
from time import monotonic
from typing import Any
from urllib.parse import quote

from sortition_client.recent import Recent
from sortition_client.service import CONNECTIONS, BackOff, Reply, Service, log

Context = Mapping[str, Any]

PREFETCHED_FOR_SECONDS = 30
_FLAGS = "/ofrep/v1/evaluate/flags"


@dataclass(frozen=True)
class Answer:
    """With no `variant`, use your default. `value` is the variant's value as a flag.

    `reason` is SPLIT, TARGETING_MATCH for an override, STATIC for a winner, DISABLED, NOT_FOUND or
    ERROR. `is_stale`: the service is unreachable, and this is the last answer that it gave.
    """

    reason: str
    variant: str | None = None
    value: Any = None
    is_stale: bool = False


class Answers:
    def __init__(self, service: Service, timeout: float, max_age: float, size: int) -> None:
        self._service = service
        self._timeout = timeout
        self._max_age = max_age
        # Each with the request that it answered, and the time until which it saves another.
        self._known: Recent[tuple[str, str], tuple[Answer, bytes, float]] = Recent(size)
        self._experiments: set[str] = set()
        self._back_off = BackOff("serving variants", longest=2)
        # A socket's time-out covers neither a name's look-up nor a reply that trickles.
        self._threads = ThreadPoolExecutor(CONNECTIONS, "sortition")

    def get(self, experiment: str, unit_id: str, context: Context) -> Answer:
        request = _request(unit_id, context)
        last, asked, fresh_until = self._known.get((experiment, unit_id)) or (None, b"", 0)
        if last and asked == request and monotonic() < fresh_until:
            return last
        reply = self._ask(f"{_FLAGS}/{quote(experiment, safe='')}", request)
        if reply.status == 200:
            answer = _read(reply.body)
            self._experiments.add(experiment)
        elif _is_unknown_flag(reply):
            answer = Answer("NOT_FOUND")
        else:
            return replace(last, is_stale=True) if last else Answer("ERROR")
        self._known.put((experiment, unit_id), (answer, request, monotonic() + self._max_age))
        return answer

    def prefetch(self, unit_id: str, context: Context) -> bool:
        reply = self._ask(_FLAGS, request := _request(unit_id, context))
        if reply.status != 200:
            return False
        answers = {flag["key"]: _read(flag) for flag in reply.body["flags"]}
        # One that is paused or archived is left out of the reply.
        for experiment in self._experiments - set(answers):
            if self._known.get((experiment, unit_id)):
                self._known.put((experiment, unit_id), (Answer("DISABLED"), b"", 0))
        self._experiments.update(answers)
        fresh_until = monotonic() + max(self._max_age, PREFETCHED_FOR_SECONDS)
        for experiment, answer in answers.items():
            self._known.put((experiment, unit_id), (answer, request, fresh_until))
        return True

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)

    def _ask(self, path: str, request: bytes) -> Reply:
        if monotonic() < self._back_off.until:
            return Reply(0)
        try:
            asking = self._threads.submit(self._service.post, path, request, self._timeout)
            reply = asking.result(self._timeout)
        except TimeoutError:
            asking.cancel()
            reply = Reply(0)
        except RuntimeError:  # The main thread has ended, and the pool with it.
            reply = self._service.post(path, request, self._timeout)
        if reply.status == 200 or _is_unknown_flag(reply):
            self._back_off.succeeded()
        elif reply.status in (400, 403, 413):  # About this request, and not about the next.
            log.warning("Sortition refused a request for a variant: %s", reply.body)
        else:
            self._back_off.failed(reply)
        return reply


def as_json(value: object) -> bytes:
    return json.dumps(value, allow_nan=False, default=_plain).encode()


def _plain(value: object) -> object:
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, set | frozenset):
        return list(value)
    return value.isoformat() if isinstance(value, date) else str(value)


def _request(unit_id: str, context: Context) -> bytes:
    return as_json({"context": {**context, "targetingKey": unit_id}})


def _is_unknown_flag(reply: Reply) -> bool:
    """Any other 404 means a wrong address."""
    return reply.status == 404 and "FLAG_NOT_FOUND" in reply.body


def _read(flag: dict[str, Any]) -> Answer:
    return Answer(flag.get("reason", "ERROR"), flag.get("variant") or None, flag.get("value"))
