"""The forms in which a column's name is compared with a file's headings."""

import re
import unicodedata


def heading_key(heading: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", heading).strip("\ufeff").casefold().split())


def loose_key(heading: str) -> str:
    return re.sub("[-_ ‐–]", "", heading_key(heading))


def splits(column: str) -> list[tuple[str, str]]:
    """List the ways to read `a.b.c` as a heading and a path into its JSON, the whole name first."""
    dots = [place for place, char in enumerate(column[:-1]) if char == "." and place]
    return [(column, ""), *((column[:dot], column[dot + 1 :]) for dot in reversed(dots))]
