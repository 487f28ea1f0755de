"""Ask the service for a unit's answers, on threads of our own."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import replace
from time import monotonic
from typing import Any, TypeVar
from urllib.parse import quote

from sortition_client import live
from sortition_client.cache import Answer, Cache
from sortition_client.contexts import Context, as_json, cache_key, request_for
from sortition_client.mistakes import Mistakes
from sortition_client.service import CONNECTIONS, BackOff, Reply, Service, log

T = TypeVar("T")

PREFETCHED_FOR_SECONDS = 30
_FLAGS = "/ofrep/v1/evaluate/flags"


class Answers:
    """Each request is a future, so that a caller can wait for it with a time-out of its own.

    A socket's time-out would cover neither the look-up of a name nor a reply that trickles.
    """

    def __init__(
        self,
        service: Service,
        mistakes: Mistakes,
        timeout: float,
        max_age: float,
        size: int,
        is_live: bool,
    ) -> None:
        self._service = service
        self._mistakes = mistakes
        self._timeout = timeout
        self._cache = Cache(size)
        self._fresh_for = live.FRESH_FOR_SECONDS if is_live else max_age
        self._watcher = None
        if is_live:
            self._watcher = live.VersionWatcher(service, self._cache, mistakes, timeout)
        self._experiments: frozenset[str] = frozenset()
        self._flags: set[str] = set()
        self._back_off = BackOff("serving variants", longest=2)
        self._threads = ThreadPoolExecutor(CONNECTIONS, "sortition")

    def get(self, experiment: str, unit_id: str, context: Context) -> Answer | Future[Answer]:
        key = cache_key(context)
        fresh = self._cache.fresh(experiment, unit_id, key)
        if fresh:
            return fresh
        if self._holds_off(experiment):
            return self.last(experiment, unit_id)
        request = request_for(unit_id, context)
        return self._start(self._get, experiment, unit_id, key, request, self._cache.ticket())

    def prefetch(self, unit_id: str, context: Context) -> Future[bool]:
        request = request_for(unit_id, context)
        return self._start(
            self._prefetch, unit_id, cache_key(context), request, self._cache.ticket()
        )

    def identify(self, anonymous_id: str, unit_id: str) -> Future[bool]:
        return self._start(self._identify, anonymous_id, unit_id)

    def last(self, experiment: str, unit_id: str) -> Answer:
        """Return what to serve when the service does not answer."""
        last = self._cache.last(experiment, unit_id)
        return replace(last, is_stale=True) if last else Answer("ERROR")

    def give_up(self, request: Future[Any]) -> None:
        request.cancel()
        self._back_off.failed(Reply(0))

    def close(self) -> None:
        if self._watcher:
            self._watcher.close()
            self._fresh_for = 0
            self._cache.expire_all()
        self._threads.shutdown(wait=False, cancel_futures=True)

    def _start(self, work: Callable[..., T], *arguments: object) -> Future[T]:
        try:
            return self._threads.submit(work, *arguments)
        except RuntimeError:  # The main thread has ended, and the pool with it.
            done: Future[T] = Future()
            done.set_result(work(*arguments))
            return done

    def _get(
        self, experiment: str, unit_id: str, context: Hashable, request: bytes, ticket: int
    ) -> Answer:
        reply = self._ask(f"{_FLAGS}/{quote(experiment, safe='')}", request, experiment)
        if reply.status == 200:
            answer = _read(reply.body)
            self._note_answers({experiment: answer})
        elif _is_unknown_flag(reply):
            answer = Answer("NOT_FOUND")
            self._mistakes.log(
                "there is no experiment or flag %r, so its default is used", experiment
            )
        else:
            return self.last(experiment, unit_id)
        self._cache.put(experiment, unit_id, context, answer, ticket, self._fresh_for)
        return answer

    def _prefetch(self, unit_id: str, context: Hashable, request: bytes, ticket: int) -> bool:
        reply = self._ask(f"{_FLAGS}?partial=true", request, "prefetch")
        if reply.status != 200:
            return False
        flags = reply.body["flags"]
        # These need the service's store, which is down. Their last answers stay, as stale ones.
        undecided = {flag["key"] for flag in flags if flag.get("errorCode") == "GENERAL"}
        for experiment in undecided:
            self._cache.expire(experiment, unit_id)
        answers = {flag["key"]: _read(flag) for flag in flags if flag["key"] not in undecided}
        # An experiment that is paused or archived is left out of the reply.
        for experiment in self._experiments - answers.keys() - undecided:
            if self._cache.last(experiment, unit_id):
                self._cache.put(experiment, unit_id, context, Answer("DISABLED"), ticket, 0)
        self._note_answers(answers)
        fresh_for = max(self._fresh_for, PREFETCHED_FOR_SECONDS)
        for experiment, answer in answers.items():
            self._cache.put(experiment, unit_id, context, answer, ticket, fresh_for)
        return not undecided

    def _identify(self, anonymous_id: str, unit_id: str) -> bool:
        request = as_json({"anonymous_id": anonymous_id, "unit_id": unit_id})
        reply = self._service.post("/api/v1/identify", request, self._timeout)
        for experiment in self._experiments:  # Each id may now have the other's variant.
            self._cache.expire(experiment, anonymous_id)
            self._cache.expire(experiment, unit_id)
        if reply.status != 200:
            log.warning("identify failed: %s", reply.body or "Sortition did not answer")
        return reply.status == 200

    def _note_answers(self, answers: dict[str, Answer]) -> None:
        if not self._experiments.issuperset(answers):
            # The set is replaced whole, because other threads go through it.
            self._experiments = self._experiments.union(answers)
        self._flags.update(name for name, answer in answers.items() if _is_of_a_flag(answer))

    def _holds_off(self, name: str) -> bool:
        """A service that answers 503 may have lost only its store, which a flag does not need."""
        may_work = self._back_off.last_status == 503 and name in self._flags
        return monotonic() < self._back_off.until and not may_work

    def _ask(self, path: str, request: bytes, name: str) -> Reply:
        if self._holds_off(name):
            return Reply(0)
        reply = self._service.post(path, request, self._timeout)
        if reply.status == 200 or _is_unknown_flag(reply):
            if name not in self._flags or self._back_off.last_status != 503:
                self._back_off.succeeded()
        elif reply.status in (400, 403, 413):  # It is about this request, and not about the next.
            self._mistakes.log("Sortition refused a request for %r: %s", name, reply.body)
        else:
            self._back_off.failed(reply)
        return reply


def _is_unknown_flag(reply: Reply) -> bool:
    """Any other 404 means a wrong address."""
    return reply.status == 404 and "FLAG_NOT_FOUND" in reply.body


def _is_of_a_flag(answer: Answer) -> bool:
    return answer.reason in ("STATIC", "TARGETING_MATCH") and not answer.experiment_id


def _read(flag: dict[str, Any]) -> Answer:
    return Answer(
        flag.get("reason", "ERROR"),
        flag.get("variant") or None,
        flag.get("value"),
        experiment_id=flag.get("metadata", {}).get("experiment_id"),
    )
