"""What the `store` slot adds so that it can keep feature flags. It is optional."""

from collections.abc import Callable, Mapping, Sequence
from datetime import datetime
from typing import Protocol

from domain.experiments.experiment import Change, Experiment
from domain.flags.flag import FlagAuditEntry, FlagChange, StoredFlag
from domain.measurement.erasure import Erasure
from domain.measurement.metric import MetricChange, StoredMetric

DecideWithFlags = Callable[
    [Sequence[Experiment], Sequence[StoredMetric], Sequence[StoredFlag]],
    Sequence[Change | MetricChange | FlagChange],
]


class FlagStore(Protocol):
    """Keep the definitions of feature flags, their audit log, and when each was last read."""

    async def load(self) -> list[StoredFlag]:
        """Return every flag, as of one moment, in order of name."""

    async def edit(self, decide: DecideWithFlags) -> Sequence[Change | MetricChange | FlagChange]:
        """Edit flags, metrics and experiments together, under the lock of `ExperimentStore.edit`.

        `ExperimentStore.version` differs after any change to a flag.
        """

    async def audit(self, name: str) -> list[FlagAuditEntry]:
        """Return the audit entries of every flag that has had this name, oldest first."""

    async def erase(self, erasure: Erasure) -> None:
        """Make each flag's audit log as `flag_log_without` says of the `ErasedIds`."""

    async def note_reads(self, times: Mapping[str, datetime]) -> None:
        """Keep the latest time that is given for each flag, and ignore a name that is no flag's.

        This does not change `ExperimentStore.version`.
        """

    async def last_reads(self) -> dict[str, datetime]:
        """Return by name when each flag was last read. A deleted flag's time goes with it."""
