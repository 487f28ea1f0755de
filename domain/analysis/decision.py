"""What to do with a variant, and why. Secondary metrics and segments never decide."""

from collections.abc import Sequence

from domain.analysis.findings import Decision, Effect, MetricFinding


def decide(metrics: Sequence[MetricFinding], place: int, is_over: bool) -> Decision:
    """`metrics` begin with the primary, and `place` is the variant's."""
    primary, guardrails = metrics[0], [m for m in metrics if m.role == "guardrail"]
    name, verdict = primary.variants[place].name, effect_of(primary, place).verdict
    if verdict == "invalid":
        return Decision(name, "invalid", "the units are proven not to have split as planned")
    if worse := [m for m in (primary, *guardrails) if effect_of(m, place).verdict == "worse"]:
        return Decision(name, "stop", _listed([change_in_words(m, place) for m in worse]))

    still_open = [m for m in guardrails if not effect_of(m, place).within_margin]
    reasons = [_primary_in_words(primary, place, is_over)]
    if verdict == "better" and not still_open:
        if guardrails:
            margins = "is within its margin" if len(guardrails) == 1 else "are within their margins"
            reasons.append(f"{_listed([m.name for m in guardrails])} {margins}")
        return Decision(name, "ship", ", and ".join(reasons))
    if still_open:
        reasons.append(_listed([_guardrail_in_words(m, place, is_over) for m in still_open]))
    why = (", but " if verdict == "better" else ", and ").join(reasons)
    return Decision(name, "inconclusive" if is_over else "continue", why)


def effect_of(metric: MetricFinding, place: int) -> Effect:
    return metric.variants[place].comparison or Effect()


def change_in_words(metric: MetricFinding, place: int) -> str:
    effect = effect_of(metric, place)
    is_higher = (effect.difference or 0) > 0
    size = "" if effect.lift is None else f"{abs(effect.lift):,.1%} "
    way = "better" if is_higher == (metric.better == "higher") else "worse"
    return f"{metric.name} is {size}{way}"


def _primary_in_words(metric: MetricFinding, place: int, is_over: bool) -> str:
    match effect_of(metric, place).verdict:
        case "better":
            return change_in_words(metric, place)
        case "too_early":
            return _lack_of_events(metric, place) or f"{metric.name} has too little data to tell"
        case _:
            return f"{metric.name} shows no clear difference{'' if is_over else ' yet'}"


def _guardrail_in_words(metric: MetricFinding, place: int, is_over: bool) -> str:
    unknown = "was not shown" if is_over else "is not yet known"
    return _lack_of_events(metric, place) or f"{metric.name} {unknown} to be within its margin"


def _lack_of_events(metric: MetricFinding, place: int) -> str | None:
    arms = metric.variants[0], metric.variants[place]
    if not any(arm.units for arm in arms):
        which = "that has been in for long enough to count" if metric.units_waiting else "yet"
        return f"{metric.name} has no unit {which}"
    if not any(arm.converted_units for arm in arms):
        return f"the event of {metric.name} was never seen"
    if empty := [arm.name for arm in arms if arm.units and arm.mean is None]:
        return f"{metric.name} has nothing to divide by in {_listed(empty)}"
    return None


def _listed(items: list[str]) -> str:
    return " and ".join(filter(None, (", ".join(items[:-1]), items[-1])))
