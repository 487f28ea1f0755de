"""A message in the Segment format, and the event, exposure or login that it means.

Each function raises `Invalid` with the first fault of its message. `notices` is as in
`event_items.py`.
"""

import json
from collections.abc import Sequence
from datetime import datetime
from functools import lru_cache
from hashlib import sha256
from typing import Annotated, Any

from msgspec import Struct

from application.measurement.readers import FindExperiment, Login
from domain import identifiers, values
from domain.assignment.entry import CompiledExperiment
from domain.errors import Fault, Invalid
from domain.experiments.experiment import Variant
from domain.fields import check_field
from domain.json_values import MAX_DEPTH, deeper_than
from domain.measurement.events import Exposure
from domain.measurement.properties import flatten
from domain.measurement.senders import SendersClock
from domain.measurement.tracked import Event, custom_event_name, event_value
from entrypoints.http.api.event_items import FreeForm

EXPERIMENT_VIEWED = "Experiment Viewed"
_VALUE_KEYS = ("revenue", "total", "value")
_EXPERIMENT_KEYS = ("experiment_name", "experiment_id", "experimentId")
_VARIANT_KEYS = ("variation_name", "variation_id", "variationId")
_NO_ID = "is missing, and so is timestamp, so this event counts once however often it happens"


class _SomeText:
    described_as = str | None


# A value of another type is the fault of its message alone, so decoding takes anything.
Text = Annotated[Any, _SomeText]


class SegmentMessage(Struct, rename="camel", gc=False):
    """One call of an analytics library. Other fields, such as `context`, are ignored."""

    type: Text = None
    event: Text = None
    name: Text = None
    user_id: Text = None
    anonymous_id: Text = None
    previous_id: Text = None
    message_id: Text = None
    timestamp: Text = None
    original_timestamp: Text = None
    properties: FreeForm = None


def to_event(
    clock: SendersClock, is_relayed: bool, notices: list[Fault], message: SegmentMessage
) -> Event:
    """Read a `track`, `page` or `screen` message."""
    unit_id, name, given = _unit(message), message.type, message.properties
    if name == "track":
        if type(message.event) is not str:
            raise Invalid([Fault("event", "required" if message.event is None else "must be text")])
        name = check_field("event", _event_name, message.event)
    elif message.name and isinstance(given or {}, dict):
        given = {"name": message.name} | (given or {})
    time, _ = _time(message, clock)
    properties, value = flatten(given, notices), _value(given, notices)
    try:
        id_ = identifiers.opaque_key(message.message_id)
    except ValueError:
        id_ = _content_id(message, unit_id, notices)
    return Event("user", unit_id, name, id_, value, time, properties or None, is_relayed)


def to_exposure(
    find: FindExperiment, clock: SendersClock, notices: list[Fault], message: SegmentMessage
) -> tuple[CompiledExperiment, Exposure]:
    """Read an `Experiment Viewed`. Its other properties are the exposure's attributes."""
    given = message.properties if isinstance(message.properties, dict) else {}
    compiled = _experiment(_given_names(given, _EXPERIMENT_KEYS), find)
    variant = _variant(_given_names(given, _VARIANT_KEYS), compiled.definition.variants)
    others = {k: v for k, v in given.items() if k not in _EXPERIMENT_KEYS + _VARIANT_KEYS}
    attributes = flatten(others, notices) or None
    exposure = Exposure(_unit(message), variant.id, *_time(message, clock), attributes=attributes)
    return compiled, exposure


def to_login(
    clock: SendersClock, notices: list[Fault], place: str, message: SegmentMessage
) -> Login | None:
    """Read an `identify` or an `alias`. One that does not name two ids links nothing."""
    is_alias = message.type == "alias"
    field = "previousId" if is_alias else "anonymousId"
    given = message.previous_id if is_alias else message.anonymous_id
    if is_alias and (_is_absent(given) or _is_absent(message.user_id)):
        raise Invalid([Fault(field if _is_absent(given) else "userId", "required")])
    unit_id = _unit(message)
    if _is_absent(given) or _is_absent(message.user_id) or str(given) == unit_id:
        return None
    if identifiers.is_anonymous(unit_id):
        raise Invalid([Fault("userId", "must be a user's id, and not an anonymous one")])
    # The login's own time, not its place in a batch, says whether it came before an exposure.
    time, is_dated = _time(message, clock)
    anonymous_id = check_field(field, _anonymous_id, given)
    if is_alias and not anonymous_id.endswith(str(given)):
        notices.append(Fault(field, "is read as an anonymous id; two user ids cannot be merged"))
    return Login(anonymous_id, unit_id, time if is_dated else None, place + field)


_event_name = lru_cache(1024)(custom_event_name)


def _is_absent(id_: object) -> bool:
    """An app that has no id often sends an empty one, or a placeholder such as "undefined"."""
    if not isinstance(id_, str):
        return id_ is None
    return not id_.strip() or id_.lower() in identifiers.PLACEHOLDERS


def _unit(message: SegmentMessage) -> str:
    if message.user_id is not None:
        try:
            return identifiers.unit_id(message.user_id)
        except ValueError as error:
            if not _is_absent(message.user_id):
                raise Invalid([Fault("userId", str(error))]) from None
    if _is_absent(message.anonymous_id):
        raise Invalid([Fault("userId", "required, unless there is an anonymousId")])
    return check_field("anonymousId", _anonymous_id, message.anonymous_id)


def _anonymous_id(given: object) -> str:
    text = given if isinstance(given, str) else identifiers.opaque_key(given)
    return identifiers.anonymous_id_for(text)


def _time(message: SegmentMessage, clock: SendersClock) -> tuple[datetime, bool]:
    given = message.timestamp or message.original_timestamp
    if not given:
        return clock.now, False
    try:
        time = values.instant(given)
    except ValueError as error:
        field = "timestamp" if message.timestamp else "originalTimestamp"
        raise Invalid([Fault(field, str(error))]) from None
    return (time, True) if time <= clock.now else (clock.now, False)


def _value(properties: object, notices: list[Fault]) -> float:
    if isinstance(properties, dict):
        for key in _VALUE_KEYS:
            if properties.get(key) is not None:
                try:
                    return event_value(properties[key])
                except ValueError as error:
                    notices.append(Fault(f"properties.{key}", f"is not the value: it {error}"))
    return 1.0


def _content_id(message: SegmentMessage, unit_id: str, notices: list[Fault]) -> str:
    """Make an id for an event that has no usable one, which is the same when it is sent again."""
    # Segment may correct `timestamp` anew for each delivery, and never changes the original.
    time = message.original_timestamp or message.timestamp
    if not (time or message.message_id):
        notices.append(Fault("messageId", _NO_ID))
    parts = [unit_id, message.message_id, time, message.name, message.properties]
    shallow = [flatten(part, []) if deeper_than(part, MAX_DEPTH) else part for part in parts]
    return sha256(json.dumps(shallow, sort_keys=True, default=str).encode()).hexdigest()[:32]


def _given_names(properties: dict[str, Any], keys: Sequence[str]) -> dict[str, str]:
    given = {key: str(properties[key]) for key in keys if type(properties.get(key)) in (str, int)}
    if not given:
        raise Invalid(
            [Fault(f"properties.{keys[0]}", f"required, or else {' or '.join(keys[1:])}")]
        )
    return given


def _experiment(given: dict[str, str], find: FindExperiment) -> CompiledExperiment:
    """Take the first that is found, since another tool's name or id may stand beside ours."""
    faults = []
    for key, name in given.items():
        try:
            compiled = find(name)
        except Invalid as error:
            why = error.faults[0].error
        else:
            if compiled.definition.unit_type == "user":
                return compiled
            why = f"its unit type is {compiled.definition.unit_type}, and a message names a user"
        faults.append(Fault(f"properties.{key}", f"{name[:128]!a}: {why}"))
    raise Invalid(faults)


def _variant(given: dict[str, str], variants: Sequence[Variant]) -> Variant:
    """Find a variant by its name or id, or else by its position."""
    for name in given.values():
        for variant in variants:
            if name in (variant.name, variant.id):
                return variant
    key, name = next(iter(given.items()))
    # Beside a name that we do not know, a number may be another tool's, and mean another variant.
    by_position = {str(index): variant for index, variant in enumerate(variants)}
    if key != "variation_name" and name in by_position:
        return by_position[name]
    names = ", ".join(variant.name for variant in variants)
    raise Invalid([Fault(f"properties.{key}", f"{name[:128]!a}: must be one of {names}")])
