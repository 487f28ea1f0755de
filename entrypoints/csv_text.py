"""Keep users' text from running as a formula when a spreadsheet opens a CSV file."""

# A spreadsheet would run text that starts with one of the others. With the apostrophe among them,
# removing one leading apostrophe always gives the text back.
_ESCAPED_STARTS = ("=", "+", "-", "@", "\t", "\r", "\n", "'")


def as_cell_text(text: str) -> str:
    return f"'{text}" if text.lstrip(" ").startswith(_ESCAPED_STARTS) else text
