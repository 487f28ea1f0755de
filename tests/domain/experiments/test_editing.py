from decimal import Decimal
from typing import Annotated

import pytest
from hypothesis import given
from hypothesis import strategies as st
from msgspec.structs import replace

from adapters.support.json_reading import parse
from domain import values
from domain.errors import Conflict, Invalid, NotFound, Stale
from domain.experiments.experiment import Definition, Difference
from domain.experiments.reader import read_definition
from domain.fields import Check, Fields
from domain.json_values import canonical, encode
from tests.support.experiments import ID, Catalogue, as_sent, document, faults, variants
from tests.support.strategies import json_values


def flag(*values):
    return [
        v | {"config": {"value": value}}
        for v, value in zip(variants(0.5, 0.5, 0), values, strict=False)
    ]


def layer(start, end, name="l"):
    return {"name": name, "range": [start, end]}


def test_allocations_that_do_not_sum_to_one_are_refused_with_the_sum():
    with pytest.raises(Invalid, match=r"sum to 1\.004"):
        Catalogue().create(variants=variants(0.5, 0.504))


@pytest.mark.parametrize("number", [-(10**309), 10**4000], ids=["negative", "long"])
def test_an_integer_that_could_not_be_read_back_is_refused(number):
    with pytest.raises(Invalid, match="range of a double"):
        Catalogue().create(targeting=[{"attribute": "n", "op": "eq", "value": number}])


def test_every_fault_of_a_definition_is_named():
    bad = [{"name": "a", "allocation": 2, "enroll": True}, {"name": "a", "config": {"k": "\0"}}]
    with pytest.raises(Invalid) as raised:
        Catalogue().create(
            "no spaces",
            unit_type="household",
            config_format="plain",
            variants=bad,
            trafic=1,
            start_at="2026-02-01T00:00:00Z",
            end_at="2026-01-01T00:00:00Z",
            layer=layer(0.5, 0.5),
            targeting=[{"attribute": "v", "op": "version_gte", "value": "new"}, {"op": "like"}],
            overrides={"null": "a", "qa": "z"},
            winner="a",
        )
    assert faults(raised)["trafic"] == "unknown field; did you mean traffic?"
    assert set(faults(raised)) == {
        *("name", "trafic", "end_at", "layer.range", "overrides.null", "overrides.qa", "winner"),
        *("variants[0].allocation", "variants[0].enroll", "variants[1].name"),
        *("variants[1].allocation", "variants[1].config.k"),
        *("targeting[0].value", "targeting[1].attribute", "targeting[1].op"),
    }


@given(
    st.sampled_from(
        Definition.__struct_fields__ + tuple(f"v.{n}" for n in ("name", "allocation", "config"))
    ),
    json_values,
)
def test_a_definition_with_no_faults_reads_back_as_itself(field, value):
    given = document(config_format="plain")
    (given["variants"][0] if field.startswith("v.") else given)[field.removeprefix("v.")] = value
    definition, found = read_definition(as_sent(given))
    encode(found)
    if not found:
        assert canonical(read_definition(parse(encode(definition)))[0]) == canonical(definition)


@pytest.mark.parametrize("before", ["draft", "active", "paused", "completed"])
@pytest.mark.parametrize("after", ["draft", "active", "paused", "completed"])
def test_status_moves_only_forward(before, after):
    allowed = {
        "draft active",
        "active paused",
        "paused active",
        "active completed",
        "paused completed",
    }
    catalogue = Catalogue().create(status=before)
    if before == after or f"{before} {after}" in allowed:
        catalogue.patch(status=after)
        assert catalogue["x"].definition.status == after
    else:
        with pytest.raises(Conflict, match=f"from {before} to {after}"):
            catalogue.patch(status=after)


@pytest.mark.parametrize(
    "edit",
    [
        {"unit_type": "household"},
        {"variants": variants(1)},
        {"variants": variants(0.5, 0.5)[::-1]},
        {"variants": [variants(1)[0], {"name": "renamed", "allocation": 0}]},
        {"variants": [variants(1)[0], {"name": "b", "allocation": 0, "id": ID}]},
        {"layer": None},
        {"layer": layer(0.2, 0.6, "other")},
        {"layer": layer(0.3, 0.9)},
    ],
)
def test_what_a_draft_may_change_a_running_experiment_may_not(edit):
    assert Catalogue().create(status="draft", layer=layer(0.2, 0.6)).patch(**edit)
    with pytest.raises(Conflict):
        Catalogue().create(layer=layer(0.2, 0.6)).patch(**edit)


def test_variants_keep_their_ids_and_may_be_added_at_the_end():
    catalogue = Catalogue().create()
    before = catalogue["x"].definition.variants
    catalogue.patch(variants=variants(0.1, 0.1, 0.8))
    assert [v.id for v in catalogue["x"].definition.variants[:2]] == [v.id for v in before]
    assert [list(p.buckets.values()) for p in catalogue["x"].lifetime.periods] == [
        [5000, 5000],
        [1000, 1000, 8000],
    ]


def test_an_edit_is_audited_and_one_that_changes_nothing_is_not():
    catalogue = Catalogue().create()
    [change] = catalogue.patch(traffic=0.5)
    assert (change.entry.actor, change.entry.revision) == ("ada", 2)
    assert change.entry.changes == (Difference("traffic", 1, Decimal("0.5")),)
    assert catalogue.patch(traffic=0.50) == []


def test_true_is_not_taken_for_1_in_a_config():
    catalogue = Catalogue().create(status="draft", config_format="plain", variants=flag(1, 2))
    assert catalogue.patch(variants=flag(True, 2))


def test_names_and_ids_are_taken_once():
    with pytest.raises(Conflict) as raised:
        Catalogue().create(id=ID).create(id=ID.upper())
    assert set(faults(raised)) == {"name", "id"}


def test_a_stale_revision_an_unknown_name_and_a_running_experiment_are_not_deleted():
    editor = Catalogue().create().editor()
    for key, revisions, error in (("x", [7], Stale), ("y", None, NotFound), ("x", [1], Conflict)):
        with pytest.raises(error):
            editor.delete(key, revisions)


def test_only_running_experiments_hold_their_part_of_a_layer():
    catalogue = (
        Catalogue()
        .create("a", layer=layer(0, 0.5), status="paused")
        .create("b", layer=layer(0.5, 1))
    )
    catalogue.create("c", layer=layer(0.4, 0.5), status="draft")
    for name, edit in (("c", {"status": "active"}), ("b", {"layer": layer(0.4999, 1)})):
        with pytest.raises(Conflict, match="overlaps the range of the experiment 'a'"):
            catalogue.patch(name, **edit)
    catalogue.patch("a", status="completed")
    assert catalogue.patch("c", status="active")


@pytest.mark.parametrize(
    ("before", "after", "allowed"),
    [
        ((True, False), (False, False), True),
        ((True, False), (True, "no"), False),
        ((True, False), (True, False, 1), False),
        ((1, 2), (1, 2.5), False),
        ((0.5, 1), (1, 2), True),
        ((1, "a"), (2, "b"), True),
        ((1, "a"), ("a", 1), False),
    ],
)
def test_a_bare_value_keeps_its_type(before, after, allowed):
    catalogue = Catalogue().create(config_format="plain", variants=flag(*before))
    if allowed:
        assert catalogue.patch(variants=flag(*after))
    else:
        with pytest.raises(Conflict, match="type of a flag"):
            catalogue.patch(variants=flag(*after))


def test_what_another_tool_stored_badly_does_not_stop_a_pause():
    catalogue = Catalogue().create()
    stored = catalogue["x"]
    broken = tuple(
        replace(v, config={"bad": 1}, allocation=Decimal(1)) for v in stored.definition.variants
    )
    catalogue.stored[stored.id] = replace(
        stored, definition=replace(stored.definition, variants=broken)
    )
    catalogue.patch(status="paused")
    assert catalogue["x"].definition == replace(stored.definition, variants=broken, status="paused")


def test_only_an_experiment_that_ran_here_has_a_time_of_completion():
    catalogue = Catalogue().create("here").create("elsewhere", status="completed")
    catalogue.patch("here", status="completed", variants=variants(0, 1))
    assert len(catalogue["here"].lifetime.periods) == 1
    assert (catalogue["here"].ended_at, catalogue["elsewhere"].ended_at) == (catalogue.now, None)
    assert catalogue.editor().note_outside_edits() == []


def test_applying_twice_changes_nothing_and_leaves_others_alone():
    catalogue = Catalogue().create("other").create("x", traffic=0.5)
    files = document("x"), document("y")
    assert [each.action for each in catalogue.apply(*files)] == ["updated", "created"]
    assert [each.action for each in catalogue.apply(*files)] == ["unchanged", "unchanged"]
    assert (catalogue["x"].definition.traffic, catalogue["other"].revision) == (1, 1)


def test_apply_undoes_a_pause_only_when_told_to():
    catalogue = Catalogue().create(status="paused")
    [applied] = catalogue.apply(document(traffic=0.5))
    assert "left paused" in applied.note
    assert catalogue["x"].definition.status == "paused"
    catalogue.apply(document(), resume=True)
    assert catalogue["x"].definition.status == "active"


def test_a_file_with_no_status_leaves_status_and_winner_as_they_are():
    catalogue = Catalogue().create(status="completed", winner="b")
    assert catalogue.apply(document(status=None))[0].action == "unchanged"


def test_apply_reports_faults_and_conflicts_together():
    with pytest.raises(Invalid) as raised:
        Catalogue().create().apply(
            document(status="draft"), document("y", traffic=2), document("y"), 3
        )
    assert set(faults(raised)) == {
        "experiments[0].status",
        "experiments[1].traffic",
        "experiments[2].name",
        "experiments[3]",
    }


def test_apply_judges_a_layer_as_it_will_be():
    catalogue = Catalogue().create("old", layer=layer(0, 1))
    catalogue.apply(
        document("new", layer=layer(0, 1)), document("old", layer=layer(0, 1), status="completed")
    )
    assert catalogue["new"].definition.status == "active"


def test_a_new_field_needs_only_its_declaration():
    class Extended(Definition, frozen=True, kw_only=True):
        archived: Annotated[bool, Check(values.boolean)] = False
        unchecked: int = 0

    def read(**written):
        fields = Fields(Extended, written, "", [])
        return fields.finish().archived, [str(f) for f in fields.faults if f.field == "archived"]

    assert read() == (False, [])
    assert read(archived=True) == (True, [])
    assert read(archived="yes") == (False, ["archived: must be true or false"])
    with pytest.raises(TypeError, match="unchecked declares no check"):
        read(unchecked=1)
