"""Many units in one request, and `sortition assign`."""

from concurrent.futures import ThreadPoolExecutor
from random import Random

import pytest

from tests.support.processes import eventually
from tests.support.service import CLIENT, TOKENS, Sortition, definition

ON_IOS = [{"attribute": "platform", "op": "eq", "value": "ios"}]


def batch(service, units, names, expect=200):
    units = [each if isinstance(each, dict) else {"unit_id": each} for each in units]
    request = {"units": units, "requested_experiments": names}
    return service.api("POST", "assignments/batch", request, expect, headers=CLIENT)


def variants(reply):
    return [[each["variant_name"] for each in unit["assignments"]] for unit in reply["units"]]


def test_each_unit_gets_what_the_single_route_gives_in_the_order_asked(either_store):
    service, visitor = either_store, "anon_" + "b" * 22
    names = [
        service.create(anonymous=True, overrides={"qa": "treatment"}),
        service.create(targeting=ON_IOS),
        service.create(traffic=0.5),
        service.create(status="completed", winner="treatment"),
        service.create(status="draft"),
        service.create(unit_type="household"),
        "no_such_experiment",
    ]
    service.variant(names[1], "entered before", context={"platform": "ios"})
    service.api("POST", "identify", {"anonymous_id": visitor, "unit_id": "entered before"})
    service.api("DELETE", "users/erased%20from%20a%20batch")
    ids = ["qa", "entered before", visitor, "erased from a batch", 7, 'é/"', "qa", *range(300)]
    units = [{"unit_id": id_} for id_ in ids] + [
        {"unit_id": "phone", "context": {"platform": "ios"}},
        {"unit_id": "home", "unit_type": "household"},
    ]
    asked = [*names, names[0]]

    answers = batch(service, units, asked)["units"]
    assert answers == [
        {"unit_id": str(unit["unit_id"])}
        | service.api("POST", "assignments", unit | {"requested_experiments": asked})
        for unit in units
    ]
    assert names[1] in [each["experiment_name"] for each in answers[1]["assignments"]]
    assert answers[3]["assignments"] == []


def test_its_assignments_are_stored_and_enroll_their_users(either_store):
    service = either_store
    enrolling = [{"name": name, "allocation": 0.5, "enroll": True} for name in ("a", "b")]
    name, ids = service.create(variants=enrolling), [f"mailed-{n}" for n in range(20)]
    first = variants(batch(service, ids, [name]))
    service.patch(name, traffic=0)
    assert variants(batch(service, ids, [name])) == first
    assert {*map(tuple, first)} == {("a",), ("b",)}
    assert service.user(ids[-1])["user_id"] == ids[-1]


@pytest.mark.parametrize(
    ("units", "field"),
    [([f"u{n}" for n in range(5001)], "units"), (["u0", " u1"], "units[1].unit_id")],
    ids=["too many pairs", "a bad id"],
)
def test_a_bad_batch_is_refused_by_field_and_stores_nothing(on_memory, units, field):
    names = [on_memory.create(), on_memory.create()]
    assert [each["field"] for each in batch(on_memory, units, names, 400)["details"]] == [field]
    on_memory.patch(names[0], traffic=0)
    assert on_memory.variant(names[0], "u0") == "not_in_traffic"


def test_the_largest_batch_is_taken(service):
    assert len(variants(batch(service, range(10_000), [service.create()]))) == 10_000


@pytest.mark.slow
def test_racing_batches_and_single_requests_give_a_unit_one_variant(database_url):
    """Each caller first swaps the allocations, so that the racers propose opposite variants."""
    env = TOKENS | {"SORTITION_DATABASE_URL": database_url}
    with (
        Sortition(env, "--no-worker") as first,
        Sortition(env, "--no-worker") as second,
        ThreadPoolExecutor(8) as pool,
    ):
        name = first.create()

        def ask(job):
            round_, number = divmod(job, 8)
            instance = (first, second)[number // 2 % 2]
            instance.patch(
                name, variants=definition(allocations=(job % 2, 1 - job % 2))["variants"]
            )
            ids = [f"{round_}-{n}" for n in range(2500)]
            Random(job).shuffle(ids)
            if number < 4:
                found = variants(batch(instance, ids, [name]))
                return {(id_, variant) for id_, [variant] in zip(ids, found, strict=True)}
            return {(id_, instance.variant(name, id_)) for id_ in ids[:25]}

        given = set().union(*pool.map(ask, range(80)))
        eventually(lambda: first.api("GET", "version") == second.api("GET", "version"))
    assert len(given) == len(dict(given)) == 25_000
    assert {variant for _, variant in given} == {"control", "treatment"}


def test_the_command_adds_a_column_and_changes_nothing_else(on_memory, tmp_path):
    one = [{"name": '=é; "b"', "allocation": 1}]
    name, file = on_memory.create(variants=one, targeting=ON_IOS), tmp_path / "mailing.csv"
    written = (
        'A title\r\nUser; platform;note\r\n007;ios;"two\r\nlines"\r\n\r\n008;web\r\n009;ios; x'
    )
    file.write_text(written, "utf-16", newline="")
    ended = on_memory.cli("assign", name, file, "--unit", "user", "--attribute", "platform")
    assert ended.stdout == (
        f'Wrote {file} with 3 rows: 2 in =é; "b", 1 with no variant (not_targeted).\n'
    )
    cell = '"\'=é; ""b"""'
    assert file.read_bytes().decode("utf-16") == (
        f'A title\r\nUser; platform;note;variant\r\n007;ios;"two\r\nlines";{cell}\r\n\r\n'
        f"008;web;;\r\n009;ios; x;{cell}"
    )
    assert on_memory.variant(name, "007") == one[0]["name"]


@pytest.mark.parametrize(
    ("text", "experiment", "said"),
    [
        ("user\nfirst\n1.2E+11\n", {}, "mailing.csv:3: column user"),
        ('user,"First\nname"\nfirst,Ann\n', {}, "mailing.csv:1: a heading has a line break"),
        ('user,note\nfirst,"open', {}, "mailing.csv:2: a quote is left open"),
        ("user\nfirst\n", {"status": "draft"}, "1 with no variant (not_active)"),
        ("user,Variant\nfirst,a\n", {}, "--column"),
        ("user\nfirst\n", {"unit_type": "household"}, "--unit-type"),
    ],
)
def test_the_command_leaves_a_file_alone_if_it_cannot_finish(
    on_memory, tmp_path, text, experiment, said
):
    name, file = on_memory.create(**experiment), tmp_path / "mailing.csv"
    file.write_text(text)
    ended = on_memory.cli("assign", name, file, "--unit", "user")
    assert (ended.returncode, said in ended.stderr) == (1, True)
    assert ([*tmp_path.iterdir()], file.read_text()) == ([file], text)
    assert on_memory.metric("new_assignments_total", experiment=name) == 0
