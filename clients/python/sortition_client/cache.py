"""The answers that the service has given, and whether each can still save a request."""

import json
from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from itertools import count
from threading import Lock
from time import monotonic
from typing import Any

from sortition_client.recent import Recent

_CONTEXTS_PER_ANSWER = 8


@dataclass(frozen=True)
class Answer:
    """With no `variant`, use your default. `value` is the variant's value as a flag.

    `reason` is SPLIT, TARGETING_MATCH for an override or a flag's rule, STATIC for a winner or a
    flag's default, DISABLED, NOT_FOUND or ERROR.
    `is_stale` says that the service is unreachable, and this is the last answer it gave.
    """

    reason: str
    variant: str | None = None
    value: Any = None
    is_stale: bool = False
    experiment_id: str | None = field(default=None, compare=False)


def detached(answer: Answer) -> Answer:
    """Copy the value, so that the app cannot change what is cached."""
    if isinstance(answer.value, dict | list):
        return replace(answer, value=json.loads(json.dumps(answer.value)))
    return answer


@dataclass(frozen=True, slots=True)
class _Entry:
    answer: Answer
    ticket: int
    fresh_until: float
    contexts: tuple[Hashable, ...]


class Cache:
    """Keep one answer for each experiment and unit, with the contexts for which it was given.

    A unit that one context admits keeps its variant under every other. So a different answer
    replaces the earlier one for all contexts.

    Each request takes a ticket, which is a rising number, before it is sent. That keeps a slow
    reply from replacing a newer one, and from counting as fresh after `expire_all`.
    """

    def __init__(self, size: int) -> None:
        self._entries: Recent[tuple[str, str], _Entry] = Recent(size)
        self._tickets = count(1)
        self._fresh_after = 0
        self._lock = Lock()

    def ticket(self) -> int:
        return next(self._tickets)

    def fresh(self, experiment: str, unit_id: str, context: Hashable) -> Answer | None:
        entry = self._entries.get((experiment, unit_id))
        if entry and self._is_fresh(entry) and context in entry.contexts:
            return entry.answer
        return None

    def last(self, experiment: str, unit_id: str) -> Answer | None:
        entry = self._entries.get((experiment, unit_id))
        return entry.answer if entry else None

    def put(
        self,
        experiment: str,
        unit_id: str,
        context: Hashable,
        answer: Answer,
        ticket: int,
        fresh_for: float,
    ) -> None:
        entry = _Entry(answer, ticket, monotonic() + fresh_for, (context,))
        with self._lock:
            old = self._entries.get((experiment, unit_id))
            if old and old.ticket > ticket:
                return
            is_same = old and old.answer == answer and context not in old.contexts
            if old and is_same and self._is_fresh(old):
                contexts = (context, *old.contexts)[:_CONTEXTS_PER_ANSWER]
                entry = _Entry(answer, ticket, min(old.fresh_until, entry.fresh_until), contexts)
            self._entries.put((experiment, unit_id), entry)

    def expire(self, experiment: str, unit_id: str) -> None:
        with self._lock:
            entry = self._entries.get((experiment, unit_id))
            if entry:
                self._entries.put((experiment, unit_id), replace(entry, contexts=()))

    def expire_all(self) -> None:
        """Have every answer asked for again. They still serve while the service is unreachable."""
        self._fresh_after = self.ticket()

    def _is_fresh(self, entry: _Entry) -> bool:
        return entry.ticket > self._fresh_after and monotonic() < entry.fresh_until
