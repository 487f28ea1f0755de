"""From a document to a definition: the rules that tie its fields together."""

from typing import Any

from msgspec.structs import replace

from domain import identifiers
from domain.errors import Fault, join
from domain.experiments.allocations import sum_to_one
from domain.experiments.analysis import read_analysis
from domain.experiments.conditions import Condition, operand, why_case_cannot_be_ignored
from domain.experiments.configs import faults_on_write
from domain.experiments.experiment import Definition, Layer, Variant
from domain.experiments.rollout import faults_of_rollout, read_rollout
from domain.fields import Fields, names

MAX_OVERRIDES = 1000

Parent = Fields[Definition]


def read_definition(document: object) -> tuple[Definition, list[Fault]]:
    """Read a document as a definition, and collect its errors. An invalid field has its default."""
    fields = Fields(
        Definition,
        document,
        "",
        [],
        first=("name", "unit_type", "config_format", "variants", "traffic", "rollout"),
        variants=_variants,
        layer=_layer,
        targeting=read_targeting,
        overrides=_overrides,
        winner=_variant_name,
        excluded=names("excluded", identifiers.unit_id, may_repeat=True),
        analysis=lambda parent, written: read_analysis(
            written, parent.faults, needs_primary=not parent.values["rollout"]
        ),
        rollout=lambda parent, written: read_rollout(written, parent.faults),
    )
    read = fields.values
    if read["start_at"] and read["end_at"] and read["end_at"] <= read["start_at"]:
        fields.refuse("end_at", "must be later than start_at")
    plan = read["analysis"] and read["analysis"].plan
    if plan and plan.decide_at and read["start_at"] and plan.decide_at <= read["start_at"]:
        fields.refuse("analysis.plan.decide_at", "must be later than start_at")
    for name in ("winner", "archived"):
        if read[name] and read["status"] != "completed":
            fields.refuse(name, "can be set only on a completed experiment")
    if read["rollout"]:
        allocations = [variant.allocation for variant in read["variants"] or ()]
        fields.faults += faults_of_rollout(read["analysis"], allocations)
    if read["anonymous"]:
        # Each of these goes by the id, which changes at login.
        for holds, error in (
            (read["unit_type"] != "user", "needs unit_type user"),
            (read["layer"], "cannot be combined with a layer"),
            (
                any(v.enroll for v in read["variants"] or ()),
                "cannot be combined with a variant that enrolls",
            ),
        ):
            if holds:
                fields.refuse("anonymous", error)
    return fields.finish(), fields.faults


def _variants(parent: Parent, items: list[Any]) -> tuple[Variant, ...]:
    variants: list[Variant] = []
    for index, item in enumerate(items):
        fields = Fields(Variant, item, f"variants[{index}]", parent.faults, ("name", "allocation"))
        read, config_path = fields.values, join(fields.path, "config")
        fields.faults += faults_on_write(
            read["config"], parent.values["config_format"], config_path
        )
        if read["name"] and any(read["name"] == other.name for other in variants):
            fields.refuse("name", f"{read['name']!r} is the name of an earlier variant")
        if read["id"] and any(read["id"] == other.id for other in variants):
            fields.refuse("id", "is the id of an earlier variant")
        if read["enroll"] and parent.values["unit_type"] != "user":
            fields.refuse("enroll", "needs unit_type user")
        variants.append(fields.finish())

    shares = [variant.allocation for variant in variants]
    if None not in shares and not sum_to_one(shares):
        parent.refuse("variants", f"allocations must sum to 1, but sum to {sum(shares)}")
    return tuple(variants)


def _layer(parent: Parent, document: object) -> Layer:
    return Fields(Layer, document, "layer", parent.faults).finish()


def read_targeting(parent: Fields[Any], items: list[Any]) -> tuple[Condition, ...]:
    conditions = []
    for index, item in enumerate(items):
        fields = Fields(Condition, item, join(parent.path, f"targeting[{index}]"), parent.faults)
        written = fields.finish()
        if written.op:
            try:
                value = operand(written.op, written.value)
            except ValueError as error:
                fields.refuse("value", str(error))
            else:
                why_not = written.ignore_case and why_case_cannot_be_ignored(written.op, value)
                if why_not:
                    fields.refuse("ignore_case", why_not)
                conditions.append(replace(written, value=value))
    return tuple(conditions)


def _overrides(parent: Parent, written: object) -> dict[str, str]:
    if not isinstance(written, dict) or len(written) > MAX_OVERRIDES:
        raise ValueError(f"must map at most {MAX_OVERRIDES} unit ids to variant names")
    overrides = {}
    for unit, name in written.items():
        try:
            overrides[identifiers.unit_id(unit)] = _variant_name(parent, identifiers.label(name))
        except ValueError as error:
            parent.faults.append(Fault(join("overrides", unit), str(error)))
    return overrides


def _variant_name(parent: Parent, name: str) -> str:
    if all(name != variant.name for variant in parent.values["variants"] or ()):
        raise ValueError(f"{name!r} is not one of the variants")
    return name
