"""What the service's list of event names tells the commands that load a file."""

from collections.abc import Collection
from datetime import datetime

import msgspec

from application.measurement.event_names import NAMES_LISTED
from domain.measurement.tracked import EventName
from entrypoints.cli.client import Client, ServiceError


def stored_events(client: Client, names: Collection[str]) -> dict[str, EventName] | None:
    """Look up those of the names that have been tracked, or give None if that cannot be done."""
    try:
        listed = msgspec.convert(client.call("GET", "events")["events"], list[EventName])
    except ServiceError:  # A client's token may send events, but not list them.
        return None
    found = {each.name: each for each in listed if each.name in names}
    return found if len(listed) < NAMES_LISTED or len(found) == len(names) else None


def new_events_in_words(
    before: dict[str, EventName] | None,
    after: dict[str, EventName] | None,
    accepted: int,
    latest: datetime,
) -> str:
    """Say how many events were new, from the counts before and after they were sent.

    The counts include what others send meanwhile. That shows as an event later than `latest`.
    """
    if before is None or after is None:
        return "New events: not known, because the service did not list its events of these names."
    had, has = (sum(each.count for each in found.values()) for found in (before, after))
    counts = f"the service's count of events with these names went from {had:,} to {has:,}"
    others_arrived = any(
        each.last_seen_at > max(latest, before[name].last_seen_at if name in before else latest)
        for name, each in after.items()
    )
    if others_arrived or not 0 <= has - had <= accepted:
        return f"New events: not known, because others may have changed meanwhile ({counts})."
    return f"New events: {has - had:,} ({counts})."
