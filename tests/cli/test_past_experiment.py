from datetime import UTC, datetime
from io import BytesIO
from zoneinfo import ZoneInfo

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adapters.support.epoch import time_of
from entrypoints.cli.files import cells
from entrypoints.cli.files.formats import BadFile
from entrypoints.cli.files.past_experiment import Layout, PastExperiment
from entrypoints.cli.files.table import Table
from entrypoints.cli.files.text import open_text

CSV = """\
user,arm,paid,spent,at
007,a,TRUE,12.5,2026-01-15T10:00:00Z
zoë,b,FALSE,0,2026-03-04T22:30:00Z
42,b,TRUE,1234.5,2026-03-04T00:00:00Z
42,b,TRUE,1234.5,2026-03-04T00:00:00Z
"""
EUROPEAN = """\
Export of the test;;;;

 User ;ARM;Paid;SPENT;At;
="007"; A ;yes;12,50;15.01.2026 10:00;
;;;;
zoë;b;;;04.03.2026 22:30;
42;B;1;1.234,5;04.03.2026
42;b;WAHR;1 234,5;4 Mar 2026
"""
AMERICAN = """\
at\tspent\tpaid\tarm\tuser\tnote
1/15/2026 10:00 AM\t12.5\ttrue\ta\t007\t"two
lines"
3/4/2026 10:30 PM\t0.00\tno\tb\tzoë\t
3/4/2026 12:00 AM\t"1,234.50"\tY\tb\t42\t
2026-03-03 19:00:00-05:00\t1.2345E+3\t1\tb\t42
"""


def past_of(content, **options):
    layout = Layout(
        **{
            "unit": "user",
            "variant": "arm",
            "metrics": ["paid", "spent"],
            "time": "at",
            "zone": UTC,
        }
        | options
    )
    text = open_text(
        BytesIO(content.encode() if isinstance(content, str) else content), "x.csv", None
    )
    return PastExperiment(Table(text, "x.csv", layout.columns), layout, ["a", "b"])


def read(content, **options):
    past = past_of(content, **options)
    return list(past.exposures(["a", "b"])), list(past.conversions())


def one(spent="1", at="2026-01-01", **options):
    [event] = read(f"user;arm;paid;spent;at\nu;a;;{spent};{at}", **options)[1]
    return event


def test_rows_are_exposures_and_cells_are_conversions_with_keys_of_their_own():
    exposures, conversions = read(CSV)
    assert exposures[0] == {
        "user_id": "007",
        "variation_index": 0,
        "occurred_at": datetime(2026, 1, 15, 10, tzinfo=UTC),
    }
    assert [(c["metric"], c["value"]) for c in conversions] == [("paid", 1)] * 3 + [
        ("spent", 12.5)
    ] + [("spent", 1234.5)] * 2
    assert len({c["idempotency_key"] for c in conversions}) == 6


def test_keys_are_the_same_as_in_every_release():
    assert read(CSV)[1][0]["idempotency_key"] == "import-6f17e9223a61d26fe6913cabcf3be703-1"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize(
    "text", [CSV.replace("\n", "\r\n"), CSV.replace("\n", "\r"), EUROPEAN, AMERICAN], ids=range(4)
)
def test_the_same_rows_saved_another_way_give_the_same_events(text, encoding):
    assert read(text.encode(encoding)) == read(CSV)


def test_keys_do_not_depend_on_the_order_of_rows_or_on_other_metrics():
    header, *rows = CSV.splitlines()
    again = read("\n".join([header, *rows[::-1]]), metrics=["SPENT"])[1]
    assert {c["idempotency_key"] for c in again} == {c["idempotency_key"] for c in read(CSV)[1][3:]}


def test_what_is_ambiguous_names_the_flag_that_settles_it():
    with pytest.raises(BadFile, match=r"x\.csv:2: column spent: '1,234' .*--decimal"):
        one("1,234")
    assert [one("1,234", decimal=mark)["value"] for mark in ("point", "comma")] == [1234, 1.234]
    with pytest.raises(BadFile, match=r"x\.csv:2: column at: '03/04/2026' .*--date-order"):
        one(at="03/04/2026")
    assert [
        one(at="03/04/2026", date_order=order)["occurred_at"].month for order in ("dmy", "mdy")
    ] == [4, 3]


@pytest.mark.parametrize("header", ["Exposed At", "exposed-at", "ExposedAt"])
def test_a_header_may_differ_in_spaces_hyphens_and_underscores(header):
    assert read(CSV.replace(",at\n", f",{header}\n"), time="exposed_at") == read(CSV)


def test_a_header_that_is_exact_wins_and_two_that_are_alike_are_refused():
    text = "user,arm,a b,a_b\nu,a,1,2"
    assert read(text, metrics=["a_b"], time=None)[1][0]["value"] == 2
    with pytest.raises(BadFile, match="two columns are named 'a-b'"):
        read(text, metrics=["a-b"], time=None)


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("($3.00)", -3),
        ("$(3.00)", -3),
        ("(3.00 USD)", -3),
        ("(3)", -3),
        ("12.50 USD", 12.5),
        ("EUR 12,50", 12.5),
        ("12,50 kr", 12.5),
        ("kr. 12,50", 12.5),
        ("R$ 1.234,50", 1234.5),
        ("$12.50", 12.5),
        ("12,50 €", 12.5),
        ("-£3", -3),
        ("₹ -3", -3),
        ("$1,234.50", 1234.5),
    ],
)
def test_one_currency_sign_is_read(cell, value):
    assert one(cell)["value"] == value


@pytest.mark.parametrize(
    ("spent", "cause"),
    [
        (["$1", "€1"], r"is in a column of \$"),
        (["1 USD", "1 kr"], r"is in a column of \$"),
        *(([cell], "not a plain number") for cell in ("5 min", "12 Jan", "(-3)", "(3", "()")),
        (["€1.234"], "--decimal"),
        *(([cell], "not a plain number") for cell in ("$", "$$1", "1$2", "$1€", "-$-1", "$yes")),
    ],
)
def test_money_that_is_unclear_is_refused(spent, cause):
    with pytest.raises(BadFile, match=cause):
        read(
            "user,arm,spent\n" + "".join(f"u,a,{s}\n" for s in spent), metrics=["spent"], time=None
        )


def test_a_databases_null_is_an_empty_cell():
    assert read(CSV.replace("FALSE,0", r"\N,\N")) == read(CSV)
    with pytest.raises(BadFile, match="marker for NULL"):
        read(CSV.replace("zoë", r"\N"))


@pytest.mark.parametrize(
    ("cell", "order", "time"),
    [
        ("20260105", None, "2026-01-05T00:00Z"),
        ("20260105T101500Z", None, "2026-01-05T10:15Z"),
        ("20260105101500", None, "2026-01-05T10:15Z"),
        ("1767607200000001", None, "2026-01-05T10:00:00.000001Z"),
        ("1/15/26 10:00", None, "2026-01-15T10:00Z"),
        ("Jan 15, 26", None, "2026-01-15T00:00Z"),
        ("15-Jan-26", None, "2026-01-15T00:00Z"),
        ("15-Jan-26", "dmy", "2026-01-15T00:00Z"),
        ("26-Jan-15", "ymd", "2026-01-15T00:00Z"),
        ("1767607200.25", None, "2026-01-05T10:00:00.25Z"),
        ("1767607200250.0", None, "2026-01-05T10:00:00.25Z"),
        ("05.01.99", "dmy", "1999-01-05T00:00Z"),
        ("26/01/05", "ymd", "2026-01-05T00:00Z"),
        ("46027,41667", "serial", "2026-01-05T10:00Z"),
    ],
)
def test_more_ways_to_write_a_time(cell, order, time):
    assert one(at=cell, date_order=order)["occurred_at"] == datetime.fromisoformat(time)


@pytest.mark.parametrize(
    ("cell", "fix"),
    [
        ("46027", "--date-order serial"),
        ("26/01/15", "--date-order dmy or ymd"),
        ("05012026", "such"),
    ],
)
def test_a_time_that_is_unclear_names_its_fix(cell, fix):
    with pytest.raises(BadFile, match=fix):
        one(at=cell)


def test_one_typo_does_not_put_the_year_first_in_a_whole_column():
    with pytest.raises(BadFile, match="--date-order ymd"):
        read("user,arm,at\nu,a,13/01/26\nv,a,31/04/26", metrics=[])


def test_a_variant_may_have_another_name_in_the_file():
    numbered = CSV.replace(",a,", ",0,").replace(",b,", ",a,")
    assert read(numbered, variant_names={"0": "a", "a": "B"}) == read(CSV)
    with pytest.raises(BadFile, match="--map 0=c: the variants are a, b"):
        read(numbered, variant_names={"0": "c"})


def test_only_rows_that_are_the_same_in_every_column_are_identical():
    text = "user,arm,spent,order\nu,a,5,1\nu,a,5,2\nv,a,,\nv,b,,\n u ,a,5,1,\n"
    for distinct, conversions in ((False, 3), (True, 2)):
        past = past_of(text, metrics=["spent"], time=None, distinct=distinct)
        assert (past.identical_rows, past.units_in_several_variants) == (1, 1)
        assert len(list(past.conversions())) == past.conversion_count == conversions


def test_a_time_with_no_zone_is_in_the_one_given():
    hours = [
        one(at=at, zone=ZoneInfo("Europe/Oslo"))["occurred_at"].hour
        for at in ("2026-07-01 12:00", "2026-07-01 12:00Z")
    ]
    assert hours == [10, 12]


@pytest.mark.parametrize(
    ("before", "after", "message"),
    [
        ("zoë,b", "zoë,c", "x.csv:3: column arm: 'c' is not one of the variants: a, b"),
        ("zoë", "null", "x.csv:3: column user: 'null'"),
        ("zoë", "1.23457E+11", "x.csv:3: column user: .*--exact-ids"),
        ("12.5", "lots", "x.csv:2: column spent: 'lots'"),
        ("12.5", "2e15", "x.csv:2: column spent: '2e15' is over 1e15"),
        ("12.5", "12,5", "x.csv:2: the row has 6 cells"),
        ("12.5", '"12,5"', "x.csv:2: column spent: '12,5' .*mixes"),
        ("zoë", '"zoë', "x.csv:3: the row has 1 cells"),
        ("01-15", "02-30", "x.csv:2: column at: "),
        ("spent", "spend", "x.csv:1: there is no column 'spent'; the header has .*'spend'"),
        (",at\n", ",at,Paid\n", "two columns are named 'paid'"),
    ],
)
def test_an_error_names_the_line_the_column_and_the_value(before, after, message):
    with pytest.raises(BadFile, match=message):
        read(CSV.replace(before, after))


@pytest.mark.parametrize(
    "rest", ["u2,b,fine\n", "u2,b,fine\n\n", 'u2,b,"z"\nu3,b,fine', 'u2,b,5"\n']
)
def test_a_quote_left_open_in_another_column_does_not_swallow_rows(rest):
    with pytest.raises(BadFile, match=r"x\.csv:2: a quote is left open"):
        read(f'user,arm,note\nu1,a,"oops\n{rest}', metrics=[], time=None)


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", "'."]))
def test_a_formatted_number_is_read_back(cents, marks):
    written = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert set(cells.numbers_of(written).values()) == {cents / 100}


@given(
    st.datetimes().filter(lambda time: time.year >= 1000),
    st.sampled_from(
        ["%Y-%m-%dT%H:%M:%S.%f", "%d/%m/%Y %I:%M:%S.%f %p", "%B %d, %Y %H:%M:%S,%f UTC"]
    ),
)
def test_a_formatted_time_is_read_back(time, form):
    assert time_of(cells.times_of(time.strftime(form), UTC)["dmy"]) == time.replace(tzinfo=UTC)


@given(
    st.lists(
        st.sampled_from([*'01,.;"/-: e\n\0', "a", "2026", "99", "jan", "pm", "+99"]), max_size=12
    )
)
def test_no_text_does_worse_than_a_message(parts):
    for row in ("u,a,1,{},2026-01-01", "u,a,1,1,{}", "{}"):
        try:
            answer = len(read(CSV + row.format("".join(parts)))[0]) >= 4
        except BadFile as error:
            answer = "x.csv:" in str(error)
        assert answer


def test_an_empty_name_for_the_time_is_as_if_none_were_given():
    assert read(CSV, time="") == read(CSV, time=None)
