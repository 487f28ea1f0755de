"""A metric's definition as a form, and back."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from domain import identifiers
from domain.errors import Fault
from domain.measurement.metric import BASELINE_DAYS, CAPPED_KINDS, USUAL_CAP, Metric
from domain.measurement.tracked import currency_code
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.dashboard.editing.form import Form

SECTIONS = Metric.__struct_fields__
BLANK = Metric(name="", kind="rate")
BLANK_ROWS = {
    "where": {"key": "", "values": ""},
    "covariates": {"metric": ""},
    "currency": {"code": "", "factor": ""},
}
USUAL_QUANTILE = 0.95

_TEXTS = ("name", "title", "unit", "kind", "event", "value_property", "subtract", "of", "per")
_OF_ALL = {"name", "title", "unit", "kind", "better"}
_OF_EVENTS = {*_OF_ALL, "event", "where", "value_property", "window_days", "after_days", "senders"}
_OF_MEANS = {*_OF_EVENTS, "baseline_days", "covariates"}
_OF_KIND = {
    "rate": _OF_MEANS,
    "count": {*_OF_MEANS, "cap"},
    "sum": {*_OF_MEANS, "cap", "subtract", "currency"},
    "ratio": {*_OF_ALL, "of", "per", "covariates"},
    "quantile": {*_OF_EVENTS, "quantile"},
}


def form_of(metric: Metric, revision: int = 0) -> Form:
    """What its kind has no use for is filled in as it would be for a kind that has."""
    cap = metric.cap if metric.kind in CAPPED_KINDS else USUAL_CAP
    baseline_days = BASELINE_DAYS if metric.baseline_days is None else metric.baseline_days
    shown = {name: getattr(metric, name) or "" for name in _TEXTS}
    shown |= {
        "better": metric.better,
        "senders": metric.senders,
        "window_days": typed.show_number(metric.window_days),
        "after_days": typed.show_number(metric.after_days),
        "quantile": typed.show_percent(metric.quantile or USUAL_QUANTILE),
        "baseline_days": typed.show_number(baseline_days),
        "cap.percentile": typed.show_percent(cap.percentile) if cap and cap.percentile else "",
        "cap.value": typed.show_number(cap.value if cap else None),
    }
    form = Form(SECTIONS, shown)
    for key, values in metric.where.items():
        form.add_row("where", key=key, values=typed.show_scalars(values))
    for name in metric.covariates:
        form.add_row("covariates", metric=name)
    for code, factor in (metric.currency or {}).items():
        form.add_row("currency", code=code, factor=typed.show_number(factor))
    form.focus = ""
    return form.begin(revision)


def drop_empty_rows(form: Form) -> None:
    form.keep_rows("where", lambda row: form[f"{row}.key"] or form[f"{row}.values"])
    form.keep_rows("covariates", lambda row: form[f"{row}.metric"])
    form.keep_rows("currency", lambda row: form[f"{row}.code"] or form[f"{row}.factor"])


def fields_of(form: Form, sections: Sequence[str], stored: Metric) -> dict[str, Any]:
    """With another kind all are sent, and those that it has no use for are reset."""
    used = _OF_KIND.get(form["kind"], _OF_EVENTS)
    readers: dict[str, Callable[[], Any]] = {
        "where": lambda: _where(form, stored),
        "window_days": lambda: form.read("window_days", typed.number),
        "after_days": lambda: form.read("after_days", typed.number),
        "quantile": lambda: form.read("quantile", _quantile),
        "currency": lambda: _currency(form, stored),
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


def at_input(form: Form, fault: Fault) -> Fault:
    """The API names a currency's factor by its code, and the form by its row."""
    for row in form.rows("currency"):
        if fault.field == f"currency.{form[f'{row}.code'].strip()}":
            return Fault(f"{row}.factor", fault.error)
    return fault


def _quantile(text: str) -> Decimal:
    quantile = typed.percent(text.removeprefix("p"))
    # Whoever types 0.95 means p95, and must not get p0.95.
    if not Decimal("0.01") <= quantile <= Decimal("0.999"):
        raise ValueError("must be from 1 to 99.9, such as 95 for p95")
    return quantile


def _currency(form: Form, stored: Metric) -> dict[str, Decimal] | None:
    factors: dict[str, Decimal] = {}
    for row in form.rows("currency"):
        code_input, factor_input = f"{row}.code", f"{row}.factor"
        is_stored = form[code_input] in (stored.currency or {})
        code = form[code_input] if is_stored else form.read(code_input, identifiers.label)
        factor = form.read(factor_input, typed.number)
        if not code:
            form.faults.setdefault(code_input, "required")
        elif currency_code(code) in map(currency_code, factors):
            form.faults[code_input] = "is in the list twice"
        elif factor is None:
            form.faults.setdefault(factor_input, "required")
        else:
            factors[code] = factor
    return factors or None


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
