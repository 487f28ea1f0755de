"""What only the adapter can count."""

from domain.ports import Instrument

STREAM_EVENTS_LOST = Instrument(
    "stream_events_lost_total", "counter", "Events that were removed unread or skipped", ("source",)
)
STREAM_PARTITIONS_BLOCKED = Instrument(
    "stream_partitions_blocked", "gauge", "Partitions that wait at a corrupt batch", ("source",)
)
ALL = (STREAM_EVENTS_LOST, STREAM_PARTITIONS_BLOCKED)
