"""The items of a batch as they are sent, and the domain value that each one means.

A reader raises `Invalid` with the first fault of its item, and adds to `notices` what it leaves
out of a good one. The checks that run for every item of a large batch are written out in place,
since a call of `check_field` for each would cost more.
"""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import lru_cache
from typing import Annotated, Any

from msgspec import Struct

from domain import identifiers, values
from domain.errors import Fault, Invalid
from domain.experiments.experiment import Variant
from domain.fields import check_field
from domain.measurement.events import MAX_VALUE, Conversion, Exposure
from domain.measurement.properties import flatten, properties
from domain.measurement.senders import SendersClock
from domain.measurement.tracked import Event, custom_event_name, event_value


class _AnObject:
    described_as = dict[str, Any] | None


# It should be an object, but nothing else that stands there may cost the item.
FreeForm = Annotated[Any, _AnObject]


class SentItem(Struct, kw_only=True, forbid_unknown_fields=True, gc=False):
    user_id: str | int | None = None
    unit_id: str | int | None = None
    occurred_at: datetime | None = None


class SentExposure(SentItem, kw_only=True):
    """An exposure. It needs `user_id` or `unit_id`, and `variation_index` or `variant`."""

    variation_index: int | None = None
    variant: str | None = None
    attributes: dict[str, Any] | None = None


class SentExposureTo(SentExposure, kw_only=True):
    experiment: str
    attributes: FreeForm = None


class SentConversion(SentItem, kw_only=True):
    """A conversion. It needs `user_id` or `unit_id`.

    Without an idempotency key, it counts again each time that it is sent.
    """

    metric: str
    value: float | None = None
    idempotency_key: str | int | None = None


class SentEvent(SentItem, kw_only=True):
    """An event. It needs `unit_id`. Events with the same unit, `name` and `id` count once."""

    name: str
    id: str | int
    unit_type: str | None = None
    value: float | str | None = None
    properties: FreeForm = None


def exposure_reader(
    variants: Sequence[Variant], clock: SendersClock, notices: list[Fault] | None = None
) -> Callable[[SentExposure], Exposure]:
    """Make the function that checks a sent exposure, and finds its variant among these.

    Without a list for notices, an attribute that cannot be kept as it is makes the exposure bad.
    """
    by_index: dict[int | None, str] = {i: variant.id for i, variant in enumerate(variants)}
    by_name = {variant.name: variant.id for variant in variants}

    def read(sent: SentExposure) -> Exposure:
        variant_id = by_index.get(sent.variation_index)
        if variant_id is None or sent.variant is not None:
            variant_id = _variant(sent, by_name, variant_id)
        unit_id, time, dated = _unit(sent), clock.now, False
        if sent.occurred_at is not None:
            time, dated = _time(sent.occurred_at, clock)
        if not sent.attributes:
            return Exposure(unit_id, variant_id, time, dated)
        if notices is None:
            attributes = check_field("attributes", properties, sent.attributes)
        else:
            attributes = flatten(sent.attributes, notices, "attributes")
        return Exposure(unit_id, variant_id, time, dated, attributes=attributes)

    return read


def event_reader(
    clock: SendersClock, from_device: bool, notices: list[Fault]
) -> Callable[[SentEvent], Event]:
    """Make the function that checks a sent event, and turns it into an `Event`."""

    def read(sent: SentEvent) -> Event:
        unit_type = sent.unit_type
        return Event(
            "user" if unit_type is None else check_field("unit_type", _unit_type, unit_type),
            _unit(sent),
            check_field("name", _name, sent.name),
            check_field("id", identifiers.opaque_key, sent.id),
            _value(sent.value),
            clock.now if sent.occurred_at is None else _time(sent.occurred_at, clock)[0],
            flatten(sent.properties, notices) if sent.properties else None,
            from_device,
        )

    return read


def conversion_reader(clock: SendersClock) -> Callable[[SentConversion], Conversion]:
    """Make the function that checks a sent conversion, and turns it into a `Conversion`."""

    def read(sent: SentConversion) -> Conversion:
        unit_id = _unit(sent)
        time = clock.now if sent.occurred_at is None else _time(sent.occurred_at, clock)[0]
        value = _value(sent.value)
        field = "metric"
        try:
            metric = _metric(sent.metric)
            field = "idempotency_key"
            key = (
                None
                if sent.idempotency_key is None
                else identifiers.opaque_key(sent.idempotency_key)
            )
        except ValueError as error:
            raise Invalid([Fault(field, str(error))]) from None
        return Conversion(unit_id, metric, value, key, time)

    return read


# The same few names come in every request.
_name, _metric, _unit_type = map(
    lru_cache(1024), (custom_event_name, identifiers.label, identifiers.word)
)


def _value(value: float | str | None) -> float:
    if value is None:
        return 1.0
    if type(value) is float and -MAX_VALUE <= value <= MAX_VALUE:
        return value
    return check_field("value", event_value, value)


def _unit(sent: SentItem) -> str:
    try:
        if sent.unit_id is None:
            return identifiers.unit_id(sent.user_id)
        if sent.user_id is not None and str(sent.user_id) != str(sent.unit_id):
            raise ValueError("differs from user_id; give one of the two")
        return identifiers.unit_id(sent.unit_id)
    except ValueError as error:
        # Where neither is given, name the one that the route's manual does.
        is_tracked = sent.user_id is None and isinstance(sent, SentEvent | SentExposureTo)
        field = "user_id" if sent.unit_id is None and not is_tracked else "unit_id"
        raise Invalid([Fault(field, str(error))]) from None


def _time(time: datetime, clock: SendersClock) -> tuple[datetime, bool]:
    try:
        return clock.time_of(values.instant(time))
    except ValueError as error:
        raise Invalid([Fault("occurred_at", str(error))]) from None


def _variant(sent: SentExposure, by_name: dict[str, str], indexed: str | None) -> str:
    if sent.variation_index is not None and indexed is None:
        raise Invalid([Fault("variation_index", f"must be from 0 to {len(by_name) - 1}")])
    if sent.variant is None:
        field = "variant" if isinstance(sent, SentExposureTo) else "variation_index"
        raise Invalid([Fault(field, "required")])
    if sent.variant not in by_name:
        raise Invalid([Fault("variant", f"must be one of {', '.join(by_name)}")])
    if indexed not in (None, by_name[sent.variant]):
        raise Invalid([Fault("variant", "differs from variation_index; give one of the two")])
    return by_name[sent.variant]
