"""What a sender says, and the events that it means. One bad event refuses the whole batch.

What could not even be read stands in its batch as a `Fault`, so that all are reported together.
"""

from collections.abc import Callable, Sequence
from datetime import datetime
from functools import cache
from typing import TypeVar

from msgspec import Struct

from domain import identifiers, values
from domain.errors import MAX_FAULTS, Fault, Invalid
from domain.experiments.experiment import Variant
from domain.measurement.events import MAX_VALUE, Conversion, Exposure
from domain.measurement.senders import SendersClock


class _SentEvent(Struct, kw_only=True, forbid_unknown_fields=True, gc=False):
    user_id: str | int | None = None
    unit_id: str | int | None = None
    occurred_at: datetime | None = None


class SentExposure(_SentEvent, kw_only=True):
    """Needs `user_id` or `unit_id`, and `variation_index` or `variant`."""

    variation_index: int | None = None
    variant: str | None = None


class SentConversion(_SentEvent, kw_only=True):
    """Needs `user_id` or `unit_id`. Without a key, each sending counts."""

    metric: str
    value: float | None = None
    idempotency_key: str | int | None = None


Sent = TypeVar("Sent", bound=_SentEvent)
Event = TypeVar("Event")


def exposures_of(
    batch: Sequence[SentExposure | Fault], variants: Sequence[Variant], clock: SendersClock
) -> list[Exposure]:
    by_index: dict[int | None, str] = {i: variant.id for i, variant in enumerate(variants)}
    by_name = {variant.name: variant.id for variant in variants}

    def read(sent: SentExposure) -> Exposure:
        variant_id = by_index.get(sent.variation_index)
        if variant_id is None or sent.variant is not None:
            variant_id = _variant(sent, by_name, variant_id)
        if sent.occurred_at is None:
            return Exposure(_unit(sent), variant_id, clock.now, False)
        return Exposure(_unit(sent), variant_id, *_time(sent.occurred_at, clock))

    return _read_each("exposures", batch, read)


def conversions_of(
    batch: Sequence[SentConversion | Fault], clock: SendersClock
) -> list[Conversion]:
    label = cache(identifiers.label)

    def read(sent: SentConversion) -> Conversion:
        unit_id = _unit(sent)
        time = clock.now if sent.occurred_at is None else _time(sent.occurred_at, clock)[0]
        value = 1.0 if sent.value is None else sent.value
        if not -MAX_VALUE <= value <= MAX_VALUE:
            raise Invalid([Fault("value", "must be finite, and at most 1e15 in size")])
        field = "metric"
        try:
            metric = label(sent.metric)
            field = "idempotency_key"
            key = (
                None
                if sent.idempotency_key is None
                else identifiers.opaque_key(sent.idempotency_key)
            )
        except ValueError as error:
            raise Invalid([Fault(field, str(error))]) from None
        return Conversion(unit_id, metric, value, key, time)

    return _read_each("conversions", batch, read)


def _read_each(
    name: str, batch: Sequence[Sent | Fault], read: Callable[[Sent], Event]
) -> list[Event]:
    events = []
    faults: list[Fault] = []
    for index, item in enumerate(batch):
        if len(faults) == MAX_FAULTS:
            break
        if isinstance(item, Fault):
            faults.append(item)
            continue
        try:
            events.append(read(item))
        except Invalid as error:
            faults.append(Fault(f"{name}[{index}].{error.faults[0].field}", error.faults[0].error))
    if faults:
        raise Invalid(faults)
    return events


def _unit(sent: _SentEvent) -> str:
    try:
        if sent.unit_id is None:
            return identifiers.unit_id(sent.user_id)
        if sent.user_id is not None and str(sent.user_id) != str(sent.unit_id):
            raise ValueError("differs from user_id; give one of the two")
        return identifiers.unit_id(sent.unit_id)
    except ValueError as error:
        field = "user_id" if sent.unit_id is None else "unit_id"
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
        raise Invalid([Fault("variation_index", "required")])
    if sent.variant not in by_name:
        raise Invalid([Fault("variant", f"must be one of {', '.join(by_name)}")])
    if indexed not in (None, by_name[sent.variant]):
        raise Invalid([Fault("variant", "differs from variation_index; give one of the two")])
    return by_name[sent.variant]
