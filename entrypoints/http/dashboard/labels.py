"""Fields, conditions and metrics in the words of someone who is no statistician."""

import re
from typing import Any

from domain.measurement.metric import Metric
from entrypoints.http.dashboard.editing import typed

OPERATORS = {
    "in": "is one of", "not_in": "is none of", "eq": "is", "ne": "is not",
    "lt": "is less than", "lte": "is at most", "gt": "is more than", "gte": "is at least",
    "starts_with": "starts with", "exists": "is present", "missing": "is missing",
    "version_eq": "is version", "version_gte": "is this version or newer",
    "version_gt": "is newer than version", "version_lte": "is this version or older",
    "version_lt": "is older than version", "before": "is a date before", "after": "is a date after",
}  # fmt: skip
KINDS = {
    "rate": "The share of people who did it",
    "count": "How often each person did it",
    "sum": "The total value for each person",
    "ratio": "One metric divided by another",
}
STATES = {
    "pending": "Starting",
    "queued": "Loading",
    "ready": "Loaded",
    "failed": "Failed",
    "revoked": "Revoked",
}

_LABELS = {
    "unit_type": "What is split",
    "config_format": "Kind of settings",
    "anonymous": "Visitors who have not logged in",
    "traffic": "Traffic",
    "start_at": "Start",
    "end_at": "End",
    "excluded": "Left out of results",
    "overrides": "Variants given by hand",
    "targeting": "Conditions",
    "layer.name": "Layer name",
    "layer.range": "Part of the layer",
    "analysis": "Metrics and plan",
    "analysis.primary": "Primary metric",
    "analysis.min_days": "Minimum duration in days",
    "analysis.follow_up_days": "Follow-up in days",
    "analysis.one_look": "Judged once",
    "analysis.plan.units": "Planned size",
    "analysis.plan.decide_at": "Decision date",
    "planner.lift": "Smallest change",
    "planner.today": "Today's figure",
    "planner.rate": "Rate today",
    "planner.mean": "Average today",
    "planner.like": "Earlier experiment",
    "planner.units_per_day": "Newcomers a day",
    "guardrail.rate": "The guardrail's rate",
    "guardrail.margin": "The guardrail's margin",
    "kind": "What it measures",
    "where": "Filters",
    "better": "Better when",
    "window_days": "Days that count",
    "baseline_days": "Days of past behaviour",
    "cap": "Cap",
    "cap.value": "Cap",
    "covariates": "Other past behaviour",
    "senders": "Events from",
    "of": "Divide",
    "per": "By",
}
_ROWS = {
    "variants": "Variant",
    "targeting": "Condition",
    "analysis.guardrails": "Guardrail",
    "analysis.secondary": "Other metric",
    "where": "Filter",
    "covariates": "Other past behaviour",
}
_PARTS = {
    "allocation": "share",
    "config": "settings",
    "enroll": "loads purchase history",
    "overrides": "given by hand",
    "op": "test",
    "key": "property",
}
_PLAINER = {
    "once out of draft": "after the launch",
    "a variant that enrolls": "a variant that loads purchase history",
    "than start_at": "than the start",
    "needs unit_type user": "works only where users are split",
    "for free-form JSON set config_format: plain": 'or choose "Any JSON" as the kind of settings',
    "give every variant enroll: true": 'tick "Load purchase history" on every variant',
    "only enrolled users have": "only users whose purchase history is loaded have",
    ": per: must have the same window_days as": ", whose two parts need the same days that count. "
    "Point it at other metrics first, or make this a new metric. See",
    "the same window_days": "the same days that count",
    "the rate over 1": "the rate over 100%",
    "a number from 1e-09 to 1e+15": "above 0",
}


def label(path: str) -> str:
    row = re.fullmatch(r"([\w.]+)\[([0-9]{1,4})]\.?(.*)", path)
    if row and row[1] in _ROWS:
        return f"{_ROWS[row[1]]} {int(row[2]) + 1} {_PARTS.get(row[3], row[3])}".strip()
    if path.startswith("variants."):
        return f"The variants' {_PARTS.get(path[9:], path[9:])}"
    return _LABELS.get(path) or path.rpartition(".")[2].replace("_", " ").capitalize()


def fault(error: str) -> str:
    for ours, plainer in _PLAINER.items():
        error = error.replace(ours, plainer)
    return error


def condition(attribute: str, op: str, value: Any) -> str:
    if op == "exists":
        return f"{attribute} {OPERATORS['exists' if value else 'missing']}"
    values = value if isinstance(value, list) else [value]
    shown = ", ".join(v if isinstance(v, str) else typed.show_scalar(v) for v in values[:20])
    more = f" and {len(values) - 20:,} more" if len(values) > 20 else ""
    if op in ("version_gte", "version_lte"):
        return f"{attribute} is version {shown} or {'newer' if op == 'version_gte' else 'older'}"
    return f"{attribute} {OPERATORS.get(op, op)} {shown or '(no value shown)'}{more}"


def metric(found: Metric) -> str:
    if found.kind == "ratio":
        return f"{found.of} divided by {found.per}"
    what = {
        "rate": f"The share of people with a {found.event} event",
        "count": f"{found.event} events for each person",
        "sum": f"The total value of {found.event} events for each person",
    }[found.kind]
    filters = " and ".join(condition(key, "eq", value) for key, value in found.where.items())
    window = f", in their first {found.window_days:g} days" if found.window_days else ""
    return f"{what}{f' where {filters}' if filters else ''}{window}"
