"""The stand-in for a store that keeps no feature flags."""

from collections.abc import Mapping, Sequence
from datetime import datetime

from domain.ports import (
    Change,
    DecideWithFlags,
    Erasure,
    Experiment,
    FlagAuditEntry,
    FlagChange,
    MetricChange,
    MetricStore,
    StoredFlag,
    StoredMetric,
    Unusable,
)


class NoFlags:
    def __init__(self, metrics: MetricStore) -> None:
        self._metrics = metrics

    async def load(self) -> list[StoredFlag]:
        return []

    async def edit(self, decide: DecideWithFlags) -> Sequence[Change | MetricChange | FlagChange]:
        def without_flags(
            experiments: Sequence[Experiment], metrics: Sequence[StoredMetric]
        ) -> list[Change | MetricChange]:
            changes = decide(experiments, metrics, [])
            if any(isinstance(change, FlagChange) for change in changes):
                raise Unusable(
                    "the store slot's adapter does not implement FlagStore, so flags cannot be "
                    "stored"
                )
            return [change for change in changes if not isinstance(change, FlagChange)]

        return await self._metrics.edit(without_flags)

    async def audit(self, name: str) -> list[FlagAuditEntry]:
        return []

    async def erase(self, erasure: Erasure) -> None:
        """There is no audit log."""

    async def note_reads(self, times: Mapping[str, datetime]) -> None:
        """No name is a flag's."""

    async def last_reads(self) -> dict[str, datetime]:
        return {}
