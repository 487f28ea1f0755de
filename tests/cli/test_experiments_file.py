import json
from io import BytesIO

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.json_values import canonical, encode, storable
from entrypoints.cli.files.experiments_file import read_experiments, write_yaml
from entrypoints.cli.files.formats import BadFile
from tests.support.experiments import as_sent, outcome, rules_of
from tests.support.strategies import json_values

YAML = """\
experiments:
  - name: 2026
    description: Café crème
    start_at: 2026-01-05 10:00:00 +02:00
    variants:
      - {name: on, allocation: .50}
      - {name: false, allocation: 0.5, config: {v: 2.10}}
    targeting:
      - {attribute: app, op: version_gte, value: 2.10}
      - {attribute: country, op: not_in, value: [NO]}
    overrides: {007: on}
"""
MEANT = (
    '[{"name":"2026","description":"Café crème","start_at":"2026-01-05 10:00:00+02:00",'
    '"variants":[{"name":"on","allocation":0.50},'
    '{"name":"false","allocation":0.5,"config":{"v":2.10}}],'
    '"targeting":[{"attribute":"app","op":"version_gte","value":"2.10"},'
    '{"attribute":"country","op":"not_in","value":["NO"]}],"overrides":{"007":"on"}}]'
)


def read(content, encoding=None):
    file = BytesIO(content.encode() if isinstance(content, str) else content)
    file.name = "x.yaml"
    return read_experiments(file, encoding)


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_file_means_the_same_however_it_is_saved(encoding, line_end):
    file = read(YAML.replace("\n", line_end).encode(encoding))
    assert (encode(file.experiments).decode(), file.faults) == (MEANT, [])
    assert file.line_of("experiments[0].variants[1].config.missing") == 7


def test_norway_is_not_taken_for_false():
    rules = rules_of(targeting=read(YAML).experiments[0]["targeting"][1:])
    assert [outcome(rules, context=c) == "not_targeted" for c in ({}, {"country": "NO"})] == [
        False,
        True,
    ]


def test_a_code_page_that_cannot_be_told_names_the_flag_that_settles_it():
    content = YAML.replace("Café crème", "Новая кнопка").encode("cp1251")
    with pytest.raises(BadFile, match=r"x\.yaml:3: .*--encoding"):
        read(content)
    assert read(content, "cp1251").experiments[0]["description"] == "Новая кнопка"


def test_anchors_and_merges_are_followed():
    text = "x-arm: &arm {name: a, allocation: 1}\nexperiments:\n- variants: [{<<: *arm, name: b}]"
    assert read(text).experiments == [{"variants": [{"name": "b", "allocation": 1}]}]


def test_faults_of_the_file_itself_come_with_their_lines():
    text = "experiments:\n- name: a\n  name: b\n  variants: [{config: {zip: 01234}}]\nextra: 1"
    assert [(line, fault.field) for line, fault in read(text).faults] == [
        (3, "experiments[0].name"),
        (4, "experiments[0].variants[0].config.zip"),
        (5, "extra"),
    ]


LAUGHS = "a0: &a0 [x, x]\n" + "".join(
    f"a{n + 1}: &a{n + 1} [{f'*a{n}, ' * 9}]\n" for n in range(25)
)


@pytest.mark.timeout(30)
@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LAUGHS, "aliases expanded"),
        ("[" * 500_000, "nested"),
        ("a: &a [*a]", "must come after the whole of the value"),
        ("a: !!python/object:os.system x", "tag"),
        ("experiments:\n\t- name: a", "x.yaml:2: .*tabs"),
        ("experiments: []\n---\nexperiments: []", "x.yaml:3: the file has a second document"),
        ("# nothing", "empty"),
        ("- name: a", "top-level list"),
        ("a: \x01", "U\\+0001"),
    ],
    ids=lambda value: value[:20],
)
def test_a_file_that_cannot_be_read_says_why(text, cause):
    with pytest.raises(BadFile, match=cause):
        read(text)


@given(json_values, st.sampled_from([None, 2, "\t"]))
def test_what_is_exported_or_written_as_json_reads_back_the_same(value, indent):
    document = {"experiments": [{"config": storable(as_sent(value), "", faults := [])}]}
    if not faults:
        as_json = json.dumps({"experiments": [{"config": value}]}, indent=indent)
        for content in (write_yaml(document), as_json):
            found = storable(read(content).experiments, "", faults)
            assert canonical(found) == canonical(document["experiments"])


@given(
    st.lists(
        st.sampled_from(
            [
                *"-:[]{},?|>\"'\n #",
                "&a ",
                "*a",
                "<<: ",
                "experiments: ",
                "%YAML 1.1",
                "\\U9",
                "a",
                "1",
            ]
        ),
        max_size=14,
    )
)
def test_no_text_does_worse_than_a_message(parts):
    try:
        answer = encode(read("experiments: [" + "".join(parts) + "]").experiments)
    except BadFile as error:
        answer = str(error).encode()
    assert answer.startswith((b"[", b"x.yaml"))


def test_words_in_any_case_and_quoted_numbers_are_read_where_nothing_else_can_stand():
    loose = """experiments: [{status: Active, traffic: "0.5", layer: {range: ['0', "1"]},
      variants: [{allocation: " 1", config: {traffic: "1", status: Up}}], excluded: [007],
      targeting: [{op: GTE, value: "3"}, {op: Eq, value: "3"}, {op: VERSION_LT, value: 2.10}]}]"""
    exact = """experiments: [{status: active, traffic: 0.5, layer: {range: [0, 1]},
      variants: [{allocation: 1, config: {traffic: "1", status: "Up"}}], excluded: ["007"],
      targeting: [{op: gte, value: "3"}, {op: eq, value: "3"}, {op: version_lt, value: "2.10"}]}]"""
    assert read(loose).experiments == read(exact).experiments
    [experiment] = read(loose).experiments
    assert experiment["variants"] == [{"allocation": 1, "config": {"traffic": "1", "status": "Up"}}]


@pytest.mark.parametrize("text", ["a\x85b", "a \u2028 b", "\x7f\uffff\ufeff", "k" * 2000, '\\":'])
def test_any_text_comes_back_from_either_form(text):
    document = {"experiments": [{"config": {text: text}}]}
    for written in (write_yaml(document), encode(document)):
        assert read(written).experiments == document["experiments"]


def test_a_filter_that_may_be_a_version_or_a_number_is_refused():
    found = read("metrics: [{where: {app: [2.10, '2.10', 2.1, 10]}}]")
    assert [fault.field for _, fault in found.faults] == ["metrics[0].where.app[0]"]


def test_what_a_condition_looks_for_in_a_text_is_text_in_a_list_too():
    file = read(
        YAML.replace("not_in, value: [NO]", "contains, value: [007, 1.10], ignore_case: true")
    )
    assert file.experiments[0]["targeting"][1] == {
        "attribute": "country", "op": "contains", "value": ["007", "1.10"], "ignore_case": True,
    }  # fmt: skip
