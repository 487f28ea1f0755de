"""Linking a person's ids, and erasing them. All are optional."""

from collections.abc import Sequence
from datetime import datetime
from typing import Protocol

from domain.assignment.entry import Assignment
from domain.measurement.erasure import Erasure, PendingErasure


class Identities(Protocol):
    """Of the `store` slot. Its results then count a user's ids as `first_of_person` says."""

    async def link(
        self, anonymous_id: str, unit_id: str, at: datetime, experiment_ids: Sequence[str]
    ) -> str:
        """Commit the link unless the id has one, and return whose it is. If it is this user's,
        they take its assignment in each of these experiments where they have none."""

    async def claim(self, proposed: Sequence[Assignment]) -> list[Assignment]:
        """As `AssignmentStore.claim`, for anonymous ids, and taking turns with `link`. A linked id
        that has no assignment claims one for its user first, and takes what they then have."""

    async def owners(self, anonymous_ids: Sequence[str]) -> dict[str, str]:
        """The user of each that is linked."""

    async def linked_to(self, unit_id: str) -> list[str]:
        """The user's anonymous ids, in order."""

    async def unlink(self, unit_ids: Sequence[str]) -> None:
        """Remove every link that has one of these ids at either end."""


class ErasableStore(Protocol):
    async def mark(self, marks: Sequence[bytes]) -> None:
        """Keep these hashes of erased ids for good, each once."""

    async def marks(self, after: int) -> tuple[list[bytes], int]:
        """Some or all of the marks after this place, which starts at 0, and the place that they
        reach. One that is committed later never gets an earlier place."""

    async def erase(self, erasure: Erasure) -> None:
        """Their assignments, exposures, conversions and enrollment. Audit entries become as
        `entry_without` says for each of the unit types, or with none for another experiment."""


class PendingErasures(Protocol):
    """Keep the erasures that are not finished, so that a worker can finish them.

    It is of the `store` slot, whose `ResultStore` then has a lease for the job `erasures`.
    """

    async def add(self, erasure: PendingErasure) -> PendingErasure:
        """Commit it unless the user has one already. Return the one that is stored."""

    async def all(self) -> list[PendingErasure]:
        """Return every one, oldest first."""

    async def remove(self, user_id: str) -> None:
        """Delete the user's, if there is one, and keep nothing of it."""


class ErasableAnalysis(Protocol):
    """Erase ids from what the `store` slot's `ResultStore` and `MetricStore` keep."""

    async def erase(self, erasure: Erasure) -> None:
        """Make the latest and the final results of every experiment as `results_without` says,
        and the metrics' audit entries as `metric_entry_without` says."""


class ErasableEvents(Protocol):
    async def erase(self, erasure: Erasure) -> None:
        """Their events."""


class ErasableCache(Protocol):
    async def erase(self, erasure: Erasure, keys: Sequence[str]) -> None:
        """Their assignments, and these keys of the `KeyCache` and the `RateLimiter`."""


class ErasableQueue(Protocol):
    async def erase(self, erasure: Erasure) -> None:
        """The messages whose JSON has one of them as `user_id`, dead letters too."""


class ErasableGraph(Protocol):
    async def erase(self, erasure: Erasure) -> None:
        """The users and their purchases. Products stay."""
