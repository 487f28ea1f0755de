"""Which entry rule decides for a unit, and why, in words."""

from collections.abc import Callable, Sequence
from datetime import datetime
from typing import Any, Literal

from msgspec import Struct

from domain.assignment.bucketing import bucket_of, layer_bucket, traffic_bucket
from domain.assignment.entry import ChosenVariant, CompiledExperiment, EntryDecision, Reason
from domain.assignment.targeting import Context, attribute_of, with_unit
from domain.experiments.conditions import Condition, Operator
from domain.json_values import encode, storable
from domain.values import rfc3339

Rule = Literal[
    "unit_type",
    "override",
    "winner",
    "serving",
    "stored",
    "targeting",
    "layer",
    "traffic",
    "bucket",
]

_LONGEST_LIST = 20


class Buckets(Struct, frozen=True):
    variant: int
    traffic: int
    layer: int | None


class Checked(Struct, frozen=True, omit_defaults=True):
    """A condition, and what the context has for its attribute. Long lists are shortened."""

    attribute: str
    op: Operator
    value: Any
    holds: bool
    seen: Any
    ignore_case: bool = False


class Explanation(Struct, frozen=True):
    experiment_name: str
    unit_id: str
    rule: Rule
    why: str
    variant_name: str | None
    reason: Reason | None
    buckets: Buckets
    targeting: list[Checked]


def explain(
    compiled: CompiledExperiment,
    unit_type: str | None,
    unit_id: str,
    context: Context,
    now: datetime,
    stored_variant_id: str | None,
) -> Explanation:
    definition = compiled.definition
    buckets = Buckets(
        bucket_of(compiled.id, unit_id),
        traffic_bucket(compiled.id, unit_id),
        layer_bucket(definition.layer.name, unit_id) if definition.layer else None,
    )
    checks = check_conditions(definition.targeting, compiled.targeting, unit_id, context)
    stored = compiled.by_variant_id.get(stored_variant_id or "")
    decision = (
        compiled.decide_without_storage(unit_type, unit_id, context, now)
        or stored
        or compiled.admit(unit_id, context)
    )
    rule: Rule
    if decision is stored:
        rule, why = "stored", "The unit was assigned before, and keeps its variant."
    else:
        rule, why = _why(decision, compiled, buckets, checks, now)
    if isinstance(decision, ChosenVariant):
        variant_name, reason = decision.served.variant_name, None
    else:
        variant_name, reason = None, decision.reason
    return Explanation(compiled.name, unit_id, rule, why, variant_name, reason, buckets, checks)


def check_conditions(
    conditions: Sequence[Condition],
    compiled: Sequence[Callable[[Context], bool]],
    unit_id: str,
    context: Context,
) -> list[Checked]:
    context = with_unit(unit_id, context)
    return [
        Checked(
            c.attribute,
            c.op,
            _shown(c.value),
            holds(context),
            _shown(attribute_of(context, c.attribute)),
            c.ignore_case,
        )
        for c, holds in zip(conditions, compiled, strict=True)
    ]


def _shown(value: object) -> Any:
    if isinstance(value, list) and len(value) > _LONGEST_LIST:
        value = [*value[:_LONGEST_LIST], f"... and {len(value) - _LONGEST_LIST:,} more"]
    # A context may hold what JSON cannot give back, such as NaN. That shows as null.
    return storable(value, "", [])


def _why(
    decision: EntryDecision,
    compiled: CompiledExperiment,
    buckets: Buckets,
    checks: list[Checked],
    now: datetime,
) -> tuple[Rule, str]:
    match decision.rule if isinstance(decision, ChosenVariant) else decision.reason:
        case "override":
            return "override", "The unit has an override, which gives it this variant."
        case "winner":
            return "winner", "The experiment is completed, and its winner is served."
        case "split":
            return (
                "bucket",
                f"The unit is eligible, and its bucket, {buckets.variant}, is allocated to this "
                "variant.",
            )
        case "unit_type_mismatch":
            return (
                "unit_type",
                f"The experiment's unit type is {compiled.definition.unit_type}, and the request "
                "names another.",
            )
        case "not_targeted":
            failed = (
                f"{c.attribute} {c.op} {encode(c.value).decode()}"
                + " (ignoring case)" * c.ignore_case
                for c in checks
                if not c.holds
            )
            return (
                "targeting",
                f"The context does not meet these targeting conditions: {'; '.join(failed)}.",
            )
        case "not_in_layer":
            inside = compiled.layer_buckets
            return (
                "layer",
                f"The unit's layer bucket, {buckets.layer}, is outside the experiment's range of "
                f"the layer, [{inside.start}, {inside.stop}).",
            )
        case "not_in_traffic":
            limit = compiled.traffic_buckets.stop
            return (
                "traffic",
                "The unit is outside the experiment's traffic: its traffic bucket is "
                f"{buckets.traffic}, and only buckets under {limit} are let in.",
            )
        case _:
            return "serving", _why_not_serving(compiled, now)


def _why_not_serving(compiled: CompiledExperiment, now: datetime) -> str:
    definition = compiled.definition
    if definition.archived:
        return "The experiment is archived."
    if definition.status != "active":
        return f"The experiment is not active: its status is {definition.status}."
    if definition.start_at and now < definition.start_at:
        return f"The experiment starts at {rfc3339(definition.start_at)}."
    if definition.end_at and now >= definition.end_at:
        return f"The experiment ended at {rfc3339(definition.end_at)}."
    return "The stored allocations do not sum to 1, so no new unit is assigned."
