"""Results in plain words, for the dashboard and the command line alike."""

from domain.analysis.comparison import Comparison
from domain.analysis.estimate import Interval
from domain.analysis.findings import Decision, Findings, MetricFinding, VariantFinding
from domain.analysis.results import Diagnostics
from domain.analysis.sample_ratio import SampleRatio

_LOOK = "Look for a variant that loses exposures, or reports units that the others do not."


def mismatch_in_words(split: SampleRatio) -> str:
    if split.proven:
        return f"The units did not split as planned, so these results cannot be trusted. {_LOOK}"
    return (
        "The units may not have split as planned, so no verdict is given for now. It is not "
        f"proven, and can still be chance. {_LOOK}"
    )


def verdict_in_words(comparison: Comparison, control: str) -> str:
    return {
        "higher": f"Higher than {control}",
        "lower": f"Lower than {control}",
        "inconclusive": "No clear difference yet",
        "too_early": "Too early to tell",
        "invalid": "Invalid: the split is off",
    }[comparison.verdict]


def decision_in_words(decision: Decision) -> str:
    advice = {
        "ship": "Ship {}",
        "stop": "Stop {}",
        "continue": "Keep testing {}",
        "inconclusive": "No clear answer for {}",
        "invalid": "No answer for {}",
    }
    return f"{advice[decision.decision].format(decision.variant)}: {decision.why}."


def analysis_in_words(analysis: Findings) -> list[str]:
    kind = "The final analysis" if analysis.final else "The analysis"
    lines = [f"{kind} counts what happened until {analysis.as_of:%Y-%m-%d %H:%M} UTC."]
    if analysis.changed_after_start:
        lines.append("The analysis or a metric was changed after the start, which can bias it.")
    return lines


def metric_in_words(metric: MetricFinding) -> str:
    details = [metric.role, f"{metric.better} is better"]
    if metric.units_capped:
        details.append(f"{metric.units_capped:,} units capped")
    if metric.units_waiting:
        details.append(f"{metric.units_waiting:,} units too new to count")
    return f"{metric.name} ({', '.join(details)})"


def rows_of(metric: MetricFinding) -> list[tuple[str, VariantFinding]]:
    """The variants, and then the treatments in each segment."""
    rows = [(variant.name, variant) for variant in metric.variants]
    for segment in metric.segments:
        where = f"{segment.attribute} {segment.value}{' (differs)' if segment.differs else ''}"
        rows += [(f"{variant.name}, {where}", variant) for variant in segment.variants[1:]]
    return rows


def cells_of(variant: VariantFinding) -> tuple[str, str, str]:
    """The lift, its interval, and the verdict."""
    if not (effect := variant.comparison):
        return "", "", ""
    words = {
        "better": "Better",
        "worse": "Worse",
        "inconclusive": "No clear difference",
        "too_early": "Too early to tell",
        "invalid": "Not to be trusted",
    }[effect.verdict] + (", within its margin" if effect.within_margin else "")
    return percent(effect.lift, signed=True), span(effect.lift_interval, relative=True), words


def diagnostics_in_words(found: Diagnostics) -> list[str]:
    counts = {
        "Units seen in several variants (counted in the first)": found.units_in_several_variants,
        "Conversions with no exposure (not counted)": found.conversions_without_exposure,
        "Conversions dated before their exposure (not counted)": found.conversions_before_exposure,
        "Events dated after the end (not counted)": found.events_after_end,
        "Units first exposed before the start (not counted)": found.exposures_before_start,
        "Units in a variant that never had a share (not counted)": found.units_in_closed_variants,
        "Units that are excluded, or were ever overridden (not counted)": found.units_excluded,
        "Conversions dropped, since another unit or metric had their key": found.key_conflicts,
    }
    lines = [f"{what}: {count:,}" for what, count in counts.items() if count]
    if found.exposures_before_start is None:
        lines.append("The store's adapter does not leave out units exposed before the start.")
    if seconds := found.paused_seconds:
        lines.append(f"It was paused for {_duration(seconds)}. Events from that time still count.")
    if found.allocation_changed:
        lines.append("Allocations changed, so variants are compared within each period.")
    return lines


def _duration(seconds: int) -> str:
    for unit, size in (("days", 86_400), ("hours", 3600), ("minutes", 60)):
        if seconds >= 2 * size:
            return f"{round(seconds / size):,} {unit}"
    return "1 second" if seconds == 1 else f"{seconds} seconds"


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
