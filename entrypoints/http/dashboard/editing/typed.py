"""Values as a person types them. Each parser raises ValueError, and undoes its `show_`."""

import json
import re
from collections.abc import Iterable
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any

import msgspec

from adapters.support import json_reading
from domain.errors import Invalid
from domain.json_values import MAX_DEPTH, encode

_PLAIN_NUMBER = re.compile(r"-?(0|[1-9][0-9]{0,308})(\.[0-9]+)?")
_GROUPED = re.compile(r"-?[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")
_ITEM = re.compile(r'"(?:[^"\\\n]|\\.)*"(?=[ \t]*(?:[,\n]|$))|[^,\s][^,\n]*')
_BOOLEANS = {"true": True, "false": False}


def number(text: str) -> Decimal:
    digits = text.replace(",", "") if _GROUPED.fullmatch(text) else text
    if not re.fullmatch(r"-?([0-9]{1,30}(\.[0-9]{0,30})?|\.[0-9]{1,30})", digits):
        raise ValueError("must be a number, such as 12.5")
    return Decimal(digits)


def show_number(value: float | Decimal | None) -> str:
    return "" if value is None else f"{Decimal(str(value)).normalize():f}"


def percent(text: str) -> Decimal:
    return number(text.removesuffix("%").strip()).scaleb(-2)


def share(text: str) -> Decimal:
    read = percent(text)
    if not 0 <= read <= 1:
        raise ValueError("must be from 0 to 100")
    return read


def show_percent(value: float | Decimal) -> str:
    return show_number(Decimal(str(value)).scaleb(2))


def time(text: str) -> datetime:
    try:
        read = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("must be a date and a time, such as 2026-01-05 10:00") from None
    return read if read.tzinfo else read.replace(tzinfo=UTC)


def show_time(value: datetime | None) -> str:
    return value.replace(tzinfo=None).isoformat(timespec="minutes") if value else ""


def config(text: str) -> Any:
    try:
        # It stands inside a definition, its list of variants, and a variant.
        return json_reading.parse(text.encode(), MAX_DEPTH - 3)
    except Invalid as error:
        raise ValueError(error.faults[0].error.replace(" in UTF-8", "")) from None


def show_config(value: object) -> str:
    return "" if value is None else msgspec.json.format(encode(value)).decode()


def word(text: str) -> str:
    """Always text. In quotes it can hold anything."""
    if not text.startswith('"'):
        return text
    try:
        return str(json.loads(text))
    except ValueError:
        raise ValueError(f"{text[:40]} has a quote that does not close at its end") from None


def show_word(value: str) -> str:
    is_plain = value.isprintable() and value.strip() == value and value[:1] not in ('"', "")
    return value if is_plain and "," not in value else json.dumps(value, ensure_ascii=False)


def scalar(text: str) -> Any:
    """A number, true or false, unless it is in quotes."""
    if _PLAIN_NUMBER.fullmatch(text):
        return Decimal(text) if "." in text else int(text)
    return _BOOLEANS[text] if text in _BOOLEANS else word(text)


def show_scalar(value: object) -> str:
    if isinstance(value, str):
        looks_typed = value in _BOOLEANS or _PLAIN_NUMBER.fullmatch(value)
        return f'"{value}"' if looks_typed else show_word(value)
    if isinstance(value, float | Decimal):
        return f"{Decimal(str(value)):f}"
    return encode(value).decode()


def words(text: str) -> list[str]:
    """With commas or line breaks between them."""
    return [word(item.strip()) for item in _ITEM.findall(text)]


def show_words(values: Iterable[str], between: str = "\n") -> str:
    return between.join(map(show_word, values))


def scalars(text: str) -> list[Any]:
    items = _ITEM.findall(text)
    if any(re.fullmatch("0[0-9]{2}", item) and f",{item}" in text for item in items):
        raise ValueError("must have no commas inside a number; between values, add a space")
    return [scalar(item.strip()) for item in items]


def show_scalars(values: object) -> str:
    return ", ".join(map(show_scalar, values if isinstance(values, list) else [values]))
