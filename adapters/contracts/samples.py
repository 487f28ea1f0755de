from datetime import UTC, datetime, timedelta
from uuid import uuid4

NOON = datetime(2026, 1, 5, 12, 0, 0, 123456, UTC)
# Ids that break an adapter that pastes them into a query, a pattern, a path or a key.
AWKWARD_IDS = [
    "o'brien\"; DROP TABLE x; --",
    "{a}b*?[c]\\",
    "a/b?c=d&e#f %20+",
    "..",
    "é漢😀",
    "$x}) DETACH DELETE (n",
    "".join(chr(0x1F300 + 7 * i % 700) for i in range(255)),
]


def new_id() -> str:
    return str(uuid4())


def anonymous_id() -> str:
    return f"anon_{uuid4().hex}"


def at(minutes: float) -> datetime:
    return NOON + timedelta(minutes=minutes)
