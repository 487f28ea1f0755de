"""What only the adapter can count."""

from domain.ports import Instrument

STREAM_EVENTS_LOST = Instrument(
    "stream_events_lost_total",
    "counter",
    "Stream events that retention removed unread, or that were skipped as corrupt",
    ("source",),
)
STREAM_PARTITIONS_BLOCKED = Instrument(
    "stream_partitions_blocked",
    "gauge",
    "Partitions that are blocked by a corrupt batch",
    ("source",),
)
ALL = (STREAM_EVENTS_LOST, STREAM_PARTITIONS_BLOCKED)
