"""A flag's rules, answers and history, as the dashboard words them."""

import json
from collections.abc import Sequence

from msgspec.structs import replace

from domain.assignment.flag_values import flag_value
from domain.experiments.experiment import Difference
from domain.flags.explanation import FlagExplanation
from domain.flags.flag import FlagAuditEntry, FlagDefinition, FlagRule, StoredFlag
from domain.json_values import encode
from entrypoints.http.dashboard import labels
from entrypoints.http.dashboard.editing import typed


def who(rule: FlagRule, unit_type: str) -> str:
    """Such as "10% of users whose country is FR"."""
    units = f"{unit_type}s" + " and".join(
        f" whose {labels.condition(c.attribute, c.op, c.value, c.ignore_case)}"
        for c in rule.targeting
    )
    if rule.share is not None and rule.share < 1:
        return f"{typed.show_percent(rule.share)}% of {units}"
    return units[0].upper() + units[1:] if rule.targeting else f"All {units}"


def overlap(rules: Sequence[FlagRule], index: int) -> str:
    """Say what earlier rules take from this one. All shares begin with the same units."""
    rule = rules[index]
    covering = [each for each in rules[:index] if each.targeting in ((), rule.targeting)]
    taken = max((1 if each.share is None else each.share for each in covering), default=0)
    if taken and taken >= (1 if rule.share is None else rule.share):
        return "This rule never applies, because an earlier one takes all of them."
    return f"An earlier rule takes {typed.show_percent(taken)}% first." if taken else ""


def why(explanation: FlagExplanation, definition: FlagDefinition) -> list[str]:
    """Give a sentence for each rule, up to the one that decides."""
    if definition.archived or not definition.enabled:
        return [explanation.why]
    lines: list[str] = []
    pairs = zip(explanation.rules, definition.rules, strict=False)
    for number, (checked, rule) in enumerate(pairs, 1):
        share = typed.show_percent(1 if rule.share is None else rule.share)
        unmet = labels.unmet_conditions(checked.targeting, rule.targeting)
        if checked.applies:
            within = f", and they are within its share of {share}%" if share != "100" else ""
            return [*lines, f"Rule {number} applies to them{within}."]
        if unmet:
            lines.append(f"They do not meet these conditions of rule {number}: {unmet}.")
        else:
            lines.append(f"They fall outside the share of rule {number}, which is {share}%.")
    return [*lines, "No rule applies, so they get the flag's default."]


def covers_everyone(rules: Sequence[FlagRule]) -> bool:
    return any(not rule.targeting and rule.share in (None, 1) for rule in rules)


def default_in_python(flag: StoredFlag) -> str:
    """It has the type that is served, because a client ignores a value of any other type."""
    served = flag_value(flag.value_type, "default", {"value": flag.definition.default})
    return repr(json.loads(encode(served)))


def history(entries: Sequence[FlagAuditEntry]) -> list[FlagAuditEntry]:
    """Show a rule that has no share as one of 100%, which "none" would not say."""

    def spelled_out(change: Difference, entry: FlagAuditEntry) -> Difference:
        row, _, part = change.field.rpartition(".")
        if part != "share":
            return change
        # Every rule has a value, so a side without one is that of a rule that came or went.
        value = next((each for each in entry.changes if each.field == f"{row}.value"), None)
        is_added, is_removed = value and value.before is None, value and value.after is None
        before = 1 if change.before is None and not is_added else change.before
        after = 1 if change.after is None and not is_removed else change.after
        return Difference(change.field, before, after)

    return [replace(e, changes=tuple(spelled_out(c, e) for c in e.changes)) for e in entries]
