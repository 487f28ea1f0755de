"""Exposures and conversions, and what counts as the same one."""

from collections.abc import Collection, Sequence
from datetime import datetime

from msgspec import Struct
from msgspec.structs import replace

from domain.errors import MAX_FAULTS, Fault, Invalid
from domain.measurement.properties import Properties

MAX_METRICS = 200
MAX_VALUE = 1e15


class Exposure(Struct, frozen=True, gc=False):
    """`dated`: the sender gave the time, and we did not. `elsewhere_at` is for the store to set:
    the earliest time of an exposure to another variant. `awaits_assignment`: a device sent it
    before its unit had an assignment, so it counts `as_assigned` if one comes. With
    `needs_assignment`, which a public key's has, it does not count at all until then."""

    unit_id: str
    variant_id: str
    occurred_at: datetime
    dated: bool
    elsewhere_at: datetime | None = None
    awaits_assignment: bool = False
    attributes: Properties | None = None
    needs_assignment: bool = False


class Conversion(Struct, frozen=True, gc=False):
    """`sent_as` is for `Cohorts` to set: the linked anonymous id under which it is stored."""

    unit_id: str
    metric: str
    value: float
    idempotency_key: str | None
    occurred_at: datetime
    sent_as: str | None = None


class AddedConversions(Struct, frozen=True):
    """`key_conflicts` were dropped as repeats, though their unit or metric is another."""

    recorded: int
    key_conflicts: int


class Recorded(Struct, frozen=True, omit_defaults=True):
    received: int
    recorded: int
    deduplicated: int
    key_conflicts: int = 0


class MetricTotal(Struct, frozen=True):
    metric: str
    count: int
    value_sum: float


class Totals(Struct, frozen=True):
    """Everything that is stored, whether or not it counts in results."""

    exposures: dict[str, int]
    conversions: list[MetricTotal]


def seen_again(first: Exposure, later: Exposure) -> Exposure:
    """Merge a unit's stored exposure with one that arrives later.

    The first to arrive fixes the variant and the attributes. A later one can only move its time
    back, or record that the unit also met another variant. An exposure that needs an assignment may
    be made up. It never changes one that does not, and gives way to it.
    """
    if first.needs_assignment != later.needs_assignment:
        if later.needs_assignment:
            return first
        if later.variant_id != first.variant_id:
            return later
        first = replace(first, needs_assignment=False)
    if later.variant_id != first.variant_id:
        return replace(
            first, elsewhere_at=min(later.occurred_at, first.elsewhere_at or later.occurred_at)
        )
    if later.occurred_at < first.occurred_at:
        return replace(first, occurred_at=later.occurred_at, dated=later.dated)
    return first


def check_metric_limit(
    known: Collection[str], conversions: Sequence[Conversion], free: Collection[str] = ()
) -> None:
    """Raise `Invalid` if the conversions bring too many metric names. `free` ones do not count."""
    metrics = set(known)
    faults = []
    for index, conversion in enumerate(conversions):
        if conversion.metric in free:
            continue
        if len(metrics) < MAX_METRICS:
            metrics.add(conversion.metric)
        elif conversion.metric not in metrics:
            error = f"an experiment can have at most {MAX_METRICS} distinct metrics"
            faults.append(Fault(f"conversions[{index}].metric", error))
    if faults:
        raise Invalid(faults[:MAX_FAULTS])


def first_of_person(exposures: Sequence[Exposure]) -> Exposure:
    """Merge the exposures of a user's own and anonymous ids. The earliest fixes the variant."""
    first = min(exposures, key=lambda each: (each.occurred_at, each.unit_id))
    elsewhere = (
        each.elsewhere_at if each.variant_id == first.variant_id else each.occurred_at
        for each in exposures
    )
    return replace(first, elsewhere_at=min(filter(None, elsewhere), default=None))
