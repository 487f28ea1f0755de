"""The routes that take 32 times the usual body refuse a huge list before they work through it."""

from urllib.parse import parse_qsl, quote

import pytest

from entrypoints.http.transport import large_bodies
from tests.support.large_requests import FORM, MIB
from tests.support.service import definition


def listed(item, count):
    return "[" + f"{item}," * (count - 1) + f"{item}]"


@pytest.mark.parametrize(
    ("document", "item"),
    [
        ('{"experiments": ?}', "{}"),
        ('{"metrics": ?}', "[]"),
        ('{"experiments": [{"excluded": ?}]}', '""'),
        ('{"experiments": [{"description": "\\\\", "variants": [{"config": ?}]}]}', "0"),
    ],
)
async def test_an_apply_of_millions_of_values_is_a_413_before_it_is_parsed(
    admin, monkeypatch, document, item
):
    monkeypatch.delattr("adapters.support.json_reading.parse")
    body = document.replace("?", listed(item, 11_000_000))
    reply = await admin.post("/api/v1/apply", content=body)
    assert reply.status_code == 413
    assert "1048576 values" in reply.json()["message"]


@pytest.mark.parametrize("text", [",", '",', '\\",[{', "\\"])
def test_what_stands_inside_a_string_is_no_value(text):
    written = (text * MIB).replace("\\", "\\\\").replace('"', '\\"')
    body = f'["{written}", 1, 2, "{written}", 3]'.encode()
    assert [large_bodies.json_has_more_values(body, most) for most in (4, 5)] == [True, False]


@pytest.mark.parametrize("field", ["experiments", "metrics"])
async def test_an_apply_takes_at_most_20000_of_each(admin, field):
    reply = await admin.post("/api/v1/apply", json={field: [{}] * 20_001})
    assert reply.json()["details"] == [
        {"field": field, "error": "must have at most 20,000 entries; split the file"}
    ]


@pytest.mark.parametrize(
    "document",
    [
        {"metrics": [{}] * 20_000},
        {"experiments": [{"variants": [{}] * 100}] * 4000},
        {"experiments": [definition(variants=[{"config": {"a": ["\0"] * 5000}}])]},
    ],
    ids=["metrics", "variants", "config"],
)
async def test_an_apply_stops_at_about_1000_faults(admin, document):
    reply = await admin.post("/api/v1/apply", json=document)
    assert (reply.status_code, len(reply.json()["details"])) == (400, 1000)
    assert int(reply.json()["message"].split()[-2]) < 6000  # "(and 997 more)"


@pytest.mark.parametrize("path", ["/dashboard/new", "/dashboard/new-metric"])
@pytest.mark.parametrize("item", ["a,", "a%2c", "a%0A", "a%0D", "%7B%7D%2C"])
async def test_a_form_with_millions_of_values_is_a_413(admin, path, item):
    await admin.get(path)
    headers = FORM | {"x-csrftoken": admin.cookies["sortition_csrf"]}
    reply = await admin.post(path, content="excluded=" + item * 3_000_000, headers=headers)
    assert reply.status_code == 413


@pytest.mark.parametrize(
    "body", ["", "a", "a=&&b=1=2&a=+%2B%", "%zz=%C3&é=%ff", f"a=x{quote('é日 ' * 50_000)}"], ids=len
)
def test_a_form_is_read_as_the_standard_library_reads_it(body):
    assert large_bodies.form_fields(body.encode()) == parse_qsl(body, keep_blank_values=True)
