import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.support.experiments import ID
from tests.support.processes import eventually
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, definition

U = "770e8400-e29b-41d4-a716-446655440002"


@pytest.fixture(scope="module")
def second(service):
    """Another instance on the same database."""
    with Sortition(
        TOKENS | {"SORTITION_DATABASE_URL": database_of(service)}, "--no-worker"
    ) as other:
        yield other


def database_of(service):
    return service.env["SORTITION_DATABASE_URL"]


def split(*allocations):
    return definition(allocations=allocations)["variants"]


def test_each_name_is_answered_once_in_the_order_asked(service):
    variants = split(0.5, 0.5)
    variants[1]["config"] = {"policy_version_id": U, "params": {"t": 0.10}}
    stored = service.api("POST", "experiments", definition(id=ID, variants=variants), 201)
    draft, homes = service.create(status="draft"), service.create(unit_type="household")
    names = ["gone", homes, stored["name"], draft, stored["name"], "gone"]
    assert service.api(
        "POST", "assignments", {"unit_id": "user-123", "requested_experiments": names}
    ) == {
        "assignments": [
            {
                "experiment_id": ID,
                "experiment_name": stored["name"],
                "variant_id": stored["variants"][1]["id"],
                "variant_name": "treatment",
                "config": {
                    "execution_strategy": "mlflow_model",
                    "mlflow_model": {"policy_version_id": U},
                    "params": {"t": 0.1},
                },
            }
        ],
        "skipped_experiments": [
            {"experiment_name": "gone", "reason": "not_found"},
            {"experiment_name": homes, "reason": "unit_type_mismatch"},
            {"experiment_name": draft, "reason": "not_active"},
        ],
    }
    assert service.metric("new_assignments_total", experiment=stored["name"]) == 1
    assert service.metric("assignment_latency_seconds_count", experiment=stored["name"]) == 1
    assert "gone" not in service.http.get("/metrics").text


def test_racing_first_requests_agree_while_allocations_change(service, second):
    name = service.create(allocations=(1, 0))
    eventually(lambda: second.variant(name, "probe") != "not_found")
    with ThreadPoolExecutor(21) as pool:
        for round_ in range(6):
            edit = pool.submit(service.patch, name, variants=split(round_ % 2, 1 - round_ % 2))
            asks = [
                pool.submit(each.variant, name, f"race{round_}") for each in (service, second) * 10
            ]
            assert len({ask.result() for ask in asks}) == 1
            stored = edit.result()
    query = "SELECT count(*) FROM exp.assignments WHERE experiment_id = $1 AND unit_id LIKE 'race%'"
    assert sql(database_of(service), query, stored["id"]) == [(6,)]


def test_nobody_moves_when_allocations_change_and_the_cache_is_flushed(service):
    name, units = service.create(), range(1000)
    before = [service.variant(name, unit) for unit in units]
    service.patch(name, variants=split(0.1, 0.9))
    assert service.api("DELETE", f"experiments/{name}/cache") == {"deleted": 1000}
    assert [service.variant(name, str(unit)) for unit in units] == before
    assert before.count("control") == pytest.approx(500, abs=80)


def test_a_pause_stops_every_instance_and_a_resume_restores_each_variant(service, second):
    name = service.create()
    eventually(lambda: second.variant(name, "probe") != "not_found")
    before = [second.variant(name, f"pause{n}") for n in range(20)]
    units = (f"pause{n % 20}" for n in range(10_000))
    service.patch(name, status="paused")
    assert service.variant(name, "pause0") == "not_active"
    eventually(lambda: second.variant(name, next(units)) == "not_active")
    service.patch(name, status="active", variants=split(1, 0))
    eventually(lambda: second.variant(name, next(units)) != "not_active")
    assert [second.variant(name, f"pause{n}") for n in range(20)] == before


def test_an_edit_that_was_rolled_back_is_never_served(service):
    name = service.create(allocations=(1, 0))
    pause = f"UPDATE exp.experiments SET status = 'paused' WHERE name = '{name}'"
    with ThreadPoolExecutor() as pool:
        editing = pool.submit(
            sql, database_of(service), f"BEGIN; {pause}; SELECT pg_sleep(0.8); ROLLBACK"
        )
        for number in range(100_000):
            assert service.variant(name, f"rollback{number}") == "control"
            if editing.done():
                break


def test_events_are_taken_at_once_for_what_another_instance_just_created(service, second):
    name = service.create()
    assert (
        second.record(name, "exposures", [{"user_id": "u", "variation_index": 1}])["recorded"] == 1
    )
    service.patch(name, variants=split(0.5, 0.4, 0.1))
    assert second.record(name, "exposures", [{"user_id": "v", "variant": "third"}])["recorded"] == 1


def test_what_another_tool_writes_is_served_and_a_bad_config_spoils_only_itself(service):
    url = database_of(service)
    for name, config in (
        ("sql_good", {"policy_version_id": U, "junk": 1}),
        ("sql_bad", {"policy_version_id": "x"}),
    ):
        query = "INSERT INTO exp.experiments (name, status, end_at) "
        query += "VALUES ($1, 'active', 'infinity') RETURNING id"
        [(id_,)] = sql(url, query, name)
        query = "INSERT INTO exp.variants (experiment_id, name, allocation, config) "
        query += "VALUES ($1, 'z', 1, $2), ($1, 'a', 0, NULL)"
        sql(url, query, id_, json.dumps(config))
    eventually(lambda: service.variant("sql_bad", "probe") == "z")
    request = {"unit_id": "sql", "requested_experiments": ["sql_good", "sql_bad"]}
    good, bad = service.api("POST", "assignments", request)["assignments"]
    assert (good["config"]["mlflow_model"], "config_error" in good) == (
        {"policy_version_id": U},
        False,
    )
    assert (bad["config"], bad["config_error"]) == (None, "policy_version_id must be a valid UUID")
    assert service.metric("config_validation_errors_total") >= 1
    assert bad["variant_id"] in service.output

    seen = service.http.get("/api/v1/experiments/sql_bad").headers["etag"]
    sql(url, "UPDATE exp.variants SET allocation = 0.5 WHERE experiment_id = $1", id_)
    service.api("PATCH", "experiments/sql_bad", {"traffic": 0}, 412, headers={"If-Match": seen})
    eventually(
        lambda: service.api("GET", "experiments/sql_bad/results")["diagnostics"][
            "allocation_changed"
        ]
    )
    assert service.patch("sql_bad", status="paused")["status"] == "paused"


def test_the_101st_request_in_a_minute_for_one_unit_is_429(service):
    request = {"unit_id": "eager", "requested_experiments": ["x"]}
    replies = [service.http.post("/api/v1/assignments", json=request) for _ in range(101)]
    assert [reply.status_code for reply in replies] == [200] * 100 + [429]
    assert replies[-1].json()["error"] == "rate_limited"
    assert replies[-1].json()["retry_after"] == int(replies[-1].headers["retry-after"])


def test_a_version_sent_as_a_number_is_read_as_written(service):
    name = service.create(
        allocations=(1,), targeting=[{"attribute": "v", "op": "version_gte", "value": "2.9"}]
    )
    body = b'{"unit_id": "versioned", "context": {"v": %s}}'
    said = [
        service.http.post(f"/api/v1/experiments/{name}/explain", content=body % v).json()
        for v in (b"2.1", b"2.10")
    ]
    assert [(each["rule"], each["variant_name"]) for each in said] == [
        ("targeting", None),
        ("bucket", "control"),
    ]
    assert (
        said[0]["why"]
        == 'The context does not meet these targeting conditions: v version_gte "2.9".'
    )
    assert service.metric("new_assignments_total", experiment=name) == 0
