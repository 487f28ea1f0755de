"""Logical replication, as blue/green deployments and change capture use it, disturbs nothing."""

import pytest

from tests.stored.test_safe_migrations import FIRST_RELEASE
from tests.support.servers import sql
from tests.support.service import TOKENS, Sortition, run

_WITHOUT_IDENTITY = """
    SELECT relname FROM pg_class AS t
    WHERE relnamespace = 'exp'::regnamespace AND relkind IN ('r', 'p') AND relreplident <> 'f'
      AND NOT EXISTS (
          SELECT FROM pg_index
          WHERE indrelid = t.oid AND (indisreplident OR indisprimary AND relreplident = 'd')
      )
"""


def migrate(database_url):
    run("migrate", env={"SORTITION_DATABASE_URL": database_url}, check=True)


def test_every_table_has_a_replica_identity(database_url):
    migrate(database_url)
    sql(database_url, "CREATE TABLE exp.example (id integer NOT NULL UNIQUE)")
    assert sql(database_url, _WITHOUT_IDENTITY) == [("example",)]


def test_a_replica_identity_that_an_operator_chose_stays(database_url):
    sql(database_url, FIRST_RELEASE)
    sql(database_url, "ALTER TABLE exp.exposures REPLICA IDENTITY FULL")
    migrate(database_url)
    chosen = "SELECT relreplident::text FROM pg_class WHERE oid = 'exp.exposures'::regclass"
    assert sql(database_url, chosen) == [("f",)]


@pytest.mark.slow
def test_pausing_exposures_and_erasure_work_while_all_tables_are_published(database_url):
    sql(database_url, "CREATE PUBLICATION p FOR ALL TABLES")
    with Sortition(TOKENS | {"SORTITION_DATABASE_URL": database_url}) as service:
        name = service.create()
        for variant in ("control", "treatment"):
            service.record(name, "exposures", [{"user_id": "u1", "variant": variant}])
        service.record(name, "conversions", [{"user_id": "u1", "metric": "buy"}])
        assert service.patch(name, status="paused")["status"] == "paused"
        service.api("DELETE", "users/u1")
        left = service.api("GET", f"experiments/{name}/ingestion")
        assert (left["exposures_total"], left["conversions_total"]) == (0, 0)
