"""A bounded memory of recent assignments, which is sound because they never change."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from time import monotonic

_BYTES_PER_ENTRY = 100


class RecentAssignments:
    """Entries are written to a young generation. When that is half the size or age allowed, the
    old one is dropped whole. So there is no bookkeeping for each entry."""

    def __init__(self, max_bytes: int, ttl_seconds: float) -> None:
        self._generation_bytes = max_bytes // 2
        self._generation_seconds = ttl_seconds / 2
        self._young: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self._old: defaultdict[str, dict[str, str]] = defaultdict(dict)
        self._bytes = 0
        self._turn_at = monotonic() + self._generation_seconds

    def get(self, unit_id: str, experiment_ids: Sequence[str]) -> list[str | None]:
        if monotonic() > self._turn_at:
            self._turn()
        found = []
        for id_ in experiment_ids:  # For one experiment, a comprehension would cost twice as much.
            found.append(self._young[id_].get(unit_id) or self._old[id_].get(unit_id))
        return found

    def put(self, unit_id: str, experiment_id: str, variant_id: str) -> None:
        if self._bytes > self._generation_bytes or monotonic() > self._turn_at:
            self._turn()
        self._young[experiment_id][unit_id] = variant_id
        self._bytes += _BYTES_PER_ENTRY + len(unit_id) * (1 if unit_id.isascii() else 4)

    def forget(self, experiment_id: str) -> int:
        return len(self._young.pop(experiment_id, {}) | self._old.pop(experiment_id, {}))

    def erase(self, unit_ids: Sequence[str], experiment_ids: Sequence[str]) -> None:
        for generation, experiment_id in product((self._young, self._old), experiment_ids):
            for unit_id in unit_ids:
                generation.get(experiment_id, {}).pop(unit_id, None)

    def _turn(self) -> None:
        now = monotonic()
        expired = now > self._turn_at + self._generation_seconds
        self._old = defaultdict(dict) if expired else self._young
        self._young = defaultdict(dict)
        self._bytes = 0
        self._turn_at = now + self._generation_seconds
