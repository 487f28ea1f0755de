"""Lists, figures and lengths of time as the sentences of a decision or a check give them."""

from collections.abc import Sequence
from datetime import datetime, timedelta


def listed(items: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))


def many(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def number(value: float | None) -> str:
    if value is None:
        return "–"
    return format(value, ",.2f" if abs(value) >= 100 else ".4g")


def duration(seconds: float) -> str:
    for unit, size in (("day", 86_400), ("hour", 3600), ("minute", 60)):
        if seconds >= 2 * size:
            return many(round(seconds / size), unit)
    return many(int(seconds), "second")


def at_least(length: timedelta) -> str:
    """A length of time, with days rounded down, so that 6.9 days are never called 7."""
    return many(length.days, "day") if length.days >= 2 else duration(length.total_seconds())


def days(count: float) -> str:
    return f"{count:g} day{'' if count == 1 else 's'}"


def when(time: datetime) -> str:
    return f"{time:%Y-%m-%d %H:%M} UTC"
