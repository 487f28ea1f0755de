"""Which files and rows `import` and `track` read, without a service."""

import bz2
import gzip
import io
import json
import random
import tarfile
import zipfile
from datetime import UTC

import pytest

from entrypoints.cli.files import formats
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.past_events import EventLayout, PastEvents
from entrypoints.cli.files.past_experiment import Layout, PastExperiment
from entrypoints.cli.loading import csv_table_of, table_of

CSV = """\
user,at,order,total,props
007,2026-01-05T10:00:00Z,1,1.234,"{""plan"": ""pro""}"
42,2026-01-05T11:00:00Z,2,3,
"""
JSON_LINES = """\
{"user": "007", "at": "2026-01-05T10:00:00Z", "order": 1, "total": 1.234, "props": {"plan": "pro"}}

{"total": "3", "User": 42, "at": 1767610800.0, "order": "2", "props": null, "other": NaN}
"""


@pytest.fixture
def save(tmp_path):
    def save(content, name="x"):
        (path := tmp_path / name).write_bytes(
            content.encode() if isinstance(content, str) else content
        )
        return path

    return save


@pytest.fixture
def tracked(save):
    def tracked(content, file="x", **options):
        usual = {"unit": "user", "time": "at", "zone": UTC, "name": "buy", "value": "total"}
        layout = EventLayout(**usual | options)
        with table_of(save(content, file), None, layout.columns) as table:
            return PastEvents(table, layout)

    return tracked


def orders(*rows):
    return "user,order,total,at\n" + "".join(f"{row},2026-01-05T10:00Z\n" for row in rows)


def values(past):
    return [event["value"] for event in past.events()]


def zipped(name):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr(name, CSV)
    return content.getvalue()


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", [CSV, JSON_LINES, JSON_LINES.replace("\n", "\r\n")], ids=range(3))
def test_every_format_gives_the_same_events(tracked, text, encoding, pack):
    events = list(tracked(pack(text.encode(encoding)), properties=["props.plan"]).events())
    assert [(e["unit_id"], e["value"], e.get("properties")) for e in events] == [
        ("007", 1.234, {"props.plan": "pro"}),
        ("42", 3, None),
    ]
    assert [e["id"] for e in events] == [e["id"] for e in tracked(CSV).events()]


def test_derived_ids_are_the_same_as_in_every_release(tracked):
    ids = [e["id"] for e in tracked(orders("u,1,0", "u,2,-0", "u,3,0")).events()]
    assert ids == [
        "file-c8976fa26db279dc76c2c5ba384e3bb6-1",
        "file-bfaf570e1615805ce2f61873cbd179e5-1",
        "file-c8976fa26db279dc76c2c5ba384e3bb6-2",
    ]


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("x.csv", zipped("xl/workbook.xml"), r"an Excel workbook \(xlsx\)"),
        ("x", zipped("x.csv"), "a zip archive"),
        ("x", b"PAR1\x15\x04", "a Parquet file"),
        ("x.parquet", b"\x01\x02", "a Parquet file"),
        ("x", bz2.compress(CSV.encode()), "a bzip2 file"),
        ("x", gzip.compress(tarfile.TarInfo("x.csv").tobuf()), "a tar archive"),
        ("x", json.dumps([{"user": 1}], indent=1), "a JSON array"),
        ("x", json.dumps({"user": 1}, indent=1), "JSON whose objects take several lines"),
        ("x.xls", "<html><table>", "XML or HTML"),
    ],
    ids=range(9),
)
def test_another_format_is_refused_by_its_name(tracked, name, content, words):
    with pytest.raises(BadFile, match=f"{name} is {words}"):
        tracked(content, name)


@pytest.mark.parametrize("content", [JSON_LINES, gzip.compress(CSV.encode())], ids=range(2))
def test_only_plain_csv_can_be_given_another_column(save, content):
    with (
        pytest.raises(BadFile, match=r"JSON Lines|gzip"),
        csv_table_of(save(content), None, ["at"]),
    ):
        pass


def test_a_truncated_or_corrupt_gzip_file_is_refused_even_if_bad_rows_are_skipped(tracked):
    whole = gzip.compress(CSV.encode())
    for length in range(2, len(whole)):
        with pytest.raises(BadFile, match="truncated"):
            tracked(whole[:length], skip_bad_rows=True)
    for place in range(10, len(whole) - 9), range(len(whole) - 8, len(whole)):
        for at in place:
            with pytest.raises(BadFile, match=r"corrupt|truncated"):
                tracked(whole[:at] + bytes([whole[at] ^ 0x55]) + whole[at + 1 :])


def test_a_gzip_file_is_refused_once_it_expands_past_a_limit(tracked, monkeypatch):
    # This would be 10 GB, in members that are each within the limit.
    with pytest.raises(BadFile, match="expands to more than 250 times its size"):
        tracked(gzip.compress(b"\n" * 2**20) * 10_000)
    monkeypatch.setattr(formats, "MAX_LINE_BYTES", 2**17)
    text = random.Random(0).randbytes(2**17).hex()
    with pytest.raises(BadFile, match="x:4: the line expands"):
        tracked(gzip.compress((CSV + text).encode()))
    rows = (f"{text[n : n + 200]},1,1" for n in range(0, len(text), 200))
    assert tracked(gzip.compress(orders(*rows).encode())).count == 1311


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (CSV, {"value": "props.totl"}, "no row has 'props.totl'; the JSON has 'plan'"),
        (CSV, {"value": "user.total"}, "x:3: column user.total: '42' is not a JSON object"),
        (JSON_LINES, {"value": "totl"}, "no row has 'totl'; the JSON has 'user', .*'props.plan'"),
        (JSON_LINES, {"unit": "props"}, "x:1: column props: .* not an id"),
        (JSON_LINES + '{"user": "u", ', {}, "x:4: .* is not valid JSON"),
        (JSON_LINES + "[" * 100_000, {}, "x:4: .* nested too deeply"),
        (JSON_LINES + "[]", {}, "x:4: '\\[]' is not a JSON object"),
        (CSV, {"where": {"order": ["9"]}}, "no row .* --where; the first has '1' in order"),
    ],
    ids=range(8),
)
def test_an_error_names_its_cause(tracked, text, options, message):
    with pytest.raises(BadFile, match=message):
        tracked(text, **options)


def test_a_number_in_json_has_a_decimal_point_whatever_the_other_cells_have(tracked):
    assert values(tracked(JSON_LINES.replace('"3"', '"12,50"'))) == [1.234, 12.5]


def test_where_needs_every_column_and_any_of_its_values_and_checks_no_other_row(tracked):
    text = orders("a,1,1", "A,2.0,2", "a,3,4", "b,1,lots")
    past = tracked(text, where={"user": ["a"], "order": ["1", "2"]})
    assert (sorted(values(past)), past.notes) == ([1, 2], ["Rows left out by --where: 2."])


def test_bad_rows_are_skipped_and_listed(tracked, capsys):
    past = tracked(orders("a,1,1", "b,2,lots", "c", "null,4,x", "e,5,5"), skip_bad_rows=True)
    assert values(past) == [1, 5]
    assert past.notes == ["Bad rows skipped: 3 (line 3, line 4, line 5)."]
    assert "x:3: column total: 'lots' is not a plain number" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        (("a,1,1", 'b,2,"1,234"'), "--decimal"),
        (("a,1,$1", "b,2,€1"), "one currency"),
        (("a,1,1", 'b,"2,1', "c,3,1"), "x:3: "),
        (("a,1,lots",), "every row"),
    ],
)
def test_what_would_drop_good_rows_is_not_skipped(tracked, rows, message):
    with pytest.raises(BadFile, match=message):
        tracked(orders(*rows), skip_bad_rows=True)


def test_rows_that_share_an_id_are_refused_only_if_they_differ(tracked):
    text = orders("a,1,5", "b,1,6", "a,1,7", "c,2,8", "c,2,8.0")
    with pytest.raises(BadFile, match=r"x:2: .* on line 4.* value.*\n.*x:4: .* on line 2[^\n]*$"):
        tracked(text, id="order")
    with pytest.raises(BadFile, match="differ in their properties"):
        tracked(text, id="order", value=None, properties=["total"])
    past = tracked(text, id="order", skip_bad_rows=True)
    assert (values(past), past.repeated_rows) == ([6, 8, 8], 1)


def test_line_items_of_one_price_are_refused_too(tracked):
    text = "user,order,total,at,sku\na,1,5,2026-01-05,x\na,1,5,2026-01-05,y\n"
    with pytest.raises(BadFile, match=r"x:2: .* on line 3.* differ in their other columns"):
        tracked(text, id="order")


def test_in_a_file_of_events_a_unit_is_exposed_by_its_earliest_row(save):
    file = save(
        "user,group,action,at\nu,b,Click,2026-01-07\nu,a,click,2026-01-06\nu,a,view,2026-01-05\n"
        "v,b,view,2026-01-08\n"
    )

    def read(metric):
        columns = {"unit": "user", "variant": "group", "event_column": "action", "time": "at"}
        layout = Layout(metrics=[metric], zone=UTC, **columns)
        with table_of(file, None, layout.columns) as table:
            return PastExperiment(table, layout, [])

    past = read("click")
    assert [
        (each["user_id"], each["variation_index"], each["occurred_at"].day)
        for each in past.exposures(["a", "b"])
    ] == [("u", 0, 5), ("u", 1, 7), ("v", 1, 8)]
    assert [(c["metric"], c["occurred_at"].day) for c in past.conversions()] == [
        ("click", 6),
        ("click", 7),
    ]
    with pytest.raises(BadFile, match=r"has the event 'clik'; .*'click', 'view'"):
        read("clik")
