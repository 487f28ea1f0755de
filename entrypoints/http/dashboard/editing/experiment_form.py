"""An experiment's definition as a form, and back."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from decimal import Decimal
from functools import partial
from typing import Any

from msgspec.structs import replace

from domain import identifiers
from domain.experiments.allocations import sum_to_one
from domain.experiments.conditions import SUBSTRINGS, Condition, choices_of
from domain.experiments.experiment import Definition, Variant
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.dashboard.editing.form import Form, as_submitted

SECTIONS = (
    "name", "description", "unit_type", "config_format", "variants", "traffic", "targeting",
    "layer", "start_at", "end_at", "excluded", "analysis", "anonymous", "rollout",
)  # fmt: skip
BLANK = Definition(
    name="",
    config_format="plain",
    variants=tuple(Variant(name=n, allocation=Decimal("0.5")) for n in ("control", "treatment")),
)

USUAL_MIN_DAYS = 7
BLANK_CONDITION = {"attribute": "", "op": "in", "value": ""}

_GUARDRAILS, _SECONDARY = "analysis.guardrails", "analysis.secondary"
_BLANK_ROWS = {
    "variants": {"name": "", "allocation": "0"},
    "targeting": BLANK_CONDITION,
    _GUARDRAILS: {"metric": "", "margin": "5"},
    _SECONDARY: {"metric": ""},
}


def form_of(definition: Definition, revision: int = 0) -> Form:
    shown = {
        "name": definition.name,
        "description": definition.description or "",
        "unit_type": definition.unit_type,
        "config_format": definition.config_format,
        "anonymous": "yes" * definition.anonymous,
        "traffic": typed.show_percent(definition.traffic),
        "start_at": typed.show_time(definition.start_at),
        "end_at": typed.show_time(definition.end_at),
        "excluded": typed.show_words(definition.excluded),
        "analysis.min_days": str(USUAL_MIN_DAYS),
    }
    rollout = definition.rollout
    if rollout:
        shown["rollout.steps"] = ", ".join(map(typed.show_percent, rollout.steps))
        shown["rollout.hold_hours"] = typed.show_number(rollout.hold_hours)
        shown["rollout.finish"] = "yes" * rollout.finish
    layer = definition.layer
    if layer:
        start, end = map(typed.show_percent, layer.range)
        shown |= {"layer.name": layer.name, "layer.range.from": start, "layer.range.to": end}
    analysis = definition.analysis
    if analysis:
        shown["analysis.primary"] = analysis.primary or ""
        shown["analysis.segments"] = typed.show_words(analysis.segments, ", ")
        shown["analysis.min_days"] = "" if analysis.min_days is None else str(analysis.min_days)
        shown["analysis.follow_up_days"] = str(analysis.follow_up_days or "")
        shown["analysis.one_look"] = "yes" * analysis.one_look
        if analysis.plan:
            shown["analysis.plan.units"] = str(analysis.plan.units)
            shown["analysis.plan.decide_at"] = typed.show_time(analysis.plan.decide_at)

    form = Form(SECTIONS, {})
    for variant in definition.variants:
        overridden = [unit for unit, name in definition.overrides.items() if name == variant.name]
        form.add_row(
            "variants",
            id=variant.id,
            name=variant.name,
            allocation=typed.show_percent(variant.allocation),
            description=variant.description or "",
            config=typed.show_config(variant.config),
            enroll="yes" * variant.enroll,
            overrides=typed.show_words(sorted(overridden)),
        )
    for each in definition.targeting:
        form.add_row("targeting", attribute=each.attribute, **shown_condition(each))
    for guard in analysis.guardrails if analysis else ():
        margin = typed.show_percent(guard.margin)
        form.add_row(_GUARDRAILS, metric=guard.metric, margin=margin, pause="yes" * guard.pause)
    for name in analysis.secondary if analysis else ():
        form.add_row(_SECONDARY, metric=name)
    return Form(SECTIONS, shown | form.values).begin(revision)


def copy_of(source: Definition, taken: Callable[[str], object]) -> Definition:
    """With no ids, so that everyone is placed anew, and without the dates of the last run."""
    stem, _, number = source.name.rpartition("_")
    stem = stem if stem and number.isdigit() and len(number) < 3 else source.name
    names = (f"{stem[:120]}_{count}" for count in range(2, 10**6))
    return replace(
        source,
        name=next(name for name in names if not taken(name)),
        id="",
        status="draft",
        start_at=None,
        end_at=None,
        winner=None,
        archived=False,
        variants=tuple(replace(variant, id="") for variant in source.variants),
        analysis=source.analysis and replace(source.analysis, plan=None, one_look=False),
    )


def arrange(form: Form, action: str, *, is_draft: bool) -> bool:
    """Carry out a button that only changes the form, and say whether it was one."""
    shares = {form[f"{row}.allocation"] for row in form.rows("variants")}
    was_even = shares == set(_even_shares(len(form.rows("variants"))))
    if action in ("even", "reload"):
        form.focus = action if action == "even" else "analysis.primary"
    elif not form.arrange(action, _BLANK_ROWS):
        return False
    if action == "even" or (is_draft and was_even and " variants" in action):
        rows = form.rows("variants")
        for row, share in zip(rows, _even_shares(len(rows)), strict=True):
            form.values[f"{row}.allocation"] = share
    return True


def drop_empty_rows(form: Form) -> None:
    form.keep_rows("variants", lambda _: True)
    form.keep_rows("targeting", lambda row: form[f"{row}.attribute"] or form[f"{row}.value"])
    for listed in (_GUARDRAILS, _SECONDARY):
        form.keep_rows(listed, lambda row: form[f"{row}.metric"])


def fields_of(form: Form, sections: Sequence[str], stored: Definition) -> dict[str, Any]:
    """For the API. What cannot be read is noted in the form, and left for the API to miss."""
    exact = [stored.description, stored.layer.name if stored.layer else None]
    exact += [text for each in stored.variants for text in (each.name, each.description)]
    exact += [each.attribute for each in stored.targeting]
    text = text_reader(form, exact)
    readers: dict[str, Callable[[], Any]] = {
        "variants": lambda: _variants(form, text),
        "traffic": lambda: required(form, "traffic", typed.share),
        "targeting": lambda: [
            condition_of(form, text, row, stored.targeting) for row in form.rows("targeting")
        ],
        "anonymous": lambda: bool(form["anonymous"]),
        "layer": lambda: _layer(form, text),
        "start_at": lambda: form.read("start_at", typed.time),
        "end_at": lambda: form.read("end_at", typed.time),
        "excluded": lambda: form.read("excluded", _unit_ids),
        "analysis": lambda: _analysis(form, stored),
        "rollout": lambda: _rollout(form),
    }
    fields = {name: readers[name]() if name in readers else text(name) for name in sections}
    return fields | ({"overrides": _overrides(form, text)} if "variants" in sections else {})


Text = Callable[[str], str | None]


def text_reader(form: Form, stored: Sequence[str | None]) -> Text:
    """Read an input without the spaces at its ends, unless it is one of the stored texts."""
    as_stored = {as_submitted(each): each for each in stored if each}
    return lambda name: as_stored.get(form[name]) or form[name].strip() or None


def required(form: Form, name: str, parse: Callable[[str], Any]) -> Any:
    if not form[name].strip():
        form.faults[name] = "required"
    return form.read(name, parse)


def _even_shares(count: int) -> list[str]:
    each, left = divmod(10_000, count or 1)
    return [typed.show_number(Decimal(each + (n < left)) / 100) for n in range(count)]


def _variants(form: Form, text: Text) -> list[dict[str, Any]]:
    variants = [
        {
            "id": form[f"{row}.id"] or None,
            "name": text(f"{row}.name"),
            "allocation": form.read(f"{row}.allocation", typed.share),
            "description": text(f"{row}.description"),
            "config": form.read(f"{row}.config", typed.config),
            "enroll": bool(form[f"{row}.enroll"]),
        }
        for row in form.rows("variants")
    ]
    shares: list[Any] = [variant["allocation"] for variant in variants]
    if shares and None not in shares and not sum_to_one(shares):
        total = typed.show_percent(sum(shares))
        form.faults["variants"] = f"the allocations add up to {total}%, and must add up to 100%"
    return variants


def _overrides(form: Form, text: Text) -> dict[str, str]:
    overrides: dict[str, str] = {}
    for row in form.rows("variants"):
        name = text(f"{row}.name")
        for unit in form.read(f"{row}.overrides", _unit_ids) or ():
            if name and overrides.setdefault(unit, name) != name:
                form.faults[f"{row}.overrides"] = f"{unit} is also an override of {overrides[unit]}"
    return overrides


def _unit_ids(text: str) -> list[str]:
    for unit in (units := typed.words(text)):
        try:
            identifiers.unit_id(unit)
        except ValueError as error:
            raise ValueError(f"the id {unit[:40]!r} {error}") from None
    return units


def _takes_text(op: str) -> bool:
    return op.startswith("version_") or op in ("before", "after")


def shown_condition(condition: Condition) -> dict[str, str]:
    if condition.op == "exists":
        return {"op": "exists" if condition.value else "missing", "value": ""}
    if condition.op in SUBSTRINGS:
        value = typed.show_words(choices_of(condition.value), ", ")
    elif _takes_text(condition.op) and isinstance(condition.value, str):
        value = typed.show_word(condition.value)
    else:
        value = typed.show_scalars(condition.value)
    return {"op": condition.op, "value": value, "ignore_case": "yes" * condition.ignore_case}


def condition_of(form: Form, text: Text, row: str, stored: Sequence[Condition]) -> dict[str, Any]:
    attribute, op, name = text(f"{row}.attribute"), form[f"{row}.op"], f"{row}.value"
    value: Any
    if op in ("exists", "missing"):
        op, value = "exists", op == "exists"
    elif op in ("in", "not_in", *SUBSTRINGS):
        before = [each for each in stored if each.attribute == attribute]
        # An erasure may have emptied the list.
        read = form.read if any(c.value == [] for c in before) else partial(required, form)
        value = read(name, typed.words if op in SUBSTRINGS else typed.scalars) or []
        was_a_list = any((c.op, c.value) == (op, value) for c in before)
        if op in SUBSTRINGS and len(value) == 1 and not was_a_list:
            [value] = value
    else:
        value = required(form, name, typed.word if _takes_text(op) else _one_scalar)
    ignore_case = bool(form[f"{row}.ignore_case"])
    return {"attribute": attribute, "op": op, "value": value, "ignore_case": ignore_case}


def _one_scalar(text: str) -> Any:
    with suppress(ValueError):
        [value] = typed.scalars(text)
        return value
    raise ValueError('must be one value; choose "is one of" for several, or put it in quotes')


def _layer(form: Form, text: Text) -> dict[str, Any] | None:
    ends = ("layer.range.from", "layer.range.to")
    if not any(form[name].strip() for name in ("layer.name", *ends)):
        return None
    shares = [required(form, name, typed.share) for name in ends]
    return {"name": text("layer.name"), "range": [0, 1] if None in shares else shares}


def _rollout(form: Form) -> dict[str, Any] | None:
    if not form["rollout.steps"].strip():
        return None
    return {
        "steps": form.read("rollout.steps", lambda text: [*map(typed.share, typed.words(text))]),
        "hold_hours": form.read("rollout.hold_hours", typed.number),
        "finish": bool(form["rollout.finish"]),
    }


def _analysis(form: Form, stored: Definition) -> dict[str, Any] | None:
    decide_at = form.read("analysis.plan.decide_at", typed.time)
    was = stored.analysis and stored.analysis.plan
    if was and (typed.show_time(was.decide_at) == form["analysis.plan.decide_at"]):
        decide_at = was.decide_at
    plan = {"units": form.read("analysis.plan.units", typed.number), "decide_at": decide_at}
    analysis = {
        "primary": form["analysis.primary"] or None,
        "guardrails": [
            {
                "metric": form[f"{row}.metric"],
                "margin": required(form, f"{row}.margin", typed.share),
                "pause": bool(form[f"{row}.pause"]),
            }
            for row in form.rows(_GUARDRAILS)
        ],
        "secondary": [form[f"{row}.metric"] for row in form.rows(_SECONDARY)],
        "segments": form.read("analysis.segments", typed.words),
        "plan": plan if any(value is not None for value in plan.values()) else None,
    }
    if not any(analysis.values()):
        return None
    return analysis | {
        "min_days": form.read("analysis.min_days", typed.number),
        "follow_up_days": form.read("analysis.follow_up_days", typed.number),
        "one_look": bool(form["analysis.one_look"]),
    }
