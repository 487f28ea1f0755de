"""The ways in which a cell may name its currency."""

import re
from functools import lru_cache

_CODES = (
    "aed ars aud bdt bgn brl cad chf clp cny cop czk dkk egp eur gbp hkd huf idr ils inr isk jpy "
    "kes krw kzt mad mxn myr ngn nok nzd pen php pkr pln qar rmb ron rub sar sek sgd thb try twd "
    "uah usd vnd zar"
)
_WORDS = "kr zł kč lei rs"
_CURRENCY = re.compile(
    r"(?:(?<![a-z])(?:r|us|a|au|c|ca|nz|hk|s|mx))\$|[$¢-¥֏؋৳฿៛₠-⃀﷼＄￠￡￥￦]"
    rf"|(?<![a-z])(?:{'|'.join(_CODES.split())}|(?:{'|'.join(_WORDS.split())})(?:\.(?= |$))?)"
    r"(?![a-z])",
    re.IGNORECASE,
)
_SAME = {"USD": "$", "US$": "$", "EUR": "€", "GBP": "£"}


@lru_cache(4096)
def currency_of(cell: str) -> str:
    """Give the cell's currency in one spelling, or "" if it names none."""
    found = _CURRENCY.search(cell)
    name = found[0].upper().rstrip(".") if found else ""
    return _SAME.get(name, name)


def without_currency(text: str) -> str:
    """Take off one currency that stands before or after the amount."""
    found = _CURRENCY.search(text)
    if not found:
        return text
    before, after = text[: found.start()].strip(), text[found.end() :].strip()
    return before + after if before in ("", "-", "+") or not after else text
