"""What a spreadsheet's cell means. Where it could mean two things, both readings are returned."""

import re
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from functools import lru_cache

from domain import identifiers, values
from domain.measurement.events import MAX_VALUE

# A cell's value under each convention that can read it: a decimal mark, or an order of date parts.
Readings = dict[str, float]

DECIMAL_MARKS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy")

_TRUE = {"true", "yes", "y", "t", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"}
_FALSE = {"false", "no", "n", "f", "falsch", "faux", "falso", "onwaar"}
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none"}
_NUMBERS = {
    style: re.compile(
        rf"(?P<sign>[-+]?)(?P<whole>[0-9]*|[1-9][0-9]{{0,2}}"
        rf"(?P<gap>[{group} '’])([0-9]{{2,3}}(?P=gap))*[0-9]{{3}})"
        rf"([{mark}](?P<fraction>[0-9]*))?(?P<exponent>e[-+]?[0-9]+)?"
    )
    for style, mark, group in (("point", ".", ","), ("comma", ",", "."))
}
_MONTHS = (
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
)  # fmt: skip
_DATE_AND_TIME = re.compile(
    r"(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
    r"(?P<a>[0-9]{1,4}|[a-z]{3,9})(?P<gap>[-/. ]) ?(?P<b>[0-9]{1,2}|[a-z]{3,9})"
    r"[-/., ] ?(?P<c>[0-9]{1,4})"
    r"(?:(?:t|,? )(?P<hour>[0-9]{1,2}):(?P<minute>[0-9]{2})"
    r"(?::(?P<second>[0-9]{2}(?:[.,][0-9]+)?))?"
    r" ?(?P<half>am|pm)? ?(?P<zone>z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)?)?"
)
_REFORMATTED = re.compile(r"[0-9]([.,][0-9]+)?[eE]\+[0-9]+|[0-9]+[.,]0+|[0-9]{1,3}(,[0-9]{3})+")
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def unit_of(cell: str, exact: bool) -> str:
    if not exact:
        if cell.startswith('="') and cell.endswith('"'):  # How a spreadsheet is told to keep zeros.
            cell = cell[2:-1]
        elif _REFORMATTED.fullmatch(cell):
            raise ValueError(
                "looks like an id that a spreadsheet has rewritten as a number; "
                "export the column as text, or give --exact-ids"
            )
    return identifiers.unit_id(cell)


@lru_cache(2**16)
def numbers_of(cell: str) -> Readings:
    text = " ".join(cell.lower().replace("−", "-").split())
    if text in _TRUE or text in _FALSE or text in _MISSING:
        return dict.fromkeys(DECIMAL_MARKS, float(text in _TRUE))
    readings = {}
    for style, pattern in _NUMBERS.items():
        if (match := pattern.fullmatch(text)) and (match["whole"] or match["fraction"]):
            whole = re.sub("[^0-9]", "", match["whole"])
            written = f"{match['sign']}0{whole}.{match['fraction'] or 0}{match['exponent'] or ''}"
            readings[style] = float(written)
    if not readings:
        raise ValueError("is not a plain number, true or false")
    if max(map(abs, readings.values())) > MAX_VALUE:
        raise ValueError("is over 1e15 in size")
    return readings


@lru_cache(2**16)
def times_of(cell: str, zone: tzinfo) -> dict[str, int]:
    """In microseconds since 1970."""
    text = " ".join(cell.lower().split())
    if re.fullmatch(r"[0-9]{10}|[0-9]{13}", text):
        return dict.fromkeys(DATE_ORDERS, int(text.ljust(16, "0")))
    readings = {}
    if match := _DATE_AND_TIME.fullmatch(text):
        for order, (year, month, day) in _dates(match).items():
            try:
                time = values.instant(_at_time_of_day(year, month, day, match, zone))
            except (ValueError, OverflowError):
                continue
            readings[order] = (time - _EPOCH) // timedelta(microseconds=1)
    if not readings:
        raise ValueError("is not a time such as 2026-01-05 10:00:00, with a four-digit year")
    return readings


def time_at(microseconds: int) -> datetime:
    return _EPOCH + timedelta(microseconds=microseconds)


def _dates(match: re.Match[str]) -> dict[str, tuple[str, str, str]]:
    """Year, month and day, under each order."""
    a, b, c = match["a"], match["b"], match["c"]
    if len(a) == 4 and a.isdigit():
        return dict.fromkeys(DATE_ORDERS, (a, b, c))
    if len(c) != 4:
        return {}
    if a.isalpha():
        return dict.fromkeys(DATE_ORDERS, (c, a, b))
    if b.isalpha():
        return dict.fromkeys(DATE_ORDERS, (c, b, a))
    if match["gap"] == ".":
        return {"dmy": (c, b, a)}
    return {"dmy": (c, b, a), "mdy": (c, a, b)}


def _at_time_of_day(
    year: str, month: str, day: str, match: re.Match[str], zone: tzinfo
) -> datetime:
    named = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(month)]
    hour, second = int(match["hour"] or 0), float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    if offset := (match["zone"] or "").replace(":", ""):
        shift = (
            timedelta()
            if offset.isalpha()
            else timedelta(hours=int(offset[1:3]), minutes=int(offset[3:] or 0))
        )
        zone = timezone(-shift if offset[0] == "-" else shift)
    clock = (hour, int(match["minute"] or 0), int(second), min(round(second % 1 * 1e6), 999_999))
    return datetime(int(year), named[0] if named else int(month), int(day), *clock, tzinfo=zone)
