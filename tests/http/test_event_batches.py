import json
from datetime import timedelta

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.errors import Invalid
from domain.json_values import encode
from domain.measurement.events import Conversion, Exposure
from domain.measurement.senders import SendersClock
from entrypoints.http.api.event_batches import ConversionBatch, ExposureBatch
from tests.support.experiments import NOW, faults, rules_of
from tests.support.strategies import json_values

VARIANTS = rules_of().definition.variants


def exposures(*events):
    batch = ExposureBatch.read(json.dumps({"exposures": events}).encode())
    return batch.to_exposures(VARIANTS, SendersClock(NOW, batch.sent_at))


def conversions(*events):
    batch = ConversionBatch.read(json.dumps({"conversions": events}).encode())
    return batch.to_conversions(SendersClock(NOW, batch.sent_at))


def test_either_spelling_gives_the_same_exposure():
    assert exposures(
        {"user_id": "123", "variation_index": 1},
        {"unit_id": 123, "variant": "b", "occurred_at": "2026-01-05T11:00:00+02:00"},
    ) == [
        Exposure("123", VARIANTS[1].id, NOW, dated=False),
        Exposure("123", VARIANTS[1].id, NOW - timedelta(hours=1), dated=True),
    ]


def test_a_conversion_is_worth_1_now_unless_it_says_otherwise():
    assert conversions({"user_id": 1, "metric": "m", "occurred_at": None}) == [
        Conversion("1", "m", 1, None, NOW)
    ]


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"user_id": "a\0"}, "user_id"),
        ({"user_id": "\ud800"}, "user_id"),
        ({"user_id": True}, "user_id"),
        ({"user_id": 1.5}, "user_id"),
        ({"user_id": None}, "user_id"),
        ({"unit_id": "other"}, "unit_id"),
        ({"variation_index": 2}, "variation_index"),
        ({"variation_index": -1}, "variation_index"),
        ({"variation_index": None}, "variation_index"),
        ({"variant": "z"}, "variant"),
        ({"variant": "b"}, "variant"),
        ({"occurred_at": "2026-01-05T10:00:00"}, "occurred_at"),
        ({"occured_at": None}, "occured_at"),
    ],
)
def test_a_bad_exposure_is_named_by_its_place(change, field):
    good = {"user_id": "u1", "variation_index": 0}
    with pytest.raises(Invalid) as raised:
        exposures(good, good | change, good)
    assert list(faults(raised)) == [f"exposures[1].{field}"]


@pytest.mark.parametrize(
    "change",
    [
        {"value": float("nan")},
        {"value": float("inf")},
        {"value": -1.1e15},
        {"value": 10**400},
        {"value": "1"},
        {"metric": ""},
        {"metric": "m" * 129},
        {"idempotency_key": ""},
    ],
)
def test_a_bad_conversion_is_named_by_its_place(change):
    good = {"user_id": "u1", "metric": "m", "value": 1e15}
    with pytest.raises(Invalid) as raised:
        conversions(good, good | change)
    assert list(faults(raised)) == [f"conversions[1].{next(iter(change))}"]


def test_the_first_100_bad_events_are_named():
    with pytest.raises(Invalid) as raised:
        exposures(*[5, {"user_id": ""}] * 80)
    assert len(faults(raised)) == 100


@given(
    st.sampled_from(["user_id", "unit_id", "metric", "value", "idempotency_key", "occurred_at"]),
    json_values,
)
def test_no_value_in_a_conversion_does_worse_than_a_fault(field, value):
    try:
        answer = conversions({"user_id": "u1", "metric": "m", field: value})
    except Invalid as error:
        answer = error.faults
    assert len(json.loads(encode(answer))) == 1
