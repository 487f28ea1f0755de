import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec import Struct

from adapters.support import json_reading
from domain import json_values
from domain.errors import Invalid
from tests.support.experiments import faults


class Shape(Struct, forbid_unknown_fields=True):
    unit_id: str | int
    names: list[str]


def test_a_byte_order_mark_is_skipped():
    body = b'\xef\xbb\xbf{"unit_id": 1, "names": []}'
    assert (
        json_reading.decode(body, Shape)
        == json_reading.convert(json_reading.parse(body), Shape)
        == Shape(1, [])
    )


def test_every_field_at_fault_is_named():
    with pytest.raises(Invalid) as raised:
        json_reading.decode(b'{"names": ["a", 2], "nmes": 1}', Shape)
    assert faults(raised) == {
        "unit_id": "required",
        "names[1]": "expected str, got int",
        "nmes": "unknown field",
    }


@pytest.mark.parametrize(("levels", "refused"), [(32, False), (33, True), (200_000, True)])
def test_json_may_be_32_levels_deep(levels, refused):
    body = b"[" * levels + b"]" * levels
    if refused:
        with pytest.raises(Invalid, match="nested"):
            json_reading.parse(body)
    else:
        assert json_values.encode(json_reading.parse(body)) == body


@pytest.mark.parametrize("body", [b"1e99999999999999999999", b"9" * 5000, b"\xff", b"", b"{"])
def test_a_body_that_cannot_be_read_is_a_fault(body):
    with pytest.raises(Invalid, match="body"):
        json_reading.decode(b'{"names": [], "unit_id": %s}' % body, Shape)


@given(
    st.lists(
        st.sampled_from(
            [
                b"{",
                b"}",
                b'"unit_id":',
                b'"names":',
                b"[",
                b"]",
                b",",
                b"1",
                b'"\\ud800"',
                b"\xff",
                b"NaN",
            ]
        )
    )
)
def test_no_bytes_do_worse_than_a_fault(parts):
    try:
        assert isinstance(json_reading.decode(b"".join(parts), Shape), Shape)
    except Invalid as error:
        refusal = error
        assert refusal.faults
        json_values.encode(refusal.faults)
