"""Name a visitor by the anonymous id that an analytics library has for them."""

import re
from hashlib import sha256

_VALID = re.compile(r"anon_[A-Za-z0-9_-]{22,250}")


def anonymous_id_for(given: object) -> str | None:
    """Return the unit id for an `anonymousId` of Segment or RudderStack, as the service makes it.

    None or blank text gives None, because every visitor who had it would be the same unit.
    """
    text = "" if given is None else str(given)
    if not text.strip():
        return None
    for candidate in (text, f"anon_{text}"):
        if _VALID.fullmatch(candidate):
            return candidate
    return f"anon_{sha256(text.encode(errors='replace')).hexdigest()}"
