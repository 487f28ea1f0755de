"""Times as whole microseconds since 1970, which reach every year from 1 to 9999."""

from datetime import UTC, datetime, timedelta

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)
_MICROSECOND = timedelta(microseconds=1)


def microseconds(time: datetime | timedelta) -> int:
    length = time if isinstance(time, timedelta) else time - _EPOCH
    return (length.days * 86_400 + length.seconds) * 1_000_000 + length.microseconds


def time_of(count: int) -> datetime:
    return _EPOCH + count * _MICROSECOND
