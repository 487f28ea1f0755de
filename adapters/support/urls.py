"""Users' text in URLs."""

from urllib.parse import quote


def path_segment(text: str) -> str:
    """Text as one step of a URL's path. Dots alone would be read as a move along it."""
    encoded = quote(text, safe="", errors="surrogateescape")
    return encoded if text.strip(".") else encoded.replace(".", "%2E")
