"""Which edits an experiment allows, and what is noted when it takes one."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from datetime import datetime

from msgspec.structs import replace

from domain.errors import Fault
from domain.experiments.allocations import bucket_counts, sum_to_one
from domain.experiments.experiment import Definition, Experiment, Lifetime, Period, Status
from domain.experiments.flag_types import flag_type_of, type_changes

NEXT_STATUSES: dict[Status, tuple[Status, ...]] = {
    "draft": ("active",),
    "active": ("paused", "completed"),
    "paused": ("active", "completed"),
    "completed": (),
}


def forbidden_edits(current: Experiment, new: Definition) -> Iterator[Fault]:
    old = current.definition
    if new.id != old.id:
        yield Fault("id", f"cannot change; it is {old.id}")
    if new.status != old.status and new.status not in NEXT_STATUSES[old.status]:
        allowed = " or ".join((old.status, *NEXT_STATUSES[old.status]))
        yield Fault(
            "status", f"cannot change from {old.status} to {new.status}; it can be {allowed}"
        )
    if old.status == "draft":
        return

    if new.unit_type != old.unit_type:
        yield Fault("unit_type", "cannot change once out of draft")
    if (old.analysis and old.analysis.plan) != (new.analysis and new.analysis.plan):
        yield Fault("analysis.plan", "cannot change once out of draft")
    allocations = [[variant.allocation for variant in each.variants] for each in (old, new)]
    if old.rollout and new.rollout and allocations[0] != allocations[1]:
        yield Fault("variants", "must keep their allocations in a roll-out, once out of draft")
    names = [variant.name for variant in old.variants]
    if [variant.name for variant in new.variants[: len(names)]] != names:
        yield Fault(
            "variants",
            f"must start with {', '.join(names)}: once out of draft, variants can be added "
            "at the end but not removed, renamed or reordered",
        )
    else:
        for index, (before, after) in enumerate(zip(old.variants, new.variants, strict=False)):
            if before.id != after.id:
                yield Fault(f"variants[{index}].id", f"cannot change; it is {before.id}")
    if (old.layer and old.layer.name) != (new.layer and new.layer.name):
        yield Fault("layer", "cannot change once out of draft")
    elif old.layer and new.layer:
        (old_from, old_to), (new_from, new_to) = old.layer.range, new.layer.range
        if new_from > old_from or new_to < old_to:
            yield Fault("layer.range", "can only grow once out of draft")
    yield from type_changes(current.lifetime.flag_type, old, new)


class Neighbours:
    """The experiments that a definition has to stand beside."""

    def __init__(self, definitions: Iterable[Definition]) -> None:
        self._holders: defaultdict[tuple[str, str], list[Definition]] = defaultdict(list)
        for definition in definitions:
            for claim in _claims(definition).values():
                self._holders[claim].append(definition)

    @classmethod
    def near(cls, new: Definition, definitions: Iterable[Definition]) -> "Neighbours":
        """Only those that this one may clash with, which is quicker among thousands."""
        variant_ids, layer = {variant.id for variant in new.variants}, new.layer and new.layer.name
        return cls(
            other
            for other in definitions
            if other.name == new.name
            or other.id == new.id
            or (other.layer and other.layer.name == layer)
            or not variant_ids.isdisjoint([variant.id for variant in other.variants])
        )

    def clashes(self, new: Definition) -> Iterator[Fault]:
        for field, claim in _claims(new).items():
            rivals = (other for other in self._holders[claim] if other is not new)
            if field == "layer.range":
                other = next((other for other in rivals if _overlap(new, other)), None)
                if other:
                    yield Fault(
                        field,
                        f"overlaps the range of the experiment {other.name!r} in the same layer",
                    )
            elif other := next(rivals, None):
                yield Fault(field, f"is taken by the experiment {other.name!r}")


def _claims(definition: Definition) -> dict[str, tuple[str, str]]:
    """What it holds that another cannot, by field."""
    claims = {"name": ("name", definition.name), "id": ("id", definition.id)}
    claims |= {f"variants[{i}].id": ("variant", v.id) for i, v in enumerate(definition.variants)}
    if definition.layer and definition.status in ("active", "paused"):
        claims["layer.range"] = ("layer", definition.layer.name)
    return claims


def _overlap(a: Definition, b: Definition) -> bool:
    if not (a.layer and b.layer):
        return False
    return a.layer.range[0] < b.layer.range[1] and b.layer.range[0] < a.layer.range[1]


def lifetime_with(lifetime: Lifetime, definition: Definition, now: datetime) -> Lifetime:
    """The lifetime once `definition` is in force. The same definition again changes nothing."""
    allocations = [variant.allocation for variant in definition.variants]
    if definition.status == "draft" or not sum_to_one(allocations):
        return lifetime

    counts = zip(definition.variants, bucket_counts(allocations), strict=True)
    buckets = {variant.id: count for variant, count in counts if count}
    periods = lifetime.periods
    if not periods or (periods[-1].buckets != buckets and definition.status != "completed"):
        # Another instance's clock may be behind ours, and periods must stay in order.
        periods += (Period(max(now, periods[-1].since) if periods else now, buckets),)

    # One that is created as completed ran elsewhere, and ended at no time that we know.
    completed_at = lifetime.completed_at if definition.status == "completed" else None
    if definition.status == "completed" and lifetime.status in ("active", "paused"):
        completed_at = now
    return replace(
        lifetime,
        status=definition.status,
        periods=periods,
        completed_at=completed_at,
        flag_type=lifetime.flag_type or flag_type_of(definition),
    )
