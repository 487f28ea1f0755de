"""The entry rules: who gets into an experiment, and into which variant.

`decide_without_storage` comes first, then a stored assignment, then `admit`. So the rules decide
only who gets in: whoever is in stays in.
"""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cached_property
from hashlib import sha256
from itertools import accumulate
from math import ceil
from typing import Literal

from msgspec import Raw, Struct

from domain.assignment.bucketing import bucket_of, layer_bucket, traffic_bucket
from domain.assignment.flag_values import flag_value
from domain.assignment.targeting import Context, compile_condition, with_unit
from domain.experiments.allocations import BUCKETS, bucket_counts, sum_to_one
from domain.experiments.configs import ParsedConfig
from domain.experiments.experiment import Experiment, Variant
from domain.experiments.flag_types import flag_type_of
from domain.json_values import canonical, encode

Reason = Literal[
    "not_found",
    "not_active",
    "unit_type_mismatch",
    "not_targeted",
    "not_in_layer",
    "not_in_traffic",
]


class RequestedUnit(Struct, frozen=True):
    """The unit that a caller asks about. A `type` of None matches any experiment's unit type."""

    type: str | None
    id: str
    context: Context


class Served(Struct, frozen=True, omit_defaults=True):
    """A variant as callers see it. The config is encoded once, when the experiment changes."""

    experiment_id: str
    experiment_name: str
    variant_id: str
    variant_name: str
    config: Raw
    config_error: str | None = None


class ChosenVariant(Struct, frozen=True):
    """A unit gets this variant, by this rule."""

    rule: Literal["override", "winner", "split"]
    served: Served
    enroll: bool
    flag_value: Raw


class Skipped(Struct, frozen=True):
    experiment_name: str
    reason: Reason


EntryDecision = ChosenVariant | Skipped


class CompiledExperiment:
    """One experiment, with its targeting, buckets and configs prepared for fast decisions."""

    def __init__(self, experiment: Experiment, configs: Sequence[ParsedConfig]) -> None:
        definition = experiment.definition
        self.experiment = experiment
        self.definition = definition
        self.id = definition.id
        self.name = definition.name

        self.arms = [
            _chosen(experiment, variant, config)
            for variant, config in zip(definition.variants, configs, strict=True)
        ]
        self.broken_configs = sum(arm.served.config_error is not None for arm in self.arms)
        self.by_variant_id = {arm.served.variant_id: arm for arm in self.arms}
        by_name = {arm.served.variant_name: arm for arm in self.arms}
        self._overrides = {
            unit: _by_rule("override", by_name[name])
            for unit, name in definition.overrides.items()
            if name in by_name and definition.status != "paused" and not definition.archived
        }
        has_shipped = definition.status == "completed" and not definition.archived
        winner = by_name.get(definition.winner or "") if has_shipped else None
        self._winner = winner and _by_rule("winner", winner)

        self.targeting: list[Callable[[Context], bool]] = [
            compile_condition(condition) for condition in definition.targeting
        ]
        allocations = [variant.allocation for variant in definition.variants]
        # Only another tool can have stored allocations that do not add up.
        self.allocations_add_up = sum_to_one(allocations)
        self._ends = list(accumulate(bucket_counts(allocations))) if self.allocations_add_up else []
        self.traffic_buckets = range(ceil(definition.traffic * BUCKETS))
        start, end = definition.layer.range if definition.layer else (0, 1)
        self.layer_buckets = range(ceil(start * BUCKETS), ceil(end * BUCKETS))

    @cached_property
    def digest(self) -> bytes:
        """A hash of the definition, which also covers an edit by another tool."""
        return sha256(encode((self.experiment.revision, canonical(self.definition)))).digest()

    def is_running(self, now: datetime) -> bool:
        definition = self.definition
        return (
            definition.status == "active"
            and not definition.archived
            and (definition.start_at is None or definition.start_at <= now)
            and (definition.end_at is None or now < definition.end_at)
        )

    def serves(self, unit_id: str, now: datetime) -> bool:
        return self.is_running(now) or self._winner is not None or unit_id in self._overrides

    def decide_without_storage(
        self, unit_type: str | None, unit_id: str, context: Context, now: datetime
    ) -> EntryDecision | None:
        """Decide by the rules alone, or return None if a stored assignment would count."""
        if unit_type and unit_type != self.definition.unit_type:
            return Skipped(self.name, "unit_type_mismatch")
        if unit_id in self._overrides:
            return self._overrides[unit_id]
        if self._winner:
            return (
                self._winner
                if self._targets(unit_id, context)
                else Skipped(self.name, "not_targeted")
            )
        return None if self.is_running(now) else Skipped(self.name, "not_active")

    def admit(self, unit_id: str, context: Context) -> EntryDecision:
        """Decide for a unit that is not yet assigned."""
        layer = self.definition.layer
        if not self.allocations_add_up:
            return Skipped(self.name, "not_active")
        if self.targeting and not self._targets(unit_id, context):
            return Skipped(self.name, "not_targeted")
        if layer and layer_bucket(layer.name, unit_id) not in self.layer_buckets:
            return Skipped(self.name, "not_in_layer")
        ramping = len(self.traffic_buckets) < BUCKETS
        if ramping and traffic_bucket(self.id, unit_id) not in self.traffic_buckets:
            return Skipped(self.name, "not_in_traffic")
        return self.owner_of(bucket_of(self.id, unit_id))

    def owner_of(self, bucket: int) -> ChosenVariant:
        return self.arms[bisect_right(self._ends, bucket)]

    def _targets(self, unit_id: str, context: Context) -> bool:
        context = with_unit(unit_id, context)
        return all(holds(context) for holds in self.targeting)


def _chosen(experiment: Experiment, variant: Variant, config: ParsedConfig) -> ChosenVariant:
    error = "; ".join(fault.error for fault in config.faults) or None
    served = Served(
        experiment.id, experiment.name, variant.id, variant.name, Raw(encode(config.served)), error
    )
    flag_type = experiment.lifetime.flag_type or flag_type_of(experiment.definition)
    value = flag_value(flag_type, variant.name, config.served or {})
    return ChosenVariant("split", served, variant.enroll, Raw(encode(value)))


def _by_rule(rule: Literal["override", "winner"], arm: ChosenVariant) -> ChosenVariant:
    return ChosenVariant(rule, arm.served, arm.enroll, arm.flag_value)


class Assignment(Struct, frozen=True, gc=False):
    experiment_id: str
    unit_id: str
    variant_id: str
    assigned_at: datetime
