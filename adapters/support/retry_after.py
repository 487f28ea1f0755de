"""How long an HTTP reply asks us to wait."""

from datetime import UTC, datetime
from email.utils import parsedate_to_datetime

import httpx


def retry_after(reply: httpx.Response) -> float | None:
    """The header holds seconds or a date. A date is taken by the server's clock, if it shows it."""
    value = reply.headers.get("Retry-After", "")
    if value.isascii() and value.isdigit():
        return float(value)
    if until := _date(value):
        now = _date(reply.headers.get("Date", "")) or datetime.now(UTC)
        return max(0, (until - now).total_seconds())
    return None


def _date(value: str) -> datetime | None:
    try:
        time = parsedate_to_datetime(value)
    except (ValueError, OverflowError):
        return None
    return time if time.tzinfo else time.replace(tzinfo=UTC)
