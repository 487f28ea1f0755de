"""What an experiment declares to have the workers raise its traffic, and what that requires."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from typing import Annotated, Any

from msgspec import Struct
from msgspec.structs import force_setattr

from domain import values
from domain.errors import Fault
from domain.experiments.analysis import Analysis
from domain.fields import Check, Fields, a_list, check_into

# The audit log gives this as the actor of each step and of the finish.
ROLLOUT_ACTOR = "rollout"
MAX_STEPS = 20
MAX_HOLD_HOURS = 365 * 24


class Rollout(Struct, frozen=True, forbid_unknown_fields=True):
    """`steps` are rising values of `traffic`, and each is held for at least `hold_hours`.
    With `finish`, the treatment is shipped after the last step without waiting for a person."""

    steps: Annotated[tuple[Decimal, ...], Check(a_list(1, MAX_STEPS))]
    hold_hours: Annotated[float, Check(values.number(0, MAX_HOLD_HOURS))] = 24
    finish: Annotated[bool, Check(values.boolean)] = False

    def __post_init__(self) -> None:
        # A store may give 24 back as 24.0, and the next edit would then seem to change it.
        if isinstance(self.hold_hours, float) and self.hold_hours.is_integer():
            force_setattr(self, "hold_hours", int(self.hold_hours))


def read_rollout(document: object, faults: list[Fault]) -> Rollout:
    def steps(_: object, items: list[Any]) -> tuple[Decimal, ...]:
        rising: list[Decimal] = []
        for index, item in enumerate(items):
            field, before = f"rollout.steps[{index}]", rising[-1] if rising else 0
            step = check_into(faults, field, values.share, item)
            if step is not None and step > before:
                rising.append(step)
            elif step is not None:
                which = ", which is the step before it" if rising else ""
                faults.append(Fault(field, f"must be greater than {before}{which}"))
        return tuple(rising)

    return Fields(Rollout, document, "rollout", faults, steps=steps).finish()


def faults_of_rollout(analysis: Analysis | None, allocations: Sequence[Decimal]) -> Iterator[Fault]:
    """Check the other fields of a definition that has a roll-out."""
    if allocations and len(allocations) != 2:
        yield Fault("variants", "must be exactly two in a roll-out: the control and the treatment")
    for index, allocation in enumerate(allocations):
        if allocation == 0:
            error = "must be greater than 0 in a roll-out, which compares the two variants"
            yield Fault(f"variants[{index}].allocation", error)
    if not (analysis and analysis.guardrails):
        error = "must have at least one guardrail in a roll-out, to show that each step is safe"
        yield Fault("analysis.guardrails", error)
    for name in ("plan", "one_look"):
        if analysis and getattr(analysis, name):
            error = "cannot be combined with a roll-out, which has no fixed end"
            yield Fault(f"analysis.{name}", error)
