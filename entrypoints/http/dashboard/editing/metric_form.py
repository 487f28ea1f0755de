"""A metric's definition as a form, and back."""

from collections.abc import Callable, Sequence
from typing import Any

from domain.measurement.metric import BASELINE_DAYS, CAPPED_KINDS, USUAL_CAP, Metric
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.dashboard.editing.form import Form

SECTIONS = Metric.__struct_fields__
BLANK = Metric(name="", kind="rate")
BLANK_ROWS = {"where": {"key": "", "values": ""}, "covariates": {"metric": ""}}

_OF_ALL = {"name", "kind", "better", "covariates"}
_OF_EVENTS = {*_OF_ALL, "event", "where", "window_days", "baseline_days", "senders"}
_OF_KIND = {"ratio": {*_OF_ALL, "of", "per"}, "rate": _OF_EVENTS}


def form_of(metric: Metric, revision: int = 0) -> Form:
    """What its kind has no use for is filled in as it would be for a kind that has."""
    cap = metric.cap if metric.kind in CAPPED_KINDS else USUAL_CAP
    baseline_days = BASELINE_DAYS if metric.baseline_days is None else metric.baseline_days
    shown = {name: getattr(metric, name) or "" for name in ("name", "kind", "event", "of", "per")}
    shown |= {
        "better": metric.better,
        "senders": metric.senders,
        "window_days": typed.show_number(metric.window_days),
        "baseline_days": typed.show_number(baseline_days),
        "cap.percentile": typed.show_percent(cap.percentile) if cap and cap.percentile else "",
        "cap.value": typed.show_number(cap.value if cap else None),
    }
    form = Form(SECTIONS, shown)
    for key, values in metric.where.items():
        form.add_row("where", key=key, values=typed.show_scalars(values))
    for name in metric.covariates:
        form.add_row("covariates", metric=name)
    form.focus = ""
    return form.begin(revision)


def drop_empty_rows(form: Form) -> None:
    form.keep_rows("where", lambda row: form[f"{row}.key"] or form[f"{row}.values"])
    form.keep_rows("covariates", lambda row: form[f"{row}.metric"])


def fields_of(form: Form, sections: Sequence[str], stored: Metric) -> dict[str, Any]:
    """With another kind all are sent, and those that it has no use for are reset."""
    used = _OF_KIND.get(form["kind"], {*_OF_EVENTS, "cap"})
    readers: dict[str, Callable[[], Any]] = {
        "where": lambda: _where(form, stored),
        "window_days": lambda: form.read("window_days", typed.number),
        "baseline_days": lambda: form.read("baseline_days", typed.number),
        "cap": lambda: _cap(form),
        "covariates": lambda: [form[f"{row}.metric"] for row in form.rows("covariates")],
    }

    def read(name: str) -> Any:
        if name in readers:
            return readers[name]()
        return form[name] if form[name] == getattr(stored, name) else form[name].strip() or None

    sent = form.shown() if "kind" in sections else sections
    return {name: read(name) if name in used else None for name in sent}


def _where(form: Form, stored: Metric) -> dict[str, Any]:
    where = {}
    for row in form.rows("where"):
        key = (
            form[f"{row}.key"] if form[f"{row}.key"] in stored.where else form[f"{row}.key"].strip()
        )
        values = form.read(f"{row}.values", typed.scalars)
        if not key or key in where:
            form.faults[f"{row}.key"] = "is in the list twice" if key else "required"
        elif not values:
            form.faults.setdefault(f"{row}.values", "required")
        else:
            is_list = len(values) > 1 or isinstance(stored.where.get(key), list)
            where[key] = values if is_list else values[0]
    return where


def _cap(form: Form) -> dict[str, Any] | None:
    percentile, value = (
        form.read("cap.percentile", typed.share),
        form.read("cap.value", typed.number),
    )
    if percentile is not None and value is not None:
        form.faults["cap.value"] = "give this or the percentile, and leave the other empty"
    elif percentile is not None and percentile < 0.5:
        form.faults["cap.percentile"] = "must be from 50 to 100"
    elif percentile is not None or value is not None:
        return {"percentile": percentile, "value": value}
    return None
