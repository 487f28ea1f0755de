import json

import pytest
from hypothesis import given

from domain.measurement.properties import flatten, properties
from domain.measurement.senders import SendersClock
from entrypoints.http.api.event_batches import TrackedBatch
from tests.support.experiments import NOW
from tests.support.service import definition
from tests.support.strategies import json_values

EVENT = {"unit_id": "u", "name": "buy", "id": 1}


def read(field, written):
    """Read one event, whose field is given as the bytes of its JSON."""
    body = b'{"events": [{"unit_id": "u", "name": "buy", "id": 1, "%b": %b}]}' % (field, written)
    return TrackedBatch.read(body).to_events(SendersClock(NOW), None)


AWKWARD = {
    "nested": (b'{"b": {"c": 1, "d": null}, "e": {}}', {"a.b.c": 1}, None),
    "four levels": (b'{"b": {"c": {"d": 1}}}', {}, "a.b.c"),
    "list": (b'[{"sku": "s1"}]', {}, "a"),
    "longest text": (b'"%b"' % (b"x" * 255), {"a": "x" * 255}, None),
    "long text": (b'"%b"' % (b"x" * 256), {"a": "x" * 255}, "a"),
    "line break": (rb'"x\ny"', {"a": "x\ny"}, None),
    "NUL": (rb'"x\u0000"', {"a": "x\ufffd"}, "a"),
    "half an emoji": (rb'"x\ud83d"', {"a": "x\ufffd"}, "a"),
    "Latin-1": (b'"caf\xe9"', {"a": "caf\ufffd"}, "a"),
    "bad key": (rb'{"\ud83d": 1}', {}, r"a.\ud83d"),
    "long key": (b'{"%b": 1}' % (b"k" * 127), {}, "a." + "k" * 127),
    "same key": (b'{"b.c": 1, "b": {"c": 2}}', {"a.b.c": 1}, "a.b.c"),
    "NaN": (b"NaN", {}, "a"),
    "huge fraction": (b"1e99999999999999999999999", {}, "a"),
    "huge integer": (b"9" * 5000, {}, "a"),
    "deep lists": (b"[" * 5000 + rb'"]\"]"' + b"]" * 5000, {}, "a"),
    "deep objects": (b'{"a":' * 5000 + b"1" + b"}" * 5000, {}, "a.a.a"),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_no_property_costs_its_event_or_its_neighbours(case):
    written, kept, noticed = AWKWARD[case]
    [event], remarks = read(b"properties", b'{"a": %b, "z": true}' % written)
    assert event.properties == kept | {"z": True}
    expected = [f"events[0].properties.{noticed}"] if noticed else []
    assert [notice.field for notice in remarks.notices] == expected


def test_the_first_50_keys_are_kept_and_the_rest_cost_one_notice():
    written = {"list": [], "a": {str(n): n for n in range(60)}, "b": 1}
    [event], remarks = read(b"properties", json.dumps(written).encode())
    assert event.properties == {f"a.{n}": n for n in range(50)}
    fields = {notice.field.removeprefix("events[0].properties.") for notice in remarks.notices}
    assert fields == {"list", "a.50"}


@given(json_values)
def test_whatever_is_flattened_can_be_stored_as_it_is(written):
    for given_as in (written, {"a": written}):
        flat = flatten(given_as, [])
        assert properties(flat) == flat


@pytest.mark.parametrize(
    ("written", "value"), [(b'"19.99"', 19.99), (b'" -1e2 "', -100), (b"null", 1), (b'"0"', 0)]
)
def test_a_value_may_be_numeric_text(written, value):
    assert [event.value for event in read(b"value", written)[0]] == [value]


@pytest.mark.parametrize("written", [b'""', b'"nan"', b'"1_0"', b'"1,5"', b'"2e15"', b"true"])
def test_any_other_value_is_rejected(written):
    events, remarks = read(b"value", written)
    assert (events, [fault.field for fault in remarks.rejected]) == ([], ["events[0].value"])


async def test_only_accepted_items_have_notices_and_a_reply_without_any_has_no_such_field(admin):
    await admin.post("/api/v1/experiments", json=definition("x"))
    seen = {"unit_id": "u", "variant": "control", "attributes": {"roles": ["a"]}}
    events = [EVENT | {"id": "", "properties": {"a": []}}, EVENT, EVENT | {"properties": "text"}]
    body = {"exposures": [seen | {"experiment": "x"}], "events": events}
    reply = (await admin.post("/api/v1/events", json=body)).json()
    assert (reply["accepted"], len(reply["rejected"])) == (3, 1)
    assert reply["notices"] == [
        {"field": "exposures[0].attributes.roles", "error": "was left out: lists are not kept"},
        {"field": "events[2].properties", "error": "was left out: it must be an object"},
    ]
    plain = await admin.post("/api/v1/events", json={"events": [EVENT]})
    assert plain.json() == {"accepted": 1, "rejected": []}
    whole_or_nothing = await admin.post(
        "/api/v1/experiments/x/exposures", json={"exposures": [seen]}
    )
    assert whole_or_nothing.status_code == 400
