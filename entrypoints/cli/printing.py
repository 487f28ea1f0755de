"""Text that users wrote, made safe for a terminal.

The escapes are those of JSON and YAML, so a document that is printed still reads back the same.
"""

import json
import re
from typing import Any

# Control characters, line separators, lone surrogates, and the marks that reorder a line.
_UNSAFE = re.compile(
    "[\x00-\x1f\x7f-\x9f\u061c\u200e\u200f\u2028-\u202e\u2066-\u2069\ud800-\udfff]"
)


def printable(text: str) -> str:
    """On one line, with nothing that a terminal would take as a command."""
    return _UNSAFE.sub(lambda found: json.dumps(found[0])[1:-1], text)


def printable_lines(text: str) -> str:
    """For a text whose line breaks are our own."""
    return "\n".join(map(printable, text.split("\n")))


def printable_values(document: Any) -> Any:
    """A copy of a JSON document in which every text is printable."""
    if isinstance(document, dict):
        return {printable(key): printable_values(value) for key, value in document.items()}
    if isinstance(document, list):
        return [printable_values(item) for item in document]
    return printable(document) if isinstance(document, str) else document
