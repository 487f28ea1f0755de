"""Which of a flag's rules decides for a unit, and why, in words."""

from typing import Any

from msgspec import Struct

from domain.assignment.explanation import Checked, check_conditions
from domain.assignment.targeting import Context
from domain.experiments.allocations import BUCKETS
from domain.flags.evaluation import CompiledFlag, FlagValue, FlagValueReason
from domain.json_values import plain


class CheckedRule(Struct, frozen=True):
    variant: str
    targeting: list[Checked]
    within_share: bool
    applies: bool


class FlagExplanation(Struct, frozen=True):
    """An archived flag is not served, and so has no `variant`, `reason` or `value`."""

    flag_name: str
    unit_id: str
    variant: str | None
    reason: FlagValueReason | None
    value: Any
    why: str
    bucket: int
    rules: list[CheckedRule]


def explain_flag(
    compiled: CompiledFlag, unit_type: str | None, unit_id: str, context: Context
) -> FlagExplanation:
    definition, bucket = compiled.definition, compiled.bucket_of(unit_id)
    rules, values = [], {compiled.default.variant: definition.default}
    for written, rule in zip(definition.rules, compiled.rules, strict=True):
        checks = check_conditions(written.targeting, rule.targeting, unit_id, context)
        is_within = bucket < rule.buckets
        applies = is_within and all(check.holds for check in checks)
        rules.append(CheckedRule(rule.answer.variant, checks, is_within, applies))
        values[rule.answer.variant] = written.value

    why_not = _why_not_served(compiled, unit_type)
    if why_not:
        return FlagExplanation(compiled.name, unit_id, None, None, None, why_not, bucket, rules)
    answer = compiled.evaluate(unit_id, context)
    value, why = plain(values[answer.variant]), _why(compiled, answer, bucket)
    return FlagExplanation(
        compiled.name, unit_id, answer.variant, answer.reason, value, why, bucket, rules
    )


def _why_not_served(compiled: CompiledFlag, unit_type: str | None) -> str | None:
    definition = compiled.definition
    if definition.archived:
        return "The flag is archived, so an app uses the default in its own code."
    if unit_type not in (None, definition.unit_type):
        return f"The flag's unit type is {definition.unit_type}, and the request names another."
    return None


def _why(compiled: CompiledFlag, answer: FlagValue, bucket: int) -> str:
    if not compiled.definition.enabled:
        return "The flag is switched off, so every unit gets its default."
    for number, rule in enumerate(compiled.rules, 1):
        if rule.answer is answer:
            grounds = []
            if rule.targeting:
                grounds.append("the context meets its targeting")
            if rule.buckets < BUCKETS:
                grounds.append(f"the unit's bucket, {bucket}, is under {rule.buckets}")
            because = ", and ".join(grounds) or "it covers every unit"
            return f"Rule {number} is the first that applies: {because}."
    return "No rule applies, so the unit gets the flag's default."
