"""A server that answers but cannot do its job is named, at start or in /ready."""

import uuid

import pytest

from tests.support import servers
from tests.support.brokers import SqsQueue
from tests.support.processes import eventually
from tests.support.servers import sql
from tests.support.service import MEMORY, Sortition, run

pytestmark = pytest.mark.slow
WATCHFUL = {"SORTITION_GAUGE_SECONDS": "0.2"}


def as_new_role(database_url):
    role = f"r{uuid.uuid4().hex}"
    sql(database_url, f"CREATE ROLE {role} LOGIN PASSWORD 'test'")
    return role, f"postgresql://{role}:test@{database_url.partition('@')[2]}"


def test_a_read_only_postgres_is_named_and_the_service_heals_with_it():
    with servers.postgres() as postgres:
        url = postgres.new_database()
        with Sortition(WATCHFUL | {"SORTITION_DATABASE_URL": url}) as service:
            name = service.create()
            known = service.variant(name, "known")
            servers.set_read_only(url, True)
            eventually(lambda: "is read-only" in service.problem("store"))
            assert service.http.get("/ready").status_code == 503
            eventually(lambda: service.metric("dependency_up") == 1)  # The cache alone.
            assert service.variant(name, "known") == known

            service.stop()
            service.start()
            assert "is read-only" in service.problem("store")
            servers.set_read_only(url, False)
            eventually(lambda: service.http.get("/ready").json()["problems"] == {})
            assert service.variant(name, "new") in ("control", "treatment")


def test_a_role_that_owns_the_schema_needs_no_right_on_the_database(database_url):
    role, url = as_new_role(database_url)
    refused = run("migrate", env={"SORTITION_DATABASE_URL": url})
    assert (refused.returncode, "permission denied" in refused.stderr) == (1, True)
    sql(database_url, f"CREATE SCHEMA exp AUTHORIZATION {role}")
    assert run("migrate", env={"SORTITION_DATABASE_URL": url}).returncode == 0


def test_a_right_that_postgres_does_not_grant_is_named(database_url):
    assert run("migrate", env={"SORTITION_DATABASE_URL": database_url}).returncode == 0
    role, url = as_new_role(database_url)
    sql(
        database_url,
        f"GRANT USAGE ON SCHEMA exp TO {role}; "
        f"GRANT SELECT, INSERT, UPDATE, DELETE ON ALL TABLES IN SCHEMA exp TO {role}",
    )
    with Sortition({"SORTITION_DATABASE_URL": url}) as service:
        assert service.variant(service.create(allocations=(1,)), "u1") == "control"
        assert service.enroll("u1").status_code == 200
        sql(database_url, f"REVOKE INSERT ON exp.exposures, exp.queue FROM {role}")
        assert service.problem("store").endswith(
            "must grant Sortition's role INSERT on exp.exposures"
        )
        assert service.problem("queue").endswith("INSERT on exp.queue")
        assert service.problem("graph") == ""


def test_a_valkey_that_has_become_a_replica_is_down_and_a_revoke_holds(database_url):
    with servers.valkey_process() as valkey:
        env = {"SORTITION_DATABASE_URL": database_url, "SORTITION_VALKEY_URL": valkey.url}
        # The second never writes to Valkey, so no refused write of its own can warn it.
        quiet = {"SORTITION_GAUGE_SECONDS": "3600"}
        with Sortition(env) as first, Sortition(env | quiet, "--no-worker") as second:
            assert first.enroll("u1").json()["status"] == "enrolled"
            assert second.enroll("u1").json()["status"] == "existing"
            with servers.failed_over(valkey):
                assert first.user("u1", "enrollment/revoke", "POST")["state"] == "revoked"
                assert [each.enroll("u1").status_code for each in (second, first)] == [403, 403]
                eventually(lambda: "points to a replica" in first.problem("cache"))
                assert first.http.get("/ready").status_code == 200
            eventually(lambda: not first.problem("cache"))


@pytest.mark.parametrize("setting", ["SORTITION_SQS_QUEUE_URL", "SORTITION_SQS_DEAD_LETTER_URL"])
def test_a_fifo_queue_is_named_at_start_with_the_fix(moto, setting):
    queue = SqsQueue(moto)
    fifo = queue.client.create_queue(
        QueueName=f"{uuid.uuid4().hex}.fifo", Attributes={"FifoQueue": "true"}
    )
    with pytest.raises(AssertionError, match="is a FIFO queue; create a standard one"):
        Sortition(MEMORY | queue.env | {setting: fifo["QueueUrl"]}).__enter__().stop()


def test_the_address_of_a_server_that_is_unreachable_is_for_the_log_alone():
    with (
        servers.valkey_process() as valkey,
        Sortition(MEMORY | WATCHFUL | {"SORTITION_VALKEY_URL": valkey.url}) as service,
    ):
        valkey.kill()
        eventually(lambda: f"127.0.0.1:{valkey.port}" in service.output)
        assert service.problem("cache") == "the cache is unreachable or slow; see the log"
