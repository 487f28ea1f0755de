"""What each sender may say. Every route that takes events goes by these rules.

A device is an app in a user's hands, and may say anything. It can change how its own unit counts,
and nothing else. A backend is trusted.
"""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import datetime, timedelta
from typing import Literal, Protocol

from msgspec import Struct

from domain.errors import Fault, Forbidden, Invalid
from domain.experiments.experiment import Definition
from domain.identifiers import is_anonymous
from domain.measurement.events import Conversion, Exposure, check_metric_limit

CLOCK_TOLERANCE = timedelta(seconds=5)
# Of the names that one device brings, only so many use up the room of the other devices.
NAMES_THAT_COUNT_FOR_OTHERS = 20


class Reachable(Protocol):
    """The definition of an experiment or a flag."""

    @property
    def anonymous(self) -> bool: ...


class Device(Struct, frozen=True, gc=False):
    """A user's, behind the gateway. Wherever a sender is optional, None stands for a backend.

    `linked` has those of the user's anonymous ids that the request names.
    """

    unit_id: str
    unit_types: Collection[str]
    linked: Collection[str] = ()

    def reaches(self, _definition: Reachable) -> bool:
        return True

    def check_unit_type(self, unit_type: str) -> None:
        if unit_type not in self.unit_types:
            raise Forbidden(
                f"the gateway may not make requests for units of type {unit_type}; to allow that, "
                "add the type to SORTITION_GATEWAY_UNIT_TYPES"
            )

    def check_asks_for(self, unit_id: str) -> None:
        if unit_id != self.unit_id:
            raise Forbidden(
                "the gateway may request variants only for the user in fetch-auth-userid"
            )

    def check_sends_for(self, unit_ids: Iterable[str]) -> None:
        if any(unit_id != self.unit_id and unit_id not in self.linked for unit_id in unit_ids):
            raise Forbidden(
                "the gateway may send events only for the user in fetch-auth-userid, "
                "and the ids that are linked to them"
            )


class Visitor(Struct, frozen=True, gc=False):
    """A device that has only a public key, which anyone may have."""

    address: str

    def reaches(self, definition: Reachable) -> bool:
        return definition.anonymous

    def check_unit_type(self, unit_type: str) -> None:
        if unit_type != "user":
            raise Forbidden("a public key can be used only with the unit type user")

    def check_asks_for(self, unit_id: str) -> None:
        self.check_sends_for([unit_id])

    def check_sends_for(self, unit_ids: Iterable[str]) -> None:
        if not all(map(is_anonymous, unit_ids)):
            raise Forbidden(
                "a public key can be used only with anonymous ids, which start with anon_"
            )


AnyDevice = Device | Visitor


def check_asks_in(
    device: AnyDevice, unit_type: str | None, unit_id: str, definitions: Iterable[Definition]
) -> None:
    """Raise `Forbidden` unless the device may ask for this unit's variants in these experiments.

    With no `unit_type`, the unit has the type of each experiment.
    """
    device.check_asks_for(unit_id)
    if unit_type:
        device.check_unit_type(unit_type)
        return
    for definition in filter(device.reaches, definitions):
        device.check_unit_type(definition.unit_type)


def check_item(device: AnyDevice, unit_type: str, unit_id: str, field_of_type: str) -> None:
    """Raise `Invalid` unless the device may send an item for this unit."""
    field = field_of_type
    try:
        device.check_unit_type(unit_type)
        field = "unit_id"
        device.check_sends_for([unit_id])
    except Forbidden as error:
        raise Invalid([Fault(field, str(error))]) from None


class SendersClock(Struct, frozen=True):
    """`sent_at` is what the sender's clock showed when ours showed `now`."""

    now: datetime
    sent_at: datetime | None = None

    def time_of(self, occurred_at: datetime) -> tuple[datetime, bool]:
        """Return the time by our clock, and whether it is still the time that the sender gave."""
        is_off = self.sent_at is not None and abs(self.sent_at - self.now) > CLOCK_TOLERANCE
        age = (self.sent_at if self.sent_at and is_off else self.now) - occurred_at
        if age < timedelta():
            return self.now, False
        try:
            return self.now - age, True
        except OverflowError:
            raise ValueError(
                "must lie in the years 1 to 9999 after it is corrected for the clock skew that "
                "sent_at shows"
            ) from None


def as_assigned(exposure: Exposure, variant_id: str, assigned_at: datetime) -> Exposure:
    """Move a device's exposure to its unit's assigned variant, and to no earlier than that."""
    # A time that we have moved is ours, and says nothing of the order of the device's events.
    time = max(exposure.occurred_at, assigned_at)
    dated = exposure.dated and time == exposure.occurred_at
    return Exposure(exposure.unit_id, variant_id, time, dated, attributes=exposure.attributes)


class KeyUse(Struct):
    """A stored conversion under its key. Once a backend has sent it, the key is `taken` for all
    units. A device's key is its own unit's alone."""

    unit_id: str
    metric: str
    taken: bool


def use_key(
    uses: list[KeyUse], sent: Conversion, by_device: bool
) -> Literal["new", "repeat", "conflict"]:
    """Classify a conversion by the earlier uses of its idempotency key, and update those uses."""
    own = next((use for use in uses if use.unit_id == sent.unit_id), None)
    taken = None if by_device else next((use for use in uses if use.taken), None)
    first = own or taken
    if first is None:
        uses.append(KeyUse(sent.unit_id, sent.metric, taken=not by_device))
        return "new"
    if not (by_device or taken):
        first.taken = True
    return "repeat" if (first.unit_id, first.metric) == (sent.unit_id, sent.metric) else "conflict"


def check_device_metric_limit(
    brought_by: Mapping[str, str],
    of_backends: Collection[str],
    device: str,
    sent: Sequence[Conversion],
) -> None:
    """Devices have their own room for names, beside those that backends use.

    `brought_by` has, for each name in that room, an id of the device that first sent it.
    """
    so_far: Counter[str] = Counter()
    counted = []
    for name, bringer in brought_by.items():
        so_far[bringer] += 1
        if bringer == device or so_far[bringer] <= NAMES_THAT_COUNT_FOR_OTHERS:
            counted.append(name)
    check_metric_limit(counted, sent, free={*brought_by, *of_backends})
