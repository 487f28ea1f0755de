"""A tombstone is the hash of an erased id, and all that is kept of it."""

import re
from hashlib import sha256

HASH_PREFIX = "erased:"
_HASHED_PART = re.compile(HASH_PREFIX + "[0-9a-f]{32}:([0-9]{1,4})")


def tombstone_of(unit_id: str) -> bytes:
    """Hash an id. Changing the formula would bring every erased user back."""
    return sha256(f"erased:{unit_id}".encode(errors="surrogatepass")).digest()[:16]


def hashed(unit_id: str) -> str:
    """Return what a targeting condition holds in place of an erased id."""
    return HASH_PREFIX + tombstone_of(unit_id).hex()


def hashed_part(unit_id: str) -> str:
    """Return the same for a condition on a part of a text, which needs the length to find it."""
    return f"{hashed(unit_id)}:{len(unit_id)}"


def length_in(written: str) -> int | None:
    """Return the length of the id, if `hashed_part` made this text."""
    match = _HASHED_PART.fullmatch(written)
    return int(match[1]) if match else None
