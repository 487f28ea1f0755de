import json
import uuid

import pytest

from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, definition, run

FILE = """\
experiments:
  - name: banner
    status: active
    config_format: plain
    variants:
      - {name: off, allocation: 0.5, config: {value: 1.0}}
      - {name: on, allocation: 0.5, config: {value: 2.50}}
    targeting: [{attribute: app, op: version_gte, value: 2.10}]
    overrides: {007: on}
"""


@pytest.fixture(scope="module")
def service(postgres):
    env = {
        "SORTITION_DATABASE_URL": postgres.new_database(),
        "SORTITION_MAX_REQUEST_BODY_BYTES": "50000",
    }
    with Sortition(TOKENS | env) as running:
        yield running


def test_apply_shows_its_changes_and_export_reads_back_unchanged(service):
    assert "Dry run: 1 to create" in service.cli("apply", "-", "--dry-run", input=FILE).stdout
    assert "1 created" in service.cli("apply", "-", input=FILE).stdout
    service.patch("banner", status="paused")
    assert service.cli("apply", "-", input=FILE.replace("2.50", "3.5")).stdout.splitlines() == [
        "~ banner (left paused; apply with --resume to make it active)",
        "    variants[1].config.value: 2.50 -> 3.5",
        "0 created, 1 updated, 0 unchanged.",
    ]
    assert (
        'status: "paused" -> "active"' in service.cli("apply", "-", "--resume", input=FILE).stdout
    )
    for form in ([], ["--json"]):
        exported = service.cli("export", *form).stdout
        assert "0 created, 0 updated" in service.cli("apply", "-", input=exported).stdout


def test_apply_reports_every_fault_with_its_line_and_changes_nothing(service, tmp_path):
    good = FILE.replace("banner", "never")
    bad = good.replace("status:", "stauts:").replace(
        "0.5, config: {value: 2.50}", "0.6, allocation: 0.5"
    )
    (tmp_path / "x.yaml").write_text(
        bad + good.removeprefix("experiments:\n").replace("never", "fine")
    )
    ended = service.cli("apply", "x.yaml", cwd=tmp_path)
    assert ended.returncode == 1
    assert ended.stderr.splitlines() == [
        "x.yaml:3: experiments[0].stauts: unknown field; did you mean status?",
        "x.yaml:5: experiments[0].variants: allocations must sum to 1, but sum to 1.1",
        "x.yaml:7: experiments[0].variants[1].allocation: duplicate key; first on line 7",
        "Error: 3 errors in x.yaml; nothing was changed",
    ]
    service.api("GET", "experiments/fine", expect=404)


def test_an_import_is_checked_whole_counts_once_and_gives_a_verdict(service, tmp_path):
    name, file = service.create(), tmp_path / "past.csv"
    rows = [
        f"u{n},{'treatment' if n % 2 else 'control'},{n % 10 < 2 or n % 10 == 3}"
        for n in range(3000)
    ]
    command = ["import", name, file, "--unit", "id", "--variant", "arm", "--metric", "[bought]"]

    file.write_text("\n".join(["id,arm,[bought]", *rows, "last,control,maybe"]))
    assert "past.csv:3002: column [bought]: 'maybe'" in service.cli(*command).stderr
    assert service.api("GET", f"experiments/{name}/ingestion")["exposures_total"] == 0

    file.write_text("\n".join(["id,arm,[bought]", *rows]))
    assert "Conversions: 900 to send" in service.cli(*command, "--dry-run").stdout
    assert "Conversions: 900 sent, 900 recorded" in service.cli(*command).stdout
    file.write_text(file.read_text().replace(",", ";").replace("True", "1"), "utf-16")
    assert service.cli(*command).stdout.count(" 0 recorded") == 2
    file.write_text("id,arm,[bought]\nu0,control,2")
    assert "1 sent, 1 recorded" in service.cli(*command[:-1], "[BOUGHT]").stdout

    table = service.cli("results", name).stdout
    assert all(text in table for text in ("[bought]", "40.00%", "+98.7%", "Higher than control"))
    assert "BOUGHT" not in table
    assert json.loads(service.cli("results", name, "--json").stdout) == service.api(
        "GET", f"experiments/{name}/results"
    )

    service.patch(name, status="completed")
    assert "give --time" in service.cli(*command).stderr


def test_a_refused_command_gives_the_cause_and_the_fix(service):
    ended = run("export", env={"SORTITION_URL": service.url})
    assert (ended.returncode, ended.stdout) == (1, "")
    assert (
        ended.stderr == "Error: a valid token is required in Authorization: Bearer. "
        "Set SORTITION_TOKEN to an admin's secret, without its name\n"
    )


def test_an_import_tells_of_repeats_and_is_not_kept_out_by_a_devices_names(service, tmp_path):
    name = service.create()
    (path := tmp_path / "x.csv").write_text("id,arm,spent\nu,0,$5\nu,0,$5\nv,0,\nv,1,2\n")
    made_up = [{"user_id": "m", "metric": f"m{n}"} for n in range(200)]
    service.record(name, "conversions", made_up, device="m")
    options = [path, "--unit=id", "--variant=arm", "--metric=spent"]
    options += ["--map=0=control", "--map", "1=treatment"]
    assert service.cli("import", name, *options, "--dry-run").stdout.splitlines()[:2] == [
        "Identical rows: 1 (each counts again, unless you give --distinct).",
        "Units in several variants: 1 (counted in the first).",
    ]
    said = service.cli("import", name, *options, "--distinct").stdout
    assert "Identical rows: 1 (dropped)" in said
    assert "Conversions: 2 sent, 2 recorded, 0 already there." in said

    service.record(full := service.create(), "conversions", made_up)
    assert "200" in service.cli("import", full, *options).stderr
    found = service.api("GET", f"experiments/{full}/results")
    assert [variant["units"] for variant in found["variants"]] == [0, 0]


@pytest.mark.slow
def test_apply_takes_back_a_large_export_and_what_another_tool_broke(postgres):
    env = {"SORTITION_DATABASE_URL": (url := postgres.new_database())}
    ids = [str(uuid.UUID(int=n)) for n in range(20_000)]
    with Sortition(env) as service:
        service.create("a", targeting=[{"attribute": "unit_id", "op": "in", "value": ids}])
        service.create("b", excluded=ids)
        service.api("POST", "apply", {"experiments": [definition() for _ in range(1100)]})
        service.create("broken", start_at="2026-01-05T10:00:00Z", allocations=(0.25, 0.75))
        sql(url, "UPDATE exp.variants SET allocation = 0.1 WHERE allocation = 0.25")
        for form in ([], ["--json"]):
            ended = service.cli("apply", "-", input=service.cli("export", *form).stdout)
            assert ended.stdout.endswith("0 created, 0 updated, 1103 unchanged.\n"), ended.stderr


def test_metrics_come_back_from_an_export_as_they_were(service):
    written = """metrics:
      - {name: 007, kind: SUM, event: 1.10, cap: null, where: {store: [3, "3", 0.1], new: true}}
      - {name: orders, kind: count, event: buy, cap: {value: "5"}, window_days: 0.5}
      - {name: usual, kind: sum, event: buy, window_days: 0.5, covariates: [007]}
      - {name: basket, kind: ratio, of: usual, per: orders}"""
    assert "4 created" in service.cli("apply", "-", input=written).stdout
    service.create(analysis={"primary": "007", "guardrails": [{"metric": "basket"}]})
    assert [service.api("GET", "metrics/007")[key] for key in ("event", "cap")] == ["1.10", None]
    for form in ([], ["--json"]):
        exported = service.cli("export", *form).stdout
        assert "0 created, 0 updated" in service.cli("apply", "-", input=exported).stdout
