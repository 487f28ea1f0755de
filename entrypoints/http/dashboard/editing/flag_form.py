"""A flag's definition as a form, and back."""

from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from domain.flags.flag import FlagDefinition
from entrypoints.http.dashboard.editing import typed
from entrypoints.http.dashboard.editing.experiment_form import (
    BLANK_CONDITION,
    condition_of,
    required,
    shown_condition,
    text_reader,
)
from entrypoints.http.dashboard.editing.form import MOST_FIELDS, Form

SECTIONS = ("name", "description", "unit_type", "anonymous", "default", "rules")
BLANK = FlagDefinition(name="", default=False)
# A flag can have more conditions than a request has fields. Its rules are then not shown.
_ROOM_TO_EDIT = 200


def _boolean(text: str) -> bool:
    if text not in ("true", "false"):
        raise ValueError("must be true or false")
    return text == "true"


def _number(text: str) -> int | Decimal:
    """Typed SDKs tell 1 from 1.0, so it stays as it was written."""
    number = typed.number(text)
    return number if "." in text else int(number)


def _object(text: str) -> dict[str, Any]:
    value = typed.config(text)
    if not isinstance(value, dict):
        raise ValueError('must be a JSON object, such as {"size": 3}')
    return value


_PARSERS: dict[str, Callable[[str], Any]] = {
    "boolean": _boolean,
    "text": typed.word,
    "number": _number,
    "object": _object,
}


def type_of(value: object) -> str:
    return {bool: "boolean", str: "text", dict: "object"}.get(type(value), "number")


def _shown(value: object) -> str:
    if isinstance(value, str):
        return typed.show_word(value)
    return typed.show_config(value) if isinstance(value, dict) else typed.show_scalar(value)


def form_of(definition: FlagDefinition, revision: int = 0) -> Form:
    shown = {
        "name": definition.name,
        "description": definition.description or "",
        "unit_type": definition.unit_type,
        "anonymous": "yes" * definition.anonymous,
        "type": type_of(definition.default),
        "default": _shown(definition.default),
    }
    form = Form(SECTIONS, {})
    for place, rule in enumerate(definition.rules):
        share = typed.show_percent(1 if rule.share is None else rule.share)
        form.add_row("rules", share=share, value=_shown(rule.value))
        for each in rule.targeting:
            listed = f"rules[{place}].targeting"
            form.add_row(listed, attribute=each.attribute, **shown_condition(each))
    has_room = len(form.values) < MOST_FIELDS - _ROOM_TO_EDIT
    rules = form.values if has_room else {"rules.too_long": "yes"}
    return Form(SECTIONS, shown | rules).begin(revision)


def arrange(form: Form, action: str) -> bool:
    """Carry out a button that only changes the form, and say whether it was one."""
    verb, _, target = action.partition(" ")
    rules = form.rows("rules")
    if verb == "type" and target in _PARSERS:
        _change_type(form, target)
    elif verb == "raise" and target in rules[1:]:
        above = rules[rules.index(target) - 1]
        form.swap_rows(above, target)
        form.focus = f"{above}.share"
    else:
        # The share starts empty, so that a rule reaches everyone only if someone says so.
        blanks = {"rules": {"share": "", "value": "true" * (form["type"] == "boolean")}}
        blanks |= {f"{row}.targeting": BLANK_CONDITION for row in rules}
        return form.arrange(action, blanks)
    return True


def _change_type(form: Form, chosen: str) -> None:
    if chosen != form["type"]:
        is_boolean = chosen == "boolean"
        form.values |= {"type": chosen, "default": "false" * is_boolean}
        form.values |= {f"{row}.value": "true" * is_boolean for row in form.rows("rules")}
    form.focus = "default"


def fields_of(form: Form, sections: Sequence[str], stored: FlagDefinition) -> dict[str, Any]:
    """For the API. What cannot be read is noted in the form, and left for the API to miss.

    An empty condition is an error, because dropping it would widen its rule to everyone.
    """
    conditions = [each for rule in stored.rules for each in rule.targeting]
    text = text_reader(form, [stored.description, *(each.attribute for each in conditions)])
    parse = _PARSERS.get(form["type"], _boolean)

    def rule_of(row: str) -> dict[str, Any]:
        rows = form.rows(f"{row}.targeting")
        rule = {
            "targeting": [condition_of(form, text, each, conditions) for each in rows],
            "value": required(form, f"{row}.value", parse),
        }
        share = required(form, f"{row}.share", typed.share)
        return rule if share in (None, 1) else rule | {"share": share}

    readers: dict[str, Callable[[], Any]] = {
        "anonymous": lambda: bool(form["anonymous"]),
        "default": lambda: required(form, "default", parse),
        "rules": lambda: [rule_of(row) for row in form.rows("rules")],
    }
    return {name: readers[name]() if name in readers else text(name) for name in sections}
