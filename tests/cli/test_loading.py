"""`sortition import --create` and `sortition track`, run in this process against a service."""

import json
import uuid
from datetime import UTC, datetime

import pytest
from click.testing import CliRunner

from domain.measurement.tracked import EventName
from entrypoints.cli.main import main
from entrypoints.cli.stored_events import new_events_in_words
from tests.support.service import TOKENS, Sortition

CSV = """\
user,group,paid,Load time (s),at
u1,v10,yes,1.5,2026-01-05T10:00Z
u2,v9,no,1,2026-01-05T10:00Z
u3,V9,1,0,2026-01-05T10:00Z
u4,v11,,2,2026-01-05T10:00Z
"""
COLUMNS = ("--unit=user", "--variant=group")


@pytest.fixture(scope="module")
def service(postgres):
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": postgres.new_database()}) as running:
        yield running


@pytest.fixture
def name():
    return f"x{uuid.uuid4().hex[:12]}"


@pytest.fixture
def cli(service, tmp_path):
    def cli(text, *arguments, token="admin-secret", expect=0):
        (file := tmp_path / "x").write_text(text)
        env = {"SORTITION_URL": service.url, "SORTITION_TOKEN": token}
        ended = CliRunner().invoke(main, [*arguments, str(file)], env=env, catch_exceptions=False)
        assert ended.exit_code == expect, ended.output
        return ended.output

    return cli


def variants_of(service, name):
    stored = service.api("GET", f"experiments/{name}")
    return [(variant["name"], variant["allocation"]) for variant in stored["variants"]]


@pytest.mark.slow
def test_one_command_takes_cookie_cats_to_stop(cli):
    """The counts are day-7 retention in the game Cookie Cats (Tactile Entertainment)."""
    rows = [
        f"{version}-{n},{version},{str(n < retained).upper()}\n"
        for version, units, retained in (("gate_40", 45_489, 8_279), ("gate_30", 44_700, 8_502))
        for n in range(units)
    ]
    options = "--create", "--unit=userid", "--variant=version", "--metric=retention_7"
    printed = cli("userid,version,retention_7\n" + "".join(rows), "import", "cats", *options)
    assert "\nStop gate_40: cats.retention_7 is 4.3% worse.\n" in printed
    assert "No clear difference" not in printed


def test_create_defines_the_experiment_and_is_safe_to_repeat(service, cli, name):
    command = "import", name, *COLUMNS, "--create", "--metric=paid", "--metric=Load time (s)"
    command += ("--lower=load time (s)",)
    assert "would be created" in cli(CSV, *command, "--dry-run")
    service.api("GET", f"experiments/{name}", expect=404)

    first, again = cli(CSV, *command), cli(CSV, *command)
    assert "Conversions: 5 sent, 5 recorded" in first
    assert again.count(" 0 recorded") == 2
    assert "Warning: the results also count" not in again
    assert f"No clear answer for v10: {name}.paid" in again
    assert variants_of(service, name) == [("v9", 0.333334), ("v10", 0.333333), ("v11", 0.333333)]
    stored = service.api("GET", f"experiments/{name}")
    analysis = stored["analysis"]
    assert (stored["status"], stored["revision"], analysis["one_look"]) == ("completed", 1, True)
    names = [analysis["primary"], *analysis["secondary"]]
    metrics = [service.api("GET", f"metrics/{each}") for each in names]
    assert [(m["name"], m["kind"], m["cap"], m["better"]) for m in metrics] == [
        (f"{name}.paid", "rate", None, "higher"),
        (f"{name}.Load_time__s_", "sum", None, "lower"),
    ]

    assert "already exists, and differs" in cli(CSV, *command, "--control=v10", expect=1)
    assert "already exists, and differs" in cli(CSV, *command[:-1], expect=1)
    assert "the results also count 5 conversions" in cli(CSV, *command, "--time=at")


@pytest.mark.parametrize(
    ("options", "variants"),
    [
        ((), [("Control", 0.5), ("b", 0.5)]),
        (("--control=B",), [("b", 0.5), ("Control", 0.5)]),
        (("--shares=b=0.1, control=0.9",), [("control", 0.9), ("b", 0.1)]),
        (("--map=control=z", "--shares=z=0.75,b=0.25"), [("z", 0.75), ("b", 0.25)]),
    ],
)
def test_the_control_comes_first_with_its_share(service, cli, name, options, variants):
    cli("user,group\n1,b\n2,Control\n", "import", name, *COLUMNS, "--create", *options)
    assert variants_of(service, name) == variants


@pytest.mark.parametrize(
    ("row", "option", "message"),
    [
        ("u5,v9,maybe,1,", "--distinct", "x:6: column paid: 'maybe'"),
        ("u5,,1,1,", "--distinct", "x:6: column group: '' names no variant"),
        ("", "--control=v8", "the variants are v9, v10, v11"),
        ("", "--shares=v9=0.5,v10=0.5", "x:5: column group: 'v11' is not one of"),
        ("", "--shares=v9=0.5,v10=0.4,v11=0.4", "must sum to 1"),
        ("", "--shares=v9=0.5,v10=0.2,v11=0.2,v12=0.1", "'v12', but no row has it"),
        ("", "--where=group=v9", "nothing can be compared"),
    ],
)
def test_a_bad_file_or_option_creates_nothing(service, cli, name, row, option, message):
    command = "import", name, *COLUMNS, "--create", "--metric=paid", option
    assert message in cli(CSV + row, *command, expect=1)
    service.api("GET", f"experiments/{name}", expect=404)
    service.api("GET", f"metrics/{name}.paid", expect=404)


def test_create_leaves_a_running_experiment_of_that_name_alone(service, cli):
    name = service.create()
    for metrics in ((), ("--metric=paid",)):
        assert "already exists" in cli(
            CSV, "import", name, *COLUMNS, "--create", *metrics, expect=1
        )
    assert service.api("GET", f"experiments/{name}")["revision"] == 1
    assert service.api("GET", f"experiments/{name}/ingestion")["exposures_total"] == 0


def test_a_file_of_events_gives_the_share_of_units_that_had_one(service, cli, name):
    text = "user,group,action\n1,a,view\n1,a,click\n1,a,click\n2,a,view\n3,b,click\n"
    cli(text, "import", name, *COLUMNS, "--create", "--event-column=action", "--metric=click")
    [metric] = service.api("GET", f"experiments/{name}/results")["analysis"]["metrics"]
    assert [(each["units"], each["mean"]) for each in metric["variants"]] == [(2, 0.5), (1, 1)]


@pytest.mark.parametrize("status", ["completed", "active"])
def test_an_import_without_times_is_told_that_the_events_came_before(service, cli, name, status):
    text = "user,group,at\n1,control,2026-01-05T10:00Z\n2,treatment,2026-01-05T10:00Z\n"
    service.api("POST", "metrics", {"name": name, "kind": "rate", "event": name}, 201)
    service.create(name, status=status, analysis={"primary": name})
    cli(text, "track", "--unit=user", "--time=at", f"--name={name}")
    cli(text, "import", name, *COLUMNS)
    found = service.api("GET", f"experiments/{name}/results")["analysis"]
    assert found["decisions"][0]["why"] == f"the events of {name} are all before the exposures"
    assert [check["name"] for check in found["checks"]] == ["events_before_exposures"]

    cli(text, "import", name, *COLUMNS, "--time=at")
    found = service.api("GET", f"experiments/{name}/results")["analysis"]
    assert [each["mean"] for each in found["metrics"][0]["variants"]] == [1, 1]


def test_create_warns_of_tracked_events_that_its_metric_would_count(cli, name):
    text = CSV.replace("paid", name)
    cli(text, "track", "--unit=user", "--time=at", f"--name={name}")
    printed = cli(text, "import", name, *COLUMNS, "--create", f"--metric={name}", "--dry-run")
    assert f"also has tracked events named '{name}'" in printed


def test_track_says_how_many_events_were_new_and_sums_up_the_notices(cli, name):
    props = {"items": [1], "note": "x" * 300}
    rows = [json.dumps({"user": n, "at": "2026-01-05T10:00Z", "props": props}) for n in range(3)]
    command = "track", "--unit=user", "--time=at", f"--name={name}", "--property=props"
    assert "New events: 2 (" in cli("\n".join(rows[:2]), *command)
    assert cli("\n".join(rows), *command).splitlines() == [
        "Events: 3 of 3 accepted.",
        "New events: 1 (the service's count of events with these names went from 2 to 3).",
        "Notice, at least 3 times: properties.props.items was left out: lists are not kept.",
        "Notice, at least 3 times: properties.props.note was cut to 255 characters.",
    ]
    assert "New events: not known" in cli(rows[0], *command, token="client-secret")


@pytest.mark.parametrize(("count", "day", "told"), [(7, 5, "2"), (7, 6, "not"), (9, 5, "not")])
def test_events_that_others_sent_meanwhile_are_not_called_new(count, day, told):
    def at(day):
        return datetime(2026, 1, day, tzinfo=UTC)

    before, after = {"e": EventName("e", 5, at(4))}, {"e": EventName("e", count, at(day))}
    assert new_events_in_words(before, after, 3, at(5)).startswith(f"New events: {told} ")
