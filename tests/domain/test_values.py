from datetime import UTC, datetime
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec import Struct

from domain import documents, identifiers, values
from domain.errors import Invalid
from tests.support.experiments import faults


class Shape(Struct, forbid_unknown_fields=True):
    unit_id: str | int
    names: list[str]


@pytest.mark.parametrize(
    "unit_id",
    [
        "",
        " ",
        "null",
        "undefined",
        "NONE",
        "NaN",
        " a",
        "a\xa0",
        "a\0",
        "a\n",
        "\x85a",
        "\ud800",
        "x" * 256,
        True,
        Decimal("1.5"),
        None,
    ],
)
def test_these_ids_are_refused(unit_id):
    with pytest.raises(ValueError, match=r"must|required"):
        identifiers.unit_id(unit_id)


def test_an_id_is_kept_as_it_is_and_an_integer_is_its_text():
    kept = ["User 1", "é" * 255, "a/b", "👩\u200d💻", "nullable"]
    assert [identifiers.unit_id(each) for each in [*kept, 123]] == [*kept, "123"]


@pytest.mark.parametrize(
    "name", ["", "-a", "a b", "a\n", "x" * 129, "550E8400-e29b-41d4-a716-446655440000"]
)
def test_these_experiment_names_are_refused(name):
    with pytest.raises(ValueError, match="must be"):
        identifiers.experiment_name(name)


def test_times_in_other_zones_are_the_same_instant():
    times = {values.instant(t) for t in ("2026-01-05T10:00:00+02:00", "2026-01-05T08:00:00Z")}
    assert times == {datetime(2026, 1, 5, 8, tzinfo=UTC)}


@pytest.mark.parametrize(
    ("time", "cause"),
    [
        ("2026-01-05T10:00:00", "offset"),
        ("2026-01-05", "RFC 3339"),
        (1767607200, "RFC 3339"),
        ("0001-01-01T00:00:00+01:00", "years"),
        ("9999-12-31T23:00:00-02:00", "years"),
    ],
)
def test_a_bad_time_is_refused_with_its_cause(time, cause):
    with pytest.raises(ValueError, match=cause):
        values.instant(time)


def test_a_byte_order_mark_is_skipped():
    body = b'\xef\xbb\xbf{"unit_id": 1, "names": []}'
    assert (
        documents.decode(body, Shape)
        == documents.convert(documents.parse(body), Shape)
        == Shape(1, [])
    )


def test_every_field_at_fault_is_named():
    with pytest.raises(Invalid) as raised:
        documents.decode(b'{"names": ["a", 2], "nmes": 1}', Shape)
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
            documents.parse(body)
    else:
        assert documents.encode(documents.parse(body)) == body


@pytest.mark.parametrize("body", [b"1e99999999999999999999", b"9" * 5000, b"\xff", b"", b"{"])
def test_a_body_that_cannot_be_read_is_a_fault(body):
    with pytest.raises(Invalid, match="body"):
        documents.decode(b'{"names": [], "unit_id": %s}' % body, Shape)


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
        assert isinstance(documents.decode(b"".join(parts), Shape), Shape)
    except Invalid as error:
        refusal = error
        assert refusal.faults
        documents.encode(refusal.faults)
