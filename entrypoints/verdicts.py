"""Results in plain words, for the dashboard and the command line alike."""

from domain.analysis.comparison import Comparison, Interval
from domain.analysis.results import Diagnostics

MISMATCH = (
    "The units did not split as planned, so these results cannot be trusted. "
    "Look for a variant that loses exposures, or reports units that the others do not."
)


def verdict_in_words(comparison: Comparison, control: str) -> str:
    return {
        "higher": f"Higher than {control}",
        "lower": f"Lower than {control}",
        "inconclusive": "No clear difference yet",
        "too_early": "Too early to tell",
        "invalid": "Invalid: the split is off",
    }[comparison.verdict]


def diagnostics_in_words(found: Diagnostics) -> list[str]:
    counts = {
        "Units seen in several variants (counted in the first)": found.units_in_several_variants,
        "Conversions with no exposure (not counted)": found.conversions_without_exposure,
        "Conversions dated before their exposure (not counted)": found.conversions_before_exposure,
        "Events dated after the end (not counted)": found.events_after_end,
    }
    lines = [f"{what}: {count:,}" for what, count in counts.items() if count]
    if found.allocation_changed:
        lines.append("Allocations changed, so variants are compared within each period.")
    return lines


def percent(value: float | None, *, signed: bool = False) -> str:
    return "–" if value is None else format(value, "+,.1%" if signed else ".2%")


def number(value: float | None, *, signed: bool = False) -> str:
    if value is None:
        return "–"
    return format(value, ("+" if signed else "") + (",.2f" if abs(value) >= 100 else ".4g"))


def p_value(value: float | None, *, stated: bool = False) -> str:
    """`stated` is for a sentence, where it follows "p"."""
    if value is None:
        return "cannot be computed" if stated else "–"
    return "< 0.0001" if value < 0.0001 else f"{'= ' if stated else ''}{value:.4f}"


def span(interval: Interval | None, *, relative: bool = False) -> str:
    show = percent if relative else number
    return " to ".join(show(end, signed=True) for end in interval) if interval else "–"
