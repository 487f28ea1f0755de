"""What earlier versions stored opens whole."""

import asyncio
import json
from hashlib import sha256
from pathlib import Path

import pytest

from adapters.postgres.data_folder import MAJOR_VERSION
from adapters.postgres.migrate import migrations
from application.erasure.erase import Erase
from application.experiments.manage import ManageExperiments
from domain.json_values import plain
from domain.ports import ExperimentStore
from entrypoints.bootstrap.wiring import build_container
from tests.e2e.test_unusable_servers import as_new_role
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, definition, run

DUMPS = sorted(Path(__file__).parent.glob("*.sql"))
RELEASED = {
    1: "07ec6494faeeb8fe",
    2: "0f2dbe8a93a70020",
    3: "749cda95f1adcdcf",
    4: "81dfbfa3bfbd14f2",
    5: "92abb6723f4e06b8",
    6: "d58bd5a0b39608be",
    7: "67e7989b520b907a",
    8: "9d60bbb0cb354f13",
    9: "2ef4a906dd2d7caf",
    10: "453704aed9b9e216",
}


def assert_holds(found, kept):
    """A later version may add fields, but may not change or drop one."""
    if isinstance(kept, dict):
        for key, value in kept.items():
            assert_holds(found[key], value)
    elif isinstance(kept, list):
        for pair in zip(found, kept, strict=True):
            assert_holds(*pair)
    else:
        assert found == (pytest.approx(kept) if isinstance(kept, float) else kept)


def with_possible_lifts(kept):
    """Earlier releases let the interval of a lift go below -100%, which these values cannot."""
    if isinstance(kept, list):
        return [with_possible_lifts(item) for item in kept]
    if not isinstance(kept, dict):
        return kept
    corrected = {key: with_possible_lifts(value) for key, value in kept.items()}
    if interval := kept.get("lift_interval"):
        corrected["lift_interval"] = [max(interval[0], -1), interval[1]]
    return corrected


@pytest.mark.parametrize("dump", DUMPS, ids=lambda path: path.stem)
def test_a_dump_opens_whole_and_work_goes_on(database_url, dump):
    sql(database_url, dump.read_text("utf-8"))
    kept, env = (
        json.loads(dump.with_suffix(".json").read_text()),
        TOKENS | {"SORTITION_DATABASE_URL": database_url},
    )
    with Sortition(env) as service:
        for path, answer in kept["answers"].items():
            is_stored = "max_age" in path
            assert_holds(
                service.api("GET", path), answer if is_stored else with_possible_lifts(answer)
            )
        assert {unit: service.variant("rules", unit) for unit in kept["variants"]} == kept[
            "variants"
        ]
        assert (
            service.record(
                "rules",
                "conversions",
                [{"user_id": "u1", "metric": "buy", "idempotency_key": "k1"}],
            )["recorded"]
            == 0
        )
        again = [{"user_id": "u1", "metric": "buy", "idempotency_key": "k1"}]
        assert service.record("rules", "conversions", again, device="u1")["recorded"] == 0
        flag = service.http.post(
            "/ofrep/v1/evaluate/flags/shipped", json={"context": {"targetingKey": "new"}}
        )
        assert flag.json()["value"] is True
        assert service.variant("shipped", "erased") == kept["variants"].get("erased", "treatment")
        service.patch("draft", status="active")
    with Sortition(env | {"SORTITION_ADAPTER_HISTORY": "memory"}) as service:
        service.wait_for_state("queued", "ready")


def test_an_experiment_completed_before_the_checks_keeps_the_decision_that_it_had(database_url):
    sql(database_url, (Path(__file__).parent / "0006.sql").read_text("utf-8"))
    sql(
        database_url,
        """
        UPDATE exp.experiments SET status = 'completed', lifetime = lifetime ||
            '{"status": "completed", "completed_at": "2026-03-01T00:00:00Z"}' WHERE name = 'judged';
        UPDATE exp.results SET results = replace(results::text, '"inconclusive"', '"ship"')::json
        """,
    )
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        found = service.api("GET", "experiments/judged/results")["analysis"]
    decisions = [found[name][0]["decision"] for name in ("at_completion", "decisions")]
    assert decisions == ["ship", "inconclusive"]


def test_a_stored_analysis_has_only_the_fields_that_the_second_release_reads(database_url):
    """A process of that release would refuse every definition, and so never see a pause."""
    options = {"min_days": 7, "follow_up_days": 0.5, "one_look": True}
    with Sortition(env := TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        service.api("POST", "metrics", {"name": "m", "kind": "rate", "event": "e"}, 201)
        name = service.create(status="completed", analysis={"primary": "m"} | options)
    keys = sql(
        database_url, "SELECT jsonb_object_keys(entry_rules -> 'analysis') FROM exp.experiments"
    )
    assert {key for (key,) in keys} == {"primary", "guardrails", "secondary", "segments", "plan"}
    with Sortition(env) as service:
        assert options.items() <= service.api("GET", f"experiments/{name}")["analysis"].items()


async def test_a_stored_condition_is_one_that_the_first_release_reads(database_url):
    """Its process would refuse every definition for an unknown operator or field."""
    released = {"attribute": "a", "op": "starts_with", "value": "x"}
    written = [
        released,
        released | {"value": ["x", "y"]},
        released | {"op": "contains"},
        {"attribute": "user_id", "op": "in", "value": ["Leaver-7", "x"], "ignore_case": True},
        released | {"op": "eq", "value": "(needs a newer Sortition) " + json.dumps(released)},
    ]
    async with build_container({"SORTITION_DATABASE_URL": database_url}) as container:
        manage, store = await container.get(ManageExperiments), await container.get(ExperimentStore)
        await manage.apply("ada", [definition("x", targeting=written)], [])
        [(text,)] = await asyncio.to_thread(
            sql, database_url, "SELECT entry_rules ->> 'targeting' FROM exp.experiments"
        )
        unchanged, *wrapped = json.loads(text)
        assert unchanged == released
        assert {(each["op"], len(each)) for each in wrapped} == {("eq", 3)}
        [loaded] = await store.load()
        assert list(plain(loaded.definition.targeting)) == written

        await (await container.get(Erase))("ada", "leaver-7")
        assert "Leaver" not in repr([await store.load(), await store.audit(loaded.id)])


def test_a_metric_that_the_second_release_would_miscompute_has_no_kind_for_it(database_url):
    plain = {"name": "plain", "kind": "sum", "event": "e", "title": "Plain"}
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        service.api("POST", "apply", {"metrics": [plain, plain | {"name": "net", "subtract": "r"}]})
        assert [each["kind"] for each in service.api("GET", "metrics")["metrics"]] == ["sum"] * 2
    kinds = sql(database_url, "SELECT name, definition ->> 'kind' FROM exp.metric_definitions")
    assert dict(kinds) == {"plain": "sum", "net": None}


def test_a_role_that_was_granted_the_earlier_tables_can_still_erase(database_url):
    sql(database_url, (Path(__file__).parent / "0007.sql").read_text("utf-8"))
    role, url = as_new_role(database_url)
    sql(
        database_url,
        f"GRANT USAGE ON SCHEMA exp TO {role}; "
        f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA exp TO {role}; "
        f"REVOKE UPDATE ON exp.metric_audit FROM {role}",
    )
    run("migrate", env={"SORTITION_DATABASE_URL": database_url}, check=True)
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": url}) as service:
        assert service.problem("store") == ""
        assert service.api("DELETE", "users/u3") == {"linked_ids": 1}


def test_released_migrations_are_unchanged_and_each_has_a_dump():
    assert {
        v: sha256(script.encode()).hexdigest()[:16] for v, script in migrations().items()
    } == RELEASED
    assert [int(dump.stem) for dump in DUMPS] == sorted(RELEASED)


def test_the_embedded_postgres_is_the_one_that_data_folders_were_written_with(local_postgres):
    assert (
        (local_postgres.embedded.folder.cluster / "PG_VERSION").read_text().strip()
        == MAJOR_VERSION
        == "18"
    )
    assert sql(local_postgres.new_database(), "SHOW fsync") == [("on",)]


async def test_instances_that_start_at_once_migrate_once(database_url):
    containers = [build_container({"SORTITION_DATABASE_URL": database_url}) for _ in range(6)]
    stores = [await container.get(ExperimentStore) for container in containers]
    assert len(set(await asyncio.gather(*(store.version() for store in stores)))) == 1
    assert sql(database_url, "SELECT count(*) FROM exp.migrations") == [(len(migrations()),)]
    for container in containers:
        await container.close()


def test_a_database_newer_than_the_code_is_refused_by_name(database_url):
    env = {"SORTITION_DATABASE_URL": database_url}
    assert run("migrate", env=env).stdout == "The schema is up to date.\n"
    sql(database_url, "INSERT INTO exp.migrations VALUES (9999)")
    ended = run("serve", "--port", 0, env=env)
    assert (ended.returncode, "schema version 9999, newer than" in ended.stderr) == (1, True)
