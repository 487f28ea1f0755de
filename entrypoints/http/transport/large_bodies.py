"""Reading bodies of many megabytes in little memory.

A parser makes an object of each value, at up to 30 times its written size. So values are counted
before a body is parsed, by the separators that open a list or stand between its items.
"""

from urllib.parse import unquote_to_bytes

_PIECE_BYTES = 64 * 1024
_JSON_SEPARATORS = (b",", b"[", b"{")
# A form's lists have commas or line breaks between their items, and a config in it is JSON.
_FORM_SEPARATORS = (*_JSON_SEPARATORS, b"\n", b"%2C", b"%5B", b"%7B", b"%0A")


def json_has_more_values(body: bytes, most: int) -> bool:
    if len(body) <= most or _count(body, _JSON_SEPARATORS) <= most:
        return False
    # Without these two escapes, each quote opens or closes a string.
    plain = body.replace(b"\\\\", b"").replace(b'\\"', b"")
    values = quotes = 0
    for start in range(0, len(plain), _PIECE_BYTES):
        parts = plain[start : start + _PIECE_BYTES].split(b'"')
        values += _count(b"".join(parts[quotes % 2 :: 2]), _JSON_SEPARATORS)
        quotes += len(parts) - 1
        if values > most:
            return True
    return False


def form_has_more_values(body: bytes, most: int) -> bool:
    if len(body) <= most:
        return False
    written = body.upper()
    lone_returns = written.count(b"%0D") - written.count(b"%0D%0A") + written.count(b"\r")
    return _count(written, _FORM_SEPARATORS) + lone_returns > most


def form_fields(body: bytes) -> list[tuple[str, str]]:
    """Parse a form as `parse_qsl` does, without its 200 bytes of memory for each escape."""
    fields = (field.partition(b"=") for field in body.split(b"&") if field)
    return [(_unquoted(name), _unquoted(value)) for name, _, value in fields]


def _unquoted(written: bytes) -> str:
    written, pieces, start = written.replace(b"+", b" "), [], 0
    # Each piece ends just before an escape, and never inside one.
    while (end := written.find(b"%", start + _PIECE_BYTES)) != -1:
        pieces.append(unquote_to_bytes(written[start:end]))
        start = end
    pieces.append(unquote_to_bytes(written[start:]))
    return b"".join(pieces).decode(errors="replace")


def _count(body: bytes, separators: tuple[bytes, ...]) -> int:
    return sum(map(body.count, separators))
