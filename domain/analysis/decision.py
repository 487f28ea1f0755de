"""What to do with a variant, and why. Secondary metrics and segments never decide.

A decision's `why` is stored at completion and compared with later ones. Rewording it would make
every completed experiment report that its results have changed.
"""

from collections.abc import Sequence

from domain.analysis.findings import Decision, Effect, FailedCheck, MetricFinding
from domain.analysis.guardrails import reaches_margin
from domain.analysis.wording import listed, number

UNDER_A_WEEK = "under_a_week"
EVENTS_EXPIRED = "events_expired"
EVENTS_BEFORE_EXPOSURES = "events_before_exposures"
PROPERTY_NEVER_SEEN = "property_never_seen"
INVALID_SPLIT = "the units are proven not to have split as planned"


def decide(
    metrics: Sequence[MetricFinding],
    checks: Sequence[FailedCheck],
    index: int,
    *,
    is_over: bool,
    is_split_invalid: bool,
) -> Decision:
    """Decide on the variant at `index`, by the first of these that applies.

    It is `invalid` if the data cannot be trusted, and `stop` if it does harm. It is `ship` if the
    primary metric is better, every guardrail is within its margin, and no check blocks. Otherwise
    it is `inconclusive` if the experiment is over, and else `continue`.
    The first of the `metrics` is the primary.
    """
    primary, guardrails = metrics[0], [m for m in metrics if m.role == "guardrail"]
    name = primary.variants[index].name
    ruled_out = invalid_or_stop(metrics, index, is_split_invalid=is_split_invalid)
    if ruled_out:
        return ruled_out

    is_better = effect_of(primary, index).verdict == "better"
    why = _primary_in_words(primary, index, is_over, checks)
    blocking = blocking_checks(checks, name)
    if earns_ship(metrics, index) and not blocking:
        if guardrails:
            margins = "is within its margin" if len(guardrails) == 1 else "are within their margins"
            why += f", and {listed([m.name for m in guardrails])} {margins}"
        if any((check.name, check.variant) == (UNDER_A_WEEK, name) for check in checks):
            why += f", but this rests on under a week of data ({UNDER_A_WEEK})"
        return Decision(name, "ship", why)

    still_open = [m for m in guardrails if not effect_of(m, index).within_margin]
    obstacles = [_guardrail_in_words(m, index, is_over, checks) for m in still_open]
    if is_better and blocking:
        which = "the check {} holds" if len(blocking) == 1 else "the checks {} hold"
        obstacles.append(f"{which.format(listed(blocking))} it back")
    if obstacles:
        why += f", {'but' if is_better else 'and'} {listed(obstacles)}"
    return Decision(name, "inconclusive" if is_over else "continue", why)


def invalid_or_stop(
    metrics: Sequence[MetricFinding], index: int, *, is_split_invalid: bool
) -> Decision | None:
    """Decide against the variant if the data cannot be trusted, or if it does harm."""
    name, deciding = metrics[0].variants[index].name, [m for m in metrics if m.role != "secondary"]
    if is_split_invalid:
        return Decision(name, "invalid", INVALID_SPLIT)
    if lost := [m.name for m in deciding if effect_of(m, index).verdict == "invalid"]:
        why = f"events that count in {listed(lost)} have been deleted ({EVENTS_EXPIRED})"
        return Decision(name, "invalid", why)
    if harmed := [m for m in deciding if _is_harmed(m, index)]:
        return Decision(name, "stop", listed([change_in_words(m, index) for m in harmed]))
    return None


def earns_ship(metrics: Sequence[MetricFinding], index: int) -> bool:
    """Whether the figures say ship. A check may still hold the variant back."""
    guardrails = [m for m in metrics if m.role == "guardrail"]
    return effect_of(metrics[0], index).verdict == "better" and all(
        effect_of(m, index).within_margin and effect_of(m, index).verdict != "invalid"
        for m in guardrails
    )


def blocking_checks(checks: Sequence[FailedCheck], variant: str) -> list[str]:
    """The name of each check that keeps this variant from shipping."""
    return list({c.name: None for c in checks if c.blocks and c.variant in (None, variant)})


def effect_of(metric: MetricFinding, index: int) -> Effect:
    return metric.variants[index].comparison or Effect()


def change_in_words(metric: MetricFinding, index: int) -> str:
    effect = effect_of(metric, index)
    difference = effect.difference or 0
    way = "better" if (difference > 0) == (metric.better == "higher") else "worse"
    if effect.lift is None or effect.control_near_zero:
        return f"{metric.name} is {way} by {number(abs(difference))}"
    return f"{metric.name} is {abs(effect.lift):,.1%} {way}"


def _is_harmed(metric: MetricFinding, index: int) -> bool:
    """A guardrail tolerates harm up to its margin, and the primary none."""
    effect = effect_of(metric, index)
    return effect.verdict == "worse" and reaches_margin(
        effect.difference or 0, effect.lift, metric.better, metric.margin or 0
    )


def _primary_in_words(
    metric: MetricFinding, index: int, is_over: bool, checks: Sequence[FailedCheck]
) -> str:
    match effect_of(metric, index).verdict:
        case "better":
            return change_in_words(metric, index)
        case "too_early":
            return (
                lack_of_events(metric, index, checks)
                or f"{metric.name} has too little data to tell"
            )
        case _:
            return f"{metric.name} shows no clear difference{'' if is_over else ' yet'}"


def _guardrail_in_words(
    metric: MetricFinding, index: int, is_over: bool, checks: Sequence[FailedCheck]
) -> str:
    unknown = "was not shown" if is_over else "is not yet known"
    return (
        lack_of_events(metric, index, checks) or f"{metric.name} {unknown} to be within its margin"
    )


def lack_of_events(metric: MetricFinding, index: int, checks: Sequence[FailedCheck]) -> str | None:
    arms = metric.variants[0], metric.variants[index]
    if not any(arm.units for arm in arms):
        which = "that has been in for long enough to count" if metric.units_waiting else "yet"
        return f"{metric.name} has no unit {which}"
    if not any(arm.converted_units for arm in arms):
        if any((c.name, c.metric) == (EVENTS_BEFORE_EXPOSURES, metric.name) for c in checks):
            return f"the events of {metric.name} are all before the exposures"
        if any((c.name, c.metric) == (PROPERTY_NEVER_SEEN, metric.name) for c in checks):
            return f"the property that {metric.name} reads has never had a value"
        return f"the event of {metric.name} was never seen"
    if empty := [arm.name for arm in arms if arm.units and arm.mean is None]:
        lack = "no values" if metric.quantile else "nothing to divide by"
        return f"{metric.name} has {lack} in {listed(empty)}"
    return None
