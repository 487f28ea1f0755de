"""For a store plug-in that was written before there was a `ConversionStore`."""

import logging
from collections.abc import Sequence

from domain.ports import AddedConversions, Conversion, EventStore

log = logging.getLogger(__name__)


class ConversionsOfAnEarlierStore:
    def __init__(self, events: EventStore) -> None:
        self._events = events
        log.warning(
            "the store adapter has no ConversionStore, so devices share their keys and metric "
            "names with backends, and key conflicts are not counted"
        )

    async def add(
        self, experiment_id: str, conversions: Sequence[Conversion], by_device: bool
    ) -> AddedConversions:
        return AddedConversions(await self._events.add_conversions(experiment_id, conversions), 0)
