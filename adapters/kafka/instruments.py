"""What only the adapter can count."""

from domain.ports import Instrument

STREAM_EVENTS_LOST = Instrument(
    "stream_events_lost_total", "counter", "Events that were removed unread", ("source",)
)
