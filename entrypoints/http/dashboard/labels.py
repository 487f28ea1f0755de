"""Fields, conditions and metrics as the dashboard names them."""

import re
from collections.abc import Iterable
from typing import Any

from domain.analysis import wording
from domain.assignment.explanation import Checked
from domain.experiments.conditions import SUBSTRINGS, Condition, choices_of
from domain.measurement.metric import Metric
from entrypoints import figures
from entrypoints.http.dashboard.editing import typed

OPERATORS = {
    "in": "is one of", "not_in": "is none of", "eq": "is", "ne": "is not",
    "lt": "is less than", "lte": "is at most", "gt": "is more than", "gte": "is at least",
    "starts_with": "starts with", "ends_with": "ends with", "contains": "contains",
    "exists": "is present", "missing": "is missing",
    "version_eq": "is version", "version_gte": "is this version or newer",
    "version_gt": "is newer than version", "version_lte": "is this version or older",
    "version_lt": "is older than version", "before": "is a date before", "after": "is a date after",
}  # fmt: skip
KINDS = {
    "rate": "Conversion rate",
    "count": "Count",
    "sum": "Sum",
    "ratio": "Ratio",
    "quantile": "Quantile",
}
STATES = {
    "pending": "Pending",
    "queued": "Queued",
    "ready": "Ready",
    "failed": "Failed",
    "revoked": "Revoked",
}

_LABELS = {
    "unit_type": "Randomization unit",
    "config_format": "Config format",
    "anonymous": "Include anonymous visitors",
    "traffic": "Traffic",
    "start_at": "Start",
    "end_at": "End",
    "excluded": "Excluded units",
    "overrides": "Overrides",
    "targeting": "Targeting",
    "layer.name": "Layer name",
    "layer.range": "Layer range",
    "rollout": "Roll-out",
    "rollout.steps": "Traffic at each step",
    "rollout.hold_hours": "Hold each step for (hours)",
    "rollout.finish": "Ship automatically after the last step",
    "analysis": "Metrics and analysis",
    "analysis.primary": "Primary metric",
    "analysis.guardrails": "Guardrail metrics",
    "analysis.secondary": "Secondary metrics",
    "analysis.min_days": "Minimum duration (days)",
    "analysis.follow_up_days": "Follow-up (days)",
    "analysis.one_look": "Fixed-horizon analysis",
    "analysis.plan.units": "Planned sample size",
    "analysis.plan.decide_at": "Decision date",
    "planner.lift": "Minimum detectable effect",
    "planner.today": "Current value of the primary metric",
    "planner.rate": "Current rate",
    "planner.mean": "Current mean",
    "planner.like": "Earlier experiment",
    "planner.units_per_day": "New users per day",
    "guardrail.rate": "Guardrail rate",
    "guardrail.margin": "Margin",
    "context": "Targeting attributes",
    "enabled": "Turned on",
    "kind": "Metric type",
    "where": "Filters",
    "better": "Direction",
    "window_days": "Conversion window (days)",
    "after_days": "Count from day",
    "value_property": "Numeric property",
    "currency": "Currencies",
    "unit": "Shown in",
    "baseline_days": "CUPED baseline (days)",
    "cap": "Cap",
    "cap.percentile": "Cap at a percentile",
    "cap.value": "Cap at a fixed value",
    "covariates": "CUPED covariates",
    "senders": "Event source",
    "of": "Numerator",
    "per": "Denominator",
}
_ROWS = {
    "variants": "Variant",
    "targeting": "Targeting condition",
    "analysis.guardrails": "Guardrail",
    "analysis.secondary": "Secondary metric",
    "where": "Filter",
    "rules": "Rule",
    "covariates": "CUPED covariate",
    "currency": "Currency",
}
_PARTS = {
    "enroll": "loads purchase history",
    "op": "operator",
    "ignore_case": "ignore case",
    "key": "property",
}
_PLAINER = {
    "once out of draft": "after the launch",
    "a variant that enrolls": "a variant that loads purchase history",
    "the operators eq, ne, in, not_in, starts_with, ends_with, contains": "an operator that "
    "compares text",
    "than start_at": "than the start",
    "needs unit_type user": "works only if the randomization unit is user",
    "for free-form JSON set config_format: plain": 'or choose the config format "Plain (any JSON)"',
    "give every variant enroll: true": 'tick "Load purchase history" on every variant',
    "only enrolled users have": "only users whose purchase history is loaded have",
    ": per: must have the same window_days as": ", whose two parts need the same conversion "
    "window. Point it at other metrics first, or make this a new metric. See",
    "the same window_days": "the same conversion window",
    "less than window_days": "less than the conversion window",
    "a number from 1e-09 to 1e+09": "above 0, and at most a billion",
    "the rate over 1": "the rate over 100%",
    "a number from 1e-09 to 1e+15": "above 0",
}


def label(path: str) -> str:
    row = re.fullmatch(r"([\w.]+)\[([0-9]{1,4})]\.?(.*)", path)
    if row and row[1] == "rules" and row[3].startswith("targeting"):
        return f"Rule {int(row[2]) + 1}, {label(row[3]).lower()}"
    if row and row[1] in _ROWS:
        return f"{_ROWS[row[1]]} {int(row[2]) + 1} {_PARTS.get(row[3], row[3])}".strip()
    if path.startswith("variants."):
        return f"The variants' {_PARTS.get(path[9:], path[9:])}"
    return _LABELS.get(path) or path.rpartition(".")[2].replace("_", " ").capitalize()


def fault(error: str) -> str:
    for ours, plainer in _PLAINER.items():
        error = error.replace(ours, plainer)
    return error


def condition(attribute: str, op: str, value: Any, ignore_case: bool = False) -> str:
    if op == "exists":
        return f"{attribute} {OPERATORS['exists' if value else 'missing']}"
    values, between = choices_of(value), " or " if op in SUBSTRINGS else ", "
    shown = between.join(v if isinstance(v, str) else typed.show_scalar(v) for v in values[:20])
    more = f" and {len(values) - 20:,} more" if len(values) > 20 else ""
    if op in ("version_gte", "version_lte"):
        return f"{attribute} is version {shown} or {'newer' if op == 'version_gte' else 'older'}"
    case = " (ignoring case)" if ignore_case else ""
    return f"{attribute} {OPERATORS.get(op, op)} {shown or '(no value shown)'}{more}{case}"


def unmet_conditions(checks: Iterable[Checked], conditions: Iterable[Condition]) -> str:
    return "; ".join(
        condition(check.attribute, check.op, written.value, check.ignore_case)
        + (" (not given)" if check.seen is None else f" (it is {typed.show_scalars(check.seen)})")
        for check, written in zip(checks, conditions, strict=False)
        if not check.holds
    )


def titles(metrics: Iterable[Metric]) -> dict[str, str]:
    """By name, what a list calls each metric."""
    return {m.name: f"{m.title} ({m.name})" if m.title else m.name for m in metrics}


def metric(found: Metric) -> str:
    if found.kind == "ratio":
        return f"{found.of} divided by {found.per}"
    filters = " and ".join(condition(key, "eq", value) for key, value in found.where.items())
    clauses = [
        _what_is_measured(found) + (f" where {filters}" if filters else ""),
        found.subtract and f"minus that of {found.subtract} events",
        found.currency and f"converted from {wording.listed(list(found.currency))} at fixed rates",
        _when_events_count(found),
    ]
    return ", ".join(clause for clause in clauses if clause)


def _what_is_measured(found: Metric) -> str:
    event, value = found.event or "", found.value_property or "value"
    if found.quantile:
        return f"The {figures.quantile_name(found.quantile)} of {value} over all {event} events"
    having = f" with a number in {value}" if found.value_property else ""
    article = "an" if event.lower().startswith(("a", "e", "i", "o")) else "a"
    return {
        "rate": f"The share of users with {article} {event} event{having}",
        "count": f"The number of {event} events{having} per user",
        "sum": f"The total {value} of {event} events per user",
    }[found.kind]


def _when_events_count(found: Metric) -> str | None:
    if found.after_days and found.window_days:
        return f"from {found.after_days:g} to {wording.days(found.window_days)} after the exposure"
    if found.after_days:
        return f"from {wording.days(found.after_days)} after the exposure onwards"
    return f"in a {found.window_days:g}-day conversion window" if found.window_days else None
