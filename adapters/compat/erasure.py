"""Stand-ins for the ports of erasure."""

import logging
from collections.abc import Sequence

from msgspec.structs import replace

from domain.ports import (
    Erasure,
    LatestResults,
    PendingErasure,
    Unusable,
    results_without,
)

log = logging.getLogger(__name__)


class NoErasure:
    """Stands for the port of erasure of any slot."""

    def __init__(self, slot: str) -> None:
        self._refusal = (
            f"the {slot} slot's adapter does not implement Erasable{slot.title()}, so it cannot "
            "erase users"
        )

    async def mark(self, marks: Sequence[bytes]) -> None:
        raise Unusable(self._refusal)

    async def marks(self, after: int) -> tuple[list[bytes], int]:
        return [], after

    async def erase(self, erasure: Erasure, keys: Sequence[str] = ()) -> None:
        raise Unusable(self._refusal)


class NothingToErase:
    async def erase(self, erasure: Erasure) -> None:
        """The slot has no adapter, and so holds nothing."""


class ErasureOfLatestResults:
    """Erases what a `LatestResults` lets anyone replace."""

    def __init__(self, results: LatestResults) -> None:
        self._results = results

    async def erase(self, erasure: Erasure) -> None:
        log.warning(
            "the store adapter does not implement ErasableAnalysis, so an erased id stays in any "
            "final results and metric audit entries that the adapter stores"
        )
        for stored in await self._results.latest_of(erasure.experiment_ids):
            document = results_without(stored.document, erasure.unit_ids, erasure.unit_types)
            if document != stored.document:
                await self._results.save(replace(stored, document=document))


class NoPendingErasures:
    """Keeps none, so an erasure that was cut off is finished only by calling it again."""

    async def add(self, erasure: PendingErasure) -> PendingErasure:
        return erasure

    async def all(self) -> list[PendingErasure]:
        return []

    async def remove(self, user_id: str) -> None:
        """None was kept."""
