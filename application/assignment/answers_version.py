"""The version that tells a client when the answers that it keeps may have changed."""

from bisect import bisect_right
from datetime import datetime
from hashlib import sha256

from application.erasure.guard import ErasureGuard
from application.experiments.definitions import Definitions
from domain.ports import Clock


class AnswersVersion:
    """Return a text that changes with every edit of an experiment or flag, and every erasure.

    It also changes when an experiment reaches its start or its end. It is computed from what this
    process holds in memory, and is the same in all processes that are up to date.
    """

    def __init__(self, definitions: Definitions, erased: ErasureGuard, clock: Clock) -> None:
        self._definitions = definitions
        self._erased = erased
        self._clock = clock
        self._snapshot: object = None
        self._flags: object = None
        self._digest = ""
        self._starts_and_ends: list[datetime] = []

    def __call__(self) -> str:
        snapshot = self._definitions.by_name  # Each change of the definitions replaces it whole.
        flags = self._definitions.flags
        if snapshot is not self._snapshot or flags is not self._flags:
            experiments = snapshot.values()
            digests = [each.digest for each in experiments] + [f.digest for f in flags.values()]
            self._digest = sha256(b"".join(sorted(digests))).hexdigest()
            times = ((each.definition.start_at, each.definition.end_at) for each in experiments)
            self._starts_and_ends = sorted(time for pair in times for time in pair if time)
            self._snapshot, self._flags = snapshot, flags
        passed = bisect_right(self._starts_and_ends, self._clock.now())
        return sha256(f"{self._digest} {self._erased.count()} {passed}".encode()).hexdigest()[:32]
