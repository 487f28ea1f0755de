"""Tracked events, which belong to a unit and count in every experiment that it is in."""

import re
from collections.abc import Iterable
from datetime import datetime, time, timedelta
from decimal import Decimal

from msgspec import Struct

from domain import identifiers
from domain.measurement.events import MAX_VALUE
from domain.measurement.properties import Properties, as_text

OUR_PREFIX = "sortition."
RECEIPT = "sortition.receipt"
CURRENCY = "currency"
# This property marks an event that has a date and no time, unless its time is midnight in UTC.
DATE_ONLY = "sortition.date_only"
DAY = timedelta(days=1)
MIDNIGHT = time()
_NUMERIC_TEXT = re.compile(r"\s*+[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d++)?\s*+", re.ASCII)

Identity = tuple[str, str, str, str]


class Event(Struct, frozen=True, gc=False):
    """Something that a unit did, such as a purchase. It counts once, however often it is sent.

    Only a receipt from the stream has `streamed_at`, which is when it arrived."""

    unit_type: str
    unit_id: str
    name: str
    id: str
    value: float
    occurred_at: datetime
    properties: Properties | None = None
    from_device: bool = False
    streamed_at: datetime | None = None

    @property
    def identity(self) -> Identity:
        return self.unit_id, self.unit_type, self.name, self.id


class EventName(Struct, frozen=True):
    name: str
    count: int
    last_seen_at: datetime


def custom_event_name(name: str) -> str:
    """Check the name of an event that a caller sends, and raise ValueError if it is bad."""
    if name.startswith(OUR_PREFIX):
        raise ValueError(
            f"must not start with {OUR_PREFIX!r}, which is reserved for Sortition's own events"
        )
    return identifiers.label(name)


def event_value(written: object) -> float:
    """Read a number, or numeric text such as "19.99", and raise ValueError for anything else."""
    if isinstance(written, float | Decimal):
        value = float(written)
    elif type(written) is int:
        value = float(Decimal(written))  # Too large an integer then becomes infinite.
    elif isinstance(written, str) and _NUMERIC_TEXT.fullmatch(written):
        value = float(written)
    else:
        raise ValueError('must be a number, or numeric text such as "19.99"')
    if not -MAX_VALUE <= value <= MAX_VALUE:
        raise ValueError("must be finite, and at most 1e15 in size")
    return value


def winning_copy(first: Event, later: Event) -> Event:
    """Choose between two copies of an event: the first, unless only the later is a backend's."""
    return later if first.from_device and not later.from_device else first


def without_repeats(events: Iterable[Event]) -> list[Event]:
    """Keep one copy of each event, sorted so that concurrent writers take locks in one order."""
    kept: dict[Identity, Event] = {}
    for event in events:
        identity = event.identity
        kept[identity] = winning_copy(kept[identity], event) if identity in kept else event
    return [kept[identity] for identity in sorted(kept)]


def events_of_person(own: Iterable[Event], anonymous: Iterable[Event]) -> list[Event]:
    """Merge the events of a user's own id and of their anonymous ids.

    One that came under several ids counts once: as the copy under their own id, or else a
    backend's, or else the earliest.
    """
    kept: dict[tuple[str, str], Event] = {}
    for event in (*own, *sorted(anonymous, key=lambda e: (e.from_device, e.occurred_at))):
        kept.setdefault((event.name, event.id), event)
    return list(kept.values())


def currency_of(event: Event) -> str | None:
    """The `currency_code` of the event, if it names a currency."""
    return currency_code(as_text((event.properties or {}).get(CURRENCY, ""))) or None


def currency_code(written: str) -> str:
    """A currency's name with its ASCII letters in upper case."""
    return written.encode().upper().decode()


def may_follow(event: Event, exposed_at: datetime) -> bool:
    """Whether it is dated before the exposure only because it has that day's date and no time."""
    if not timedelta() < exposed_at - event.occurred_at < DAY:
        return False
    is_date_only = as_text((event.properties or {}).get(DATE_ONLY, False)) == "true"
    return is_date_only or event.occurred_at.time() == MIDNIGHT
