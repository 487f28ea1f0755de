"""From `units.csv`, another tool gets our figures."""

import csv
import io
from datetime import UTC, datetime, timedelta
from random import Random

import pyarrow.csv
import pytest
import tea_tasting

from tests.support.service import TOKENS, Sortition, definition, run

METRICS = [
    {"name": "paid", "kind": "sum", "event": "pay", "cap": None, "window_days": 2},
    {"name": "payments", "kind": "count", "event": "pay", "cap": None, "window_days": 2},
    {"name": "plain_paid", "kind": "sum", "event": "pay", "cap": None, "baseline_days": 0},
    {"name": "each_payment", "kind": "ratio", "of": "paid", "per": "payments"},
]


def days_ago(days):
    return (datetime.now(UTC) - timedelta(days=days)).isoformat()


def download(service, name):
    ended = service.cli("download", name)
    assert ended.returncode == 0, ended.stderr
    return ended.stdout


def test_tea_tasting_gives_our_difference_and_standard_error(any_events):
    analysis = {"primary": "paid", "secondary": ["plain_paid", "each_payment"], "segments": ["os"]}
    experiment = definition(analysis=analysis, excluded=["0"])
    any_events.api("POST", "apply", {"metrics": METRICS, "experiments": [experiment]})
    random, name, exposures, events = Random(1), experiment["name"], [], []
    for number in range(600):
        unit, seen, wealth = f"raw-{number}", 1 if number > 550 else 5, random.expovariate(0.1)
        exposure = {"unit_id": unit, "experiment": name, "variation_index": number % 2}
        exposures.append(exposure | {"occurred_at": days_ago(seen), "attributes": {"os": "ios"}})
        events += [
            {"unit_id": unit, "name": "pay", "id": n, "value": wealth + random.random(),
             "occurred_at": days_ago(seen + random.uniform(-0.9, 2))}
            for n in range(random.randrange(6))
        ]  # fmt: skip
    any_events.api("POST", "events", {"exposures": exposures, "events": events})

    table = pyarrow.csv.read_csv(io.BytesIO(download(any_events, name).encode()))
    assert table.column_names == [
        "unit_id", "variant", "exposed_at", "period", "os", "paid", "paid_baseline", "plain_paid",
        "plain_paid_baseline", "payments", "payments_baseline",
    ]  # fmt: skip
    assert (len(table), table["paid"].null_count) == (600, 49)
    ours = any_events.api("GET", f"experiments/{name}/results")["analysis"]["metrics"]
    for metric, theirs, rows in (
        (ours[0], tea_tasting.Mean("paid", "paid_baseline"), table.drop_null()),
        (ours[1], tea_tasting.Mean("plain_paid"), table),
    ):
        found = theirs.analyze(rows, "control", "treatment", "variant")
        effect = metric["variants"][1]["comparison"]
        assert effect["difference"] == pytest.approx(found.effect_size, rel=1e-9)
        assert effect["standard_error"] == pytest.approx(
            found.effect_size / found.statistic, rel=1e-9
        )


def test_undeclared_conversions_are_columns_and_text_stays_text(any_events, tmp_path):
    name = any_events.create()
    units = ["=1+1", "'q", 'a,"b"', "-5", "é"]
    any_events.record(name, "exposures", [{"unit_id": u, "variant": "control"} for u in units])
    paid = [
        {"unit_id": "é", "metric": m, "value": -2.5} for m in ("@x", "@x", "period", "sortition.x")
    ]
    any_events.record(name, "conversions", paid)

    assert any_events.cli("download", name, "-o", tmp_path / "units.csv").returncode == 0
    header, *rows = csv.reader((tmp_path / "units.csv").read_text("utf-8").splitlines())
    assert header == ["unit_id", "variant", "exposed_at", "period", "'@x", "period_", "sortition.x"]
    assert sum(float(row[6]) for row in rows) == -2.5
    assert {row[0]: row[4] for row in rows} == {
        "'=1+1": "0.0", "''q": "0.0", 'a,"b"': "0.0", "'-5": "0.0", "é": "-5.0"
    }  # fmt: skip

    missing = any_events.cli("download", "missing", "-o", tmp_path / "units.csv")
    assert (missing.returncode, "no experiment" in missing.stderr) == (1, True)
    assert [path.stat().st_size > 0 for path in tmp_path.iterdir()] == [True]


def test_sql_reads_the_views_and_writes_only_when_told_to(folder):
    def psql(statement, *options):
        return run("sql", "--data-dir", folder, *options, "-Atc", statement)

    assert "there is no database" in psql("SELECT 1").stderr
    visitor = "anon_0123456789012345678901"
    with Sortition(TOKENS, "--data-dir", folder) as service:
        service.create("x")
        service.record("x", "exposures", [{"unit_id": visitor, "variant": "control"}])
        service.record("x", "conversions", [{"unit_id": visitor, "metric": "m"}])
        service.api("POST", "events", {"events": [{"unit_id": visitor, "name": "buy", "id": 1}]})
        service.api("POST", "identify", {"anonymous_id": visitor, "unit_id": "u1"})
        joined = psql(
            "SELECT person_id, e.experiment, variant, name, metric FROM exp.exposures_v1 AS e "
            "JOIN exp.events_v1 USING (person_id) JOIN exp.conversions_v1 USING (person_id)"
        )
        assert joined.stdout == "u1|x|control|buy|m\n"
    assert "read-only" in psql("DELETE FROM exp.events").stderr
    assert psql("DELETE FROM exp.events", "--write").stdout == "DELETE 1\n"
    assert not (folder / "postgres/postmaster.pid").exists()
