"""What a spreadsheet's cell means. Where it could mean two things, both readings are returned."""

import re
from contextlib import suppress
from datetime import datetime, timedelta, timezone, tzinfo
from functools import lru_cache

from adapters.support.epoch import microseconds
from domain import identifiers, values
from domain.measurement.events import MAX_VALUE
from entrypoints.cli.files.currencies import without_currency
from entrypoints.cli.files.json_cells import Json

# A cell's value under each convention that can read it: a decimal mark, or an order of date parts.
Readings = dict[str, float]

DECIMAL_MARKS = ("point", "comma")
DATE_ORDERS = ("dmy", "mdy", "ymd", "serial")

_TRUE = {"true", "yes", "y", "t", "wahr", "vrai", "verdadero", "verdadeiro", "vero", "waar"}
_FALSE = {"false", "no", "n", "f", "falsch", "faux", "falso", "onwaar"}
_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "\\n"}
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
_IN_BRACKETS = re.compile(r"^([^-+()0-9]{0,5})\( ?([^-+()]{1,40}?) ?\)([^-+()0-9]{0,5})$")
_EPOCH = re.compile(r"(?P<whole>[0-9]{10}|[0-9]{13}|[0-9]{16})(?:[.,](?P<fraction>[0-9]+))?")
_ISO_TIME = re.compile(
    r"[0-9]{4}-[0-9]{2}-[0-9]{2}[T ][0-2][0-9]:[0-9]{2}:[0-9]{2}(\.[0-9]{1,6})?(Z|[-+][0-9:]{5})?"
)
_COMPACT_DATE = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)(?=$|[t ]|\d{6}$)", re.ASCII)
_COMPACT_TIME = re.compile(r"^[t ]?(\d\d)(\d\d)(\d\d)", re.ASCII)
_SERIAL = re.compile(r"[2-9][0-9]{4}([.,][0-9]+)?")


class Ambiguous(ValueError):
    """The cell is not bad in itself, but its column cannot be read without the user's help."""


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def unit_of(cell: str, exact: bool) -> str:
    if isinstance(cell, Json) and cell[0] in "{[":
        raise ValueError("is a JSON object or list, not an id; name one key, as in user.id")
    if not exact:
        if cell.startswith('="') and cell.endswith('"'):  # How a spreadsheet is told to keep zeros.
            cell = cell[2:-1]
        elif cell == r"\N":
            raise ValueError(
                "is a database export's marker for NULL; if it really is an id, give --exact-ids"
            )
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
    # Accountants write a negative amount as ($3.00) or $(3.00).
    text = without_currency(_IN_BRACKETS.sub(r"-\1\2\3", text))
    readings = {}
    for style, pattern in _NUMBERS.items():
        match = pattern.fullmatch(text)
        if match and (match["whole"] or match["fraction"]):
            whole = re.sub("[^0-9]", "", match["whole"])
            written = f"{match['sign']}0{whole}.{match['fraction'] or 0}{match['exponent'] or ''}"
            readings[style] = float(written)
    if not readings:
        raise ValueError("is not a plain number, true or false")
    if max(map(abs, readings.values())) > MAX_VALUE:
        raise ValueError("is over 1e15 in size")
    return readings


@lru_cache(2**16)
def times_of(cell: str, zone: tzinfo, order: str | None = None) -> dict[str, int]:
    """In microseconds since 1970. `order` is the one that the user gave."""
    if _ISO_TIME.fullmatch(cell):  # Most large files have this form, which is read faster here.
        with suppress(ValueError, OverflowError):
            time = datetime.fromisoformat(cell)
            instant = _microseconds(time if time.tzinfo else time.replace(tzinfo=zone))
            return dict.fromkeys(DATE_ORDERS, instant)
    text = " ".join(cell.lower().split())
    epoch = _EPOCH.fullmatch(text)
    if epoch:
        digits = epoch["whole"] + (epoch["fraction"] or "")
        return dict.fromkeys(DATE_ORDERS, int(digits[:16].ljust(16, "0")))
    if _SERIAL.fullmatch(text):
        if order != "serial":
            raise ValueError("may be a spreadsheet's serial date; if so, give --date-order serial")
        # To the second, which is as fine as a spreadsheet shows it.
        since = timedelta(seconds=round(float(text.replace(",", ".")) * 86_400))
        return {"serial": _microseconds(datetime(1899, 12, 30, tzinfo=zone) + since)}
    date = _COMPACT_DATE.match(text)
    if date:
        text = "-".join(date.groups()) + _COMPACT_TIME.sub(r" \1:\2:\3", text[8:])
    readings = {}
    match = _DATE_AND_TIME.fullmatch(text)
    if match:
        for each, (year, month, day) in _dates(match, order).items():
            with suppress(ValueError, OverflowError):
                readings[each] = _microseconds(_at_time_of_day(year, month, day, match, zone))
    if not readings:
        raise ValueError("is not a time such as 2026-01-05 10:00:00")
    return readings


def _microseconds(time: datetime) -> int:
    return microseconds(values.instant(time))


def _dates(match: re.Match[str], given: str | None) -> dict[str, tuple[str, str, str]]:
    """Year, month and day, under each order."""
    a, b, c = match["a"], match["b"], match["c"]
    if len(a) == 4 and a.isdigit():
        return dict.fromkeys(DATE_ORDERS, (a, b, c))
    if a.isalpha():
        return dict.fromkeys(DATE_ORDERS, (c, a, b))
    if b.isalpha() and (len(c) == 4 or given != "ymd"):
        return dict.fromkeys(DATE_ORDERS, (c, b, a))
    orders = {"dmy": (c, b, a)}
    if match["gap"] != "." and b.isdigit():
        orders["mdy"] = c, a, b
    if len(c) <= 2:
        orders["ymd"] = a, b, c
    return orders


def _year(digits: str) -> int:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 69 else 1900)
    if len(digits) != 4:
        raise ValueError
    return int(digits)


def _at_time_of_day(
    year: str, month: str, day: str, match: re.Match[str], zone: tzinfo
) -> datetime:
    named = [number for number, name in enumerate(_MONTHS, 1) if name.startswith(month)]
    hour, second = int(match["hour"] or 0), float((match["second"] or "0").replace(",", "."))
    if match["half"]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + (12 if match["half"] == "pm" else 0)
    offset = (match["zone"] or "").replace(":", "")
    if offset:
        shift = (
            timedelta()
            if offset.isalpha()
            else timedelta(hours=int(offset[1:3]), minutes=int(offset[3:] or 0))
        )
        zone = timezone(-shift if offset[0] == "-" else shift)
    clock = (hour, int(match["minute"] or 0), int(second), min(round(second % 1 * 1e6), 999_999))
    return datetime(_year(year), named[0] if named else int(month), int(day), *clock, tzinfo=zone)
