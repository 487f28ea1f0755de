"""A change in words: what it is, and whom it affects."""

from collections.abc import Iterator, Sequence
from typing import Any

from msgspec import Struct

from domain.experiments.experiment import Definition, Difference
from domain.json_values import canonical, encode
from entrypoints.http.dashboard import labels
from entrypoints.http.dashboard.editing import typed

_LONGEST = 400
_NOT_YET_ASSIGNED = "Only users not yet assigned are affected. The others keep their variant."
_FLAGGED = "The results will say that this was changed after the start."
_RESULTS = f"Nobody's variant changes. The results are computed again. {_FLAGGED}"
_AFFECTS = {
    "name": "If an app still asks by the old name, all its users get the app's default.",
    "traffic": _NOT_YET_ASSIGNED,
    "targeting": _NOT_YET_ASSIGNED,
    "layer": _NOT_YET_ASSIGNED,
    "rollout": "Nobody's variant changes now. This sets how the traffic rises from here.",
    "allocation": _NOT_YET_ASSIGNED,
    "config": f"Everyone who has this variant gets the new config immediately. {_FLAGGED}",
    "config_format": "Everyone is affected immediately: configs may reach the app in another form.",
    "enroll": "Everyone who has this variant is affected when their app next asks for it.",
    "start_at": "Nobody is assigned before the start, and users exposed before it do not count.",
    "end_at": "Nobody gets a variant after the end, and later events count only in a follow-up.",
    "overrides": "Only these ids are affected. An id that has ever had an override is excluded "
    "from the results.",
    "anonymous": "Anonymous visitors are affected immediately. Unless included, they get the "
    "app's default.",
    "excluded": _RESULTS,
    "analysis": _RESULTS,
}
_ONCE_COMPLETED = (
    "Nobody's variant changes, because the experiment is completed. "
    "To stop serving a winner, roll it back."
)
_WHILE_RUNNING = ("traffic", "layer", "allocation", "start_at", "end_at")


class Described(Struct, frozen=True):
    what: str
    before: str
    after: str
    affects: str


def describe(
    changes: Sequence[Difference], definition: Definition | None = None
) -> list[Described]:
    """`definition` is the experiment as it is afterwards."""
    added = {c.field[:-3] for c in changes if c.field.endswith("].id") and c.before is None}
    described = []
    for change in changes:
        row, _, part = change.field.rpartition(".")
        is_new = row in added
        if part == "id" or (is_new and not change.after and part != "allocation"):
            continue
        affects = _AFFECTS.get(part, "Nobody is affected.")
        if definition and definition.status == "completed" and (is_new or part in _WHILE_RUNNING):
            affects = _ONCE_COMPLETED
        elif is_new:
            affects = "Only users not yet assigned can get this new variant."
        elif part == "targeting" and definition and definition.winner:
            affects = "The winner immediately goes only to users who meet the new targeting."
        for field, before, after in _parts(change):
            what = _with_variants_name(field, definition)
            described.append(Described(what, _shown(field, before), _shown(field, after), affects))
    return described


def _with_variants_name(field: str, definition: Definition | None) -> str:
    for place, variant in enumerate(definition.variants if definition else ()):
        if field.startswith(f"variants[{place}]."):
            return labels.label(field).replace(f" {place + 1} ", f" {variant.name}, ", 1)
    return labels.label(field)


def _parts(change: Difference) -> Iterator[tuple[str, Any, Any]]:
    """Of an analysis, each part that differs. Of a list of ids, only those that come or go."""
    field, before, after = change.field, change.before, change.after
    if field == "analysis":
        for part in (before := before or {}) | (after := after or {}):
            if canonical(before.get(part) or None) != canonical(after.get(part) or None):
                yield f"analysis.{part}", before.get(part), after.get(part)
    elif field in ("overrides", "excluded"):
        old, new = (_entries(side) for side in (before, after))
        kept = [f"{len(old & new):,} others"] if old & new else []
        yield field, [*sorted(old - new), *kept], [*sorted(new - old), *kept]
    else:
        yield field, before, after


def _entries(listed: Any) -> set[str]:
    is_map = isinstance(listed, dict)
    return {f"{unit} gets {listed[unit]}" if is_map else unit for unit in listed or ()}


def _shown(field: str, value: Any) -> str:
    text = _in_words(field.rpartition(".")[2], value)
    return text if len(text) <= _LONGEST else f"{text[:_LONGEST]}…"


def _in_words(part: str, value: Any) -> str:
    if part in ("default", "value") and value is not None:
        return encode(value).decode()
    if isinstance(value, bool):
        return "yes" if value else "no"
    if value in (None, "", [], ()):
        return "none"
    match part:
        case "traffic" | "allocation" | "quantile" | "share":
            return f"{typed.show_percent(value)}%"
        case "start_at" | "end_at":
            return f"{value[:16].replace('T', ' ')} UTC"
        case "targeting":
            return "; ".join(labels.condition(**each) for each in value)
        case "rollout":
            steps = ", ".join(f"{typed.show_percent(step)}%" for step in value["steps"])
            then = "ships automatically" if value["finish"] else "waits"
            return f"{steps}, each for {typed.show_number(value['hold_hours'])} hours, then {then}"
        case "layer":
            return "{}, {}% to {}%".format(value["name"], *map(typed.show_percent, value["range"]))
        case "guardrails":
            return "; ".join(
                f"{each['metric']}, with a margin of {typed.show_percent(each['margin'])}%"
                + " and automatic pausing" * each["pause"]
                for each in value
            )
        case "currency":
            return ", ".join(f"{code} at {typed.show_number(value[code])}" for code in value)
        case "plan":
            return f"{value['units']:,}, to decide on {value['decide_at'][:10]}"
        case "overrides" | "excluded" | "secondary" | "segments" | "covariates":
            return ", ".join(value)
    return value if isinstance(value, str) else encode(value).decode()
