"""Results in plain words, for the dashboard and the command line alike."""

from domain.analysis.checks.setup import CHANGED_AFTER_START
from domain.analysis.comparison import Comparison
from domain.analysis.decision import EVENTS_EXPIRED, INVALID_SPLIT, blocking_checks
from domain.analysis.estimate import Interval
from domain.analysis.findings import (
    Decision,
    Effect,
    FailedCheck,
    Findings,
    MetricFinding,
    Segment,
    VariantFinding,
)
from domain.analysis.planning import Planned
from domain.analysis.results import Diagnostics
from domain.analysis.rollout import RolloutProgress
from domain.analysis.sample_ratio import SampleRatio
from domain.analysis.wording import duration, many, when
from entrypoints.figures import with_unit

_LOOK = (
    "Check whether one variant fails to report its exposures, for example because it crashes or "
    "loads slowly."
)


def is_split_invalid(split: SampleRatio, analysis: Findings | None) -> bool:
    """At a last look, a mismatch need not be proven to void the results."""
    decisions = analysis.decisions if analysis else []
    return split.proven or any(decision.why == INVALID_SPLIT for decision in decisions)


def mismatch_in_words(split: SampleRatio, analysis: Findings | None) -> str:
    if is_split_invalid(split, analysis):
        return (
            "The variants' numbers of units differ from their allocations by far more than chance "
            "can explain. So the variants cannot be compared, and these results cannot be "
            f"trusted. {_LOOK} Fix the cause, and run a copy of the experiment."
        )
    return (
        "The variants' numbers of units may not match their allocations. The mismatch is not "
        f"proven and can still be chance, so look again tomorrow before you act. {_LOOK}"
    )


def verdict_in_words(comparison: Comparison, control: str) -> str:
    return {
        "higher": f"Higher than {control}",
        "lower": f"Lower than {control}",
        "inconclusive": "No clear difference yet",
        "too_early": "Too early to tell",
        "invalid": "Invalid: sample ratio mismatch",
    }[comparison.verdict]


def judgement_in_words(effect: Effect) -> str:
    return {
        "better": "Better",
        "worse": "Worse",
        "inconclusive": "No clear difference",
        "too_early": "Too early to tell",
        "invalid": "Not to be trusted",
    }[effect.verdict]


def decision_in_words(decision: Decision, *, is_rollout: bool = False) -> str:
    return f"{advice_in_words(decision, is_rollout=is_rollout)}: {decision.why}."


def advice_in_words(decision: Decision, *, is_rollout: bool = False) -> str:
    advice = {
        "ship": "Ship {}",
        "stop": "Stop {}",
        "continue": "Still rolling out" if is_rollout else "Keep testing {}",
        "inconclusive": "No clear answer for {}",
        "invalid": "No answer for {}",
    }
    return advice[decision.decision].format(decision.variant)


def rollout_in_words(progress: RolloutProgress, steps: int) -> str:
    place = f"step {progress.step} of {steps}, with {progress.traffic * 100:g}% of the traffic"
    if progress.waiting_for is None:
        return f"The roll-out ended at {place}."
    return f"The roll-out is at {place}. It is waiting for {progress.waiting_for}."


def days_left_in_words(decision: Decision) -> str | None:
    if decision.days_left is None:
        return None
    return f"Expect a decision on {decision.variant} in about {many(decision.days_left, 'day')}."


def at_completion_in_words(analysis: Findings) -> list[str]:
    """The decisions at completion that late events, or an edit, have changed since."""
    now = {(each.variant, each.decision, each.why) for each in analysis.decisions}
    return [
        f"When the experiment was completed, the decision was: {decision_in_words(then)} Late "
        "events, an erasure or an edit have changed the results since."
        for then in analysis.at_completion or ()
        if (then.variant, then.decision, then.why) not in now
    ]


def is_blocked(decision: Decision, analysis: Findings) -> bool:
    return bool(blocking_checks(analysis.checks, decision.variant))


def check_in_words(check: FailedCheck) -> str:
    return f"{'Blocks shipping' if check.blocks else 'Warning'} ({check.name}): {check.message}"


def analysis_in_words(analysis: Findings) -> list[str]:
    kind = "The final analysis" if analysis.final else "The analysis"
    lines = [f"{kind} counts what happened until {when(analysis.as_of)}."]
    if analysis.kept_at:
        lines.append(
            "The experiment's events have expired, so this is the analysis as it was on "
            f"{analysis.kept_at:%Y-%m-%d}. It includes no later change."
        )
    # A result that an earlier release stored has these two flags, and no checks.
    checked = {check.name for check in analysis.checks}
    if analysis.events_expired and EVENTS_EXPIRED not in checked:
        lines.append(
            "Retention has deleted some events that the analysis needs, so the figures may be too "
            "low. Raise SORTITION_EVENT_RETENTION_DAYS to keep events for longer."
        )
    if analysis.changed_after_start and CHANGED_AFTER_START not in checked:
        lines.append(
            "The analysis or a metric was changed after the start. If that was done after looking "
            "at the results, confirm them with a new experiment."
        )
    return lines


def metric_in_words(metric: MetricFinding) -> str:
    # A decision calls the metric by its name, so that is given beside a title too.
    details = [metric.name] if metric.title else []
    details += [metric.role, f"{metric.better} is better"]
    if metric.margin is not None:
        details.append(f"margin {metric.margin * 100:g}%")
    if metric.units_capped:
        details.append(f"{many(metric.units_capped, 'unit')} capped")
    if metric.units_waiting:
        details.append(f"{many(metric.units_waiting, 'unit')} still in the conversion window")
    return f"{metric.title or metric.name} ({', '.join(details)})"


def rows_of(metric: MetricFinding) -> list[tuple[str, VariantFinding]]:
    """The variants, and then the variants in each segment."""
    rows = [(variant.name, variant) for variant in metric.variants]
    for segment in metric.segments:
        where = f"{segment_in_words(segment)}{' (differs)' if segment.differs else ''}"
        rows += [(f"{variant.name}, {where}", variant) for variant in segment.variants]
    return rows


def segment_in_words(segment: Segment) -> str:
    return f"no {segment.attribute}" if segment.missing else f"{segment.attribute} {segment.value}"


def cells_of(variant: VariantFinding, unit: str | None = None) -> tuple[str, str, str]:
    """The change, its interval, and the verdict."""
    if not (effect := variant.comparison):
        return "", "", ""
    words = judgement_in_words(effect)
    if effect.within_margin is not None and effect.verdict != "invalid":
        words += f", {margin_in_words(effect)}"
    note = interval_note(effect)
    return *change_in_figures(effect, unit), f"{words}. {note}" if note else words


def interval_note(effect: Effect) -> str | None:
    """Explain a verdict that the interval beside it seems to contradict.

    The verdict tests the difference, also with the variants' variances pooled. The lift's interval
    is an approximation, which has the control's own uncertainty in it too.
    """
    shown = effect.interval if effect.control_near_zero else effect.lift_interval
    if not shown:
        return None
    includes_zero = shown[0] <= 0 <= shown[1]
    if includes_zero and effect.verdict in ("better", "worse"):
        return "The direction is clear, but the size as a percentage is not."
    if not includes_zero and effect.verdict == "inconclusive":
        return "The interval is approximate, and the stricter test behind the verdict is not clear."
    return None


def change_in_figures(effect: Effect, unit: str | None = None) -> tuple[str, str]:
    """The lift and its interval. Against a control near 0, the difference and its interval."""
    if not (effect.control_near_zero and effect.difference is not None and effect.interval):
        return percent(effect.lift, signed=True), span(effect.lift_interval)
    difference, low, high = (
        "+" * (each >= 0) + with_unit(each, unit) for each in (effect.difference, *effect.interval)
    )
    return difference, f"{low} to {high}"


def margin_in_words(effect: Effect) -> str:
    """Whether a guardrail is within its margin, with the figure that decides it."""
    verdict = "within its margin" if effect.within_margin else "not shown to be within its margin"
    if effect.harm_bound is None:
        return verdict
    if effect.harm_bound <= 0:
        return f"{verdict} (any harm is ruled out)"
    return f"{verdict} (it may be up to {effect.harm_bound:,.1%} worse)"


def guardrails_in_words(planned: Planned, things: str = "units") -> list[str]:
    """What each guardrail of a plan needs, beginning with the one that needs most."""
    lines = []
    for position, each in sorted(enumerate(planned.guardrails, 1), key=lambda pair: -pair[1].units):
        name = f"The guardrail {each.metric}" if each.metric else f"Guardrail {position}"
        days = f", over {each.days:,} days," if each.days else ""
        line = (
            f"{name} needs {each.units:,} {things}{days} to be shown within its margin of "
            f"{each.margin * 100:g}%."
        )
        if each.units > planned.units:
            reachable = each.reachable_margin
            could_show = "no margin" if reachable is None else f"only a margin of {reachable:.1%}"
            line += (
                f" The planned {planned.units:,} {things} could show {could_show}, so even a "
                f"winner is unlikely to ship. Plan for more {things}, or widen the margin."
            )
        lines.append(line)
    return lines


def diagnostics_in_words(found: Diagnostics, unit: str) -> list[str]:
    """Each says what happened, and what to do."""
    counted = (
        (found.units_in_several_variants, unit, "had exposures to more than one variant, and "
         "counted in the first. If that is more than a few, check that the app reports the variant "
         "it was given."),
        (found.conversions_without_exposure, "conversion", "came from a unit with no exposure, and "
         "did not count. If the unit was shown a variant, have the app send the exposure."),
        (found.conversions_before_exposure, "conversion", "happened before the unit's exposure, "
         "and did not count. If that is many, have the app send the exposure as soon as it shows "
         "the variant."),
        (found.events_after_end, "event", "happened after the experiment ended, and did not count. "
         "There is nothing to do."),
        (found.exposures_before_start, unit, "had an exposure before the experiment started, and "
         "did not count. If the experiment really began earlier, correct its start."),
        (found.units_in_closed_variants, unit, "had an exposure to a variant that never had an "
         "allocation, and did not count. Unless that was a test, check the variant's name in the "
         "app."),
        (found.units_excluded, unit, "did not count, because excluded units and units that ever "
         "had an override are not analysed. There is nothing to do."),
        (found.exposures_without_assignment, "exposure", "came with a public key for an id that "
         "was never assigned, and did not count. Unless they are made up, have the app ask for "
         "the variant first."),
        (found.key_conflicts, "conversion", "reused the idempotency key of another conversion, and "
         "did not count. Have the app give each conversion a key of its own."),
    )  # fmt: skip
    lines = [f"{many(count, thing)} {what}" for count, thing, what in counted if count]
    if found.exposures_before_start is None:
        lines.append(
            "The store's adapter cannot exclude units that were exposed before the experiment's "
            "start. Add any test accounts to the excluded units."
        )
    if seconds := found.paused_seconds:
        lines.append(
            f"The experiment was paused for {duration(seconds)}. Events from that time still "
            "count, so an effect looks smaller than it is. After a long pause, run a copy of the "
            "experiment."
        )
    if found.allocation_changed:
        lines.append(
            "The allocations changed while the experiment ran. Each period is compared "
            "separately, so the lift is unbiased. Rely on the lift, and not on the variants' "
            "means."
        )
    return lines


def percent(value: float | None, *, signed: bool = False) -> str:
    return "–" if value is None else format(value, "+,.1%" if signed else ".2%")


def p_value(value: float | None, *, stated: bool = False) -> str:
    """`stated` is for a sentence, where it follows "p"."""
    if value is None:
        return "cannot be computed" if stated else "–"
    return "< 0.0001" if value < 0.0001 else f"{'= ' if stated else ''}{value:.4f}"


def span(lifts: Interval | None) -> str:
    return " to ".join(percent(end, signed=True) for end in lifts) if lifts else "–"
