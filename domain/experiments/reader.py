"""From a JSON object to a definition, with every fault in it."""

from decimal import Decimal
from typing import get_args

from domain import identifiers, values
from domain.errors import Fault, join
from domain.experiments.allocations import sum_to_one
from domain.experiments.conditions import OPERATORS, Condition, operand
from domain.experiments.configs import ConfigFormat, faults_on_write
from domain.experiments.experiment import Definition, Layer, Status, Variant
from domain.fields import Fields, a_list, one_of
from domain.json_values import storable

MAX_VARIANTS = 100
MAX_CONDITIONS = 100
MAX_OVERRIDES = 1000

_STATUSES: tuple[Status, ...] = get_args(Status)
_FORMATS: tuple[ConfigFormat, ...] = get_args(ConfigFormat)


def read_definition(document: object) -> tuple[Definition, list[Fault]]:
    """The definition is only as good as its faults allow: a faulty field holds its default."""
    fields = Fields(document, "", [])
    name = fields.required("name", identifiers.experiment_name) or ""
    unit_type = fields.optional("unit_type", identifiers.word) or "user"
    config_format = fields.optional("config_format", one_of(_FORMATS)) or "unified"
    variants = _variants(fields, unit_type, config_format)
    names = [variant.name for variant in variants]
    traffic = fields.optional("traffic", values.share)
    definition = Definition(
        name=name,
        id=fields.optional("id", identifiers.uuid) or "",
        description=fields.optional("description", values.description),
        unit_type=unit_type,
        status=fields.optional("status", one_of(_STATUSES)) or "draft",
        start_at=fields.optional("start_at", values.instant),
        end_at=fields.optional("end_at", values.instant),
        config_format=config_format,
        variants=variants,
        traffic=Decimal(1) if traffic is None else traffic,
        layer=_layer(fields),
        targeting=_targeting(fields),
        overrides=_overrides(fields, names),
        winner=fields.optional("winner", lambda winner: _variant_name(winner, names)),
    )
    if definition.start_at and definition.end_at and definition.end_at <= definition.start_at:
        fields.refuse("end_at", "must be later than start_at")
    if definition.winner and definition.status != "completed":
        fields.refuse("winner", "needs status completed")
    fields.refuse_unknown()
    return definition, fields.faults


def _variants(parent: Fields, unit_type: str, config_format: ConfigFormat) -> tuple[Variant, ...]:
    variants: list[Variant] = []
    allocations = []
    for index, item in enumerate(parent.required("variants", a_list(1, MAX_VARIANTS)) or []):
        fields = parent.child(f"variants[{index}]", item)
        config_path = join(fields.path, "config")
        name = fields.required("name", identifiers.label) or ""
        allocations.append(fields.required("allocation", values.share))
        variant = Variant(
            name=name,
            id=fields.optional("id", identifiers.uuid) or "",
            description=fields.optional("description", values.description),
            allocation=allocations[-1] or Decimal(0),
            enroll=fields.optional("enroll", values.boolean) or False,
            config=storable(fields.raw("config"), config_path, fields.faults),
        )
        fields.faults += faults_on_write(variant.config, config_format, config_path)
        if variant.name and any(variant.name == other.name for other in variants):
            fields.refuse("name", f"{variant.name!r} is the name of an earlier variant")
        if variant.id and any(variant.id == other.id for other in variants):
            fields.refuse("id", "is the id of an earlier variant")
        if variant.enroll and unit_type != "user":
            fields.refuse("enroll", "needs unit_type user")
        fields.refuse_unknown()
        variants.append(variant)

    shares = [variant.allocation for variant in variants]
    if variants and None not in allocations and not sum_to_one(shares):
        parent.refuse("variants", f"allocations must sum to 1, but sum to {sum(shares)}")
    return tuple(variants)


def _layer(parent: Fields) -> Layer | None:
    if (given := parent.raw("layer")) is None:
        return None
    fields = parent.child("layer", given)
    name, bounds = fields.required("name", identifiers.label), fields.required("range", _range)
    fields.refuse_unknown()
    return Layer(name, bounds) if name and bounds else None


def _range(value: object) -> tuple[Decimal, Decimal]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        raise ValueError("must be two numbers from 0 to 1, such as [0, 0.5]")
    start, end = map(values.share, value)
    if start >= end:
        raise ValueError("must start below its end")
    return start, end


def _targeting(parent: Fields) -> tuple[Condition, ...]:
    conditions = []
    for index, item in enumerate(parent.optional("targeting", a_list(0, MAX_CONDITIONS)) or []):
        fields = parent.child(f"targeting[{index}]", item)
        attribute = fields.required("attribute", identifiers.label)
        op = fields.required("op", one_of(OPERATORS))
        value = storable(fields.raw("value"), join(fields.path, "value"), fields.faults)
        fields.refuse_unknown()
        if op:
            try:
                conditions.append(Condition(attribute or "", op, operand(op, value)))
            except ValueError as error:
                fields.refuse("value", str(error))
    return tuple(conditions)


def _overrides(parent: Fields, names: list[str]) -> dict[str, str]:
    if (given := parent.raw("overrides")) is None:
        return {}
    if not isinstance(given, dict) or len(given) > MAX_OVERRIDES:
        parent.refuse("overrides", f"must map at most {MAX_OVERRIDES} unit ids to variant names")
        return {}
    overrides = {}
    for unit, name in given.items():
        try:
            overrides[identifiers.unit_id(unit)] = _variant_name(name, names)
        except ValueError as error:
            parent.faults.append(Fault(join("overrides", unit), str(error)))
    return overrides


def _variant_name(value: object, names: list[str]) -> str:
    if (name := identifiers.label(value)) not in names:
        raise ValueError(f"{name!r} is not one of the variants")
    return name
