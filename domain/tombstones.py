"""A tombstone is the hash of an erased id, and all that is kept of it."""

from hashlib import sha256

HASH_PREFIX = "erased:"


def tombstone_of(unit_id: str) -> bytes:
    """Hash an id. Changing the formula would bring every erased user back."""
    return sha256(f"erased:{unit_id}".encode(errors="surrogatepass")).digest()[:16]


def hashed(unit_id: str) -> str:
    """Return what a targeting condition holds in place of an erased id."""
    return HASH_PREFIX + tombstone_of(unit_id).hex()
