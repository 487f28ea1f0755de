"""A consumer's place in its group, and how far it has got in each of its partitions."""

import asyncio
import logging
from collections.abc import Mapping
from time import monotonic
from typing import Any

from aiokafka import ConsumerRebalanceListener

log = logging.getLogger(__name__)


class Membership(ConsumerRebalanceListener):  # type: ignore[misc]
    def __init__(self) -> None:
        self.waiting_since: float | None = None
        self._due: dict[Any, int] = {}
        self._comparing = asyncio.Lock()

    def on_partitions_revoked(self, _revoked: object) -> None:
        self.waiting_since = self.waiting_since or monotonic()

    def on_partitions_assigned(self, _assigned: object) -> None:
        self.waiting_since, self._due = None, {}

    def note_commit(self, offsets: Mapping[Any, int]) -> None:
        self._due |= offsets

    async def removed_unread(self, consumer: Any, partition: Any, going_on_at: int) -> range:
        """The offsets that the driver has passed over because they are gone. Each comes once.

        Compaction and transactions leave gaps too, but those lie after the partition's beginning.
        """
        async with self._comparing:
            due = self._due.get(partition)
            if due is None:
                due = await consumer.committed(partition)
                if due is None and going_on_at:
                    log.warning(
                        "the consumer group has no committed offset, so it starts at the oldest "
                        "retained event",
                        extra={"partition": str(partition), "offset": going_on_at},
                    )
            lost = range(0)
            if due is not None and going_on_at > due:
                beginning = (await consumer.beginning_offsets([partition]))[partition]
                lost = range(due, min(beginning, going_on_at))
            self._due[partition] = max(due or 0, going_on_at, self._due.get(partition, 0))
            return lost
