"""The hash that is all that is kept of an erased id."""

from hashlib import sha256

HASH_PREFIX = "erased:"


def mark_of(unit_id: str) -> bytes:
    """Changing this would bring every erased user back."""
    return sha256(f"erased:{unit_id}".encode(errors="surrogatepass")).digest()[:16]


def hashed(unit_id: str) -> str:
    """What a targeting condition holds in place of an erased id."""
    return HASH_PREFIX + mark_of(unit_id).hex()
