"""Linking a person's ids, and erasing them. All are optional."""

from collections.abc import Sequence
from datetime import datetime
from typing import Protocol

from domain.assignment.entry import Assignment
from domain.measurement.erasure import Erasure, PendingErasure


class Identities(Protocol):
    """Link anonymous ids to users, so that a person keeps one variant.

    It is of the `store` slot, whose results then count a user's ids as `first_of_person` says.
    """

    async def link(
        self, anonymous_id: str, unit_id: str, at: datetime, experiment_ids: Sequence[str]
    ) -> str:
        """Commit the link unless the anonymous id has one, and return the user it is linked to.

        If that is this user, they take its assignment in each of these experiments where they have
        none. The links of a batch are asked for concurrently, so that they can share a commit.
        """

    async def claim(self, proposed: Sequence[Assignment]) -> list[Assignment]:
        """Claim as `AssignmentStore.claim` does, for anonymous ids, and never during a `link`.

        A linked id that has no assignment claims one for its user first, and takes what they then
        have.
        """

    async def owners(self, anonymous_ids: Sequence[str]) -> dict[str, str]:
        """Return the user of each of these anonymous ids that is linked."""

    async def linked_to(self, unit_id: str) -> list[str]:
        """Return the user's anonymous ids, in order."""

    async def unlink(self, unit_ids: Sequence[str]) -> None:
        """Remove every link that has one of these ids at either end."""


class ErasableStore(Protocol):
    """Keep the tombstones of erased ids, and erase what the `store` slot holds of them."""

    async def mark(self, marks: Sequence[bytes]) -> None:
        """Keep these tombstones for ever, each once. A tombstone is the hash of an erased id."""

    async def marks(self, after: int) -> tuple[list[bytes], int]:
        """Return some or all of the tombstones after a position, and the position they reach.

        Positions start at 0. A tombstone that is committed later never gets an earlier one.
        """

    async def erase(self, erasure: Erasure) -> None:
        """Delete the ids' assignments, exposures, conversions and enrollment.

        Audit entries become as `entry_without` says of their `ErasedIds`, for each of the unit
        types, or with none for another experiment.
        """


class PendingErasures(Protocol):
    """Keep the erasures that are not finished, so that a worker can finish them.

    It is of the `store` slot, whose `ResultStore` then has a lease for the job `erasures`.
    """

    async def add(self, erasure: PendingErasure) -> PendingErasure:
        """Commit the erasure unless the user has one already, and return the stored one."""

    async def all(self) -> list[PendingErasure]:
        """Return every pending erasure, oldest first."""

    async def remove(self, user_id: str) -> None:
        """Delete the user's pending erasure, if there is one, and keep nothing of it."""


class ErasableAnalysis(Protocol):
    """Erase ids from what the `store` slot's `ResultStore` and `MetricStore` keep."""

    async def erase(self, erasure: Erasure) -> None:
        """Remove the ids from stored results and from the metrics' audit entries.

        The latest and the final results of every experiment become as `results_without` says, and
        the entries as `metric_entry_without` says.
        """


class ErasableEvents(Protocol):
    """Erase ids from the `events` slot."""

    async def erase(self, erasure: Erasure) -> None:
        """Delete the ids' events."""


class ErasableCache(Protocol):
    """Erase ids from the `cache` slot."""

    async def erase(self, erasure: Erasure, keys: Sequence[str]) -> None:
        """Drop the ids' assignments, and these keys of the `KeyCache` and the `RateLimiter`."""


class ErasableQueue(Protocol):
    """Erase ids from the `queue` slot."""

    async def erase(self, erasure: Erasure) -> None:
        """Delete the messages whose JSON has one of the ids as `user_id`, dead letters too."""


class ErasableGraph(Protocol):
    """Erase ids from the `graph` slot."""

    async def erase(self, erasure: Erasure) -> None:
        """Delete the users and their purchases, and keep the products."""
