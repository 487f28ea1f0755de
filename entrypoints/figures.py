"""A metric's figures with their unit, for the dashboard and the command line alike."""

import unicodedata
from decimal import Decimal

from domain.analysis.wording import number


def with_unit(value: float | None, unit: str | None) -> str:
    """Write a figure such as $12.50 or 840 ms. A unit that ends in a currency sign goes first."""
    if value is None or not unit:
        return number(value)
    sign, size = "-" if value < 0 else "", abs(value)
    if unicodedata.category(unit[-1]) == "Sc":
        return f"{sign}{unit}{_money(size)}"
    digits = f"{size:,.0f}" if size >= 100 else _significant(size)
    return f"{sign}{digits}{'' if unit == '%' else ' '}{unit}"


def quantile_name(quantile: float) -> str:
    """Such as p95."""
    return f"p{quantile * 100:g}"


def heading_of(quantile: float | None) -> str:
    """Name what a variant's `mean` holds."""
    return quantile_name(quantile) if quantile else "Mean"


def _money(size: float) -> str:
    """Write cents, and more digits for a small amount, such as the cost of one request."""
    digits = _significant(size)
    return digits if size < 1 and len(digits) > len("0.00") else f"{size:,.2f}"


def _significant(size: float) -> str:
    """Write four significant digits, with no exponent."""
    return f"{Decimal(f'{size:.4g}'):f}"
