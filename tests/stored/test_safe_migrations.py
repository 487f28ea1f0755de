"""A migration runs while the processes of earlier releases still do, and must not disturb them."""

import asyncio
from pathlib import Path

import asyncpg
import pytest

from adapters.postgres import migrate
from domain.ports import EnrollmentStore
from entrypoints.bootstrap.wiring import build_container
from tests.support.servers import sql

FIRST_RELEASE = (Path(__file__).parent / "0001.sql").read_text("utf-8")
# These grow with the users and their events.
LARGE = ["assignments", "exposures", "conversions", "enrollments", "purchases", "products", "queue"]
_SHAPE = """
    SELECT table_name::text, 'column',
           concat_ws(' ', column_name, udt_name, is_nullable, column_default, is_identity),
           is_nullable = 'NO' AND column_default IS NULL AND is_identity = 'NO'
    FROM information_schema.columns WHERE table_schema = 'exp'
    UNION ALL
    SELECT relname, 'constraint', pg_get_constraintdef(c.oid), true
    FROM pg_constraint AS c JOIN pg_class AS t ON t.oid = conrelid
    WHERE connamespace = 'exp'::regnamespace AND contype <> 'n'
    UNION ALL
    SELECT tablename, 'index', indexdef, indexdef ~ 'UNIQUE'
    FROM pg_indexes WHERE schemaname = 'exp'
"""
_READ_THROUGH = """
    SELECT relname FROM pg_stat_xact_user_tables
    WHERE schemaname = 'exp' AND relname = ANY($1) AND seq_scan + coalesce(idx_scan, 0) > 0
"""


async def dangers(database_url, script):
    """Run it, and say what the server did that an earlier release would suffer from."""
    connection = await asyncpg.connect(database_url)
    try:
        async with connection.transaction():
            before = set(map(tuple, await connection.fetch(_SHAPE)))
            await connection.execute(script)
            after = set(map(tuple, await connection.fetch(_SHAPE)))
            read = await connection.fetch(_READ_THROUGH, LARGE)
    finally:
        await connection.close()
    old_tables = {table for table, *_ in before}
    return {
        *(f"drops or changes a {kind} of {table}" for table, kind, *_ in before - after),
        *(
            f"can refuse writes to {table}"
            for table, _, _, refuses in after - before
            if refuses and table in old_tables
        ),
        *(f"reads all of {table} while it holds its locks" for (table,) in read),
    }


@pytest.fixture
def released(database_url):
    sql(database_url, FIRST_RELEASE)
    return database_url


async def test_later_migrations_only_add_and_never_go_through_a_large_table(released):
    later = [script for version, script in sorted(migrate.migrations().items()) if version > 1]
    harmless = "ALTER TABLE exp.exposures ADD example boolean NOT NULL DEFAULT false"
    for script in (*later, harmless):
        assert await dangers(released, script) == set()


@pytest.mark.parametrize(
    ("script", "danger"),
    [
        ("ALTER TABLE exp.audit DROP actor", "drops or changes a column of audit"),
        ("ALTER TABLE exp.audit RENAME TO log", "drops or changes a column of audit"),
        ("ALTER TABLE exp.audit ADD x int; CREATE UNIQUE INDEX ON exp.audit (x)", "can refuse"),
        ("ALTER TABLE exp.audit ADD CHECK (id > 0) NOT VALID", "can refuse writes to audit"),
        ("CREATE INDEX ON exp.conversions (user_id)", "reads all of conversions"),
        (
            "ALTER TABLE exp.exposures ADD x uuid DEFAULT gen_random_uuid()",
            "reads all of exposures",
        ),
        ("UPDATE exp.assignments SET assigned_at = now()", "reads all of assignments"),
    ],
)
async def test_a_dangerous_migration_is_noticed(released, script, danger):
    assert any(found.startswith(danger) for found in await dangers(released, script))


async def test_a_migration_that_must_wait_for_a_table_lets_others_pass(
    released, monkeypatch, caplog
):
    known = migrate.migrations() | {9000: "ALTER TABLE exp.assignments ADD example int"}
    monkeypatch.setattr(migrate, "migrations", lambda: known)
    report, request = [await asyncpg.connect(released) for _ in range(2)]
    await report.execute("BEGIN; SELECT FROM exp.assignments")
    container = build_container({"SORTITION_DATABASE_URL": released})
    migrating = asyncio.create_task((await container.get(EnrollmentStore)).switch())
    async with asyncio.timeout(30):
        while "waiting for a table" not in caplog.text:
            await request.execute("DELETE FROM exp.assignments WHERE false")
            await asyncio.sleep(0.01)
        assert not migrating.done()
        await report.close()
        await migrating
    assert await request.fetchval("SELECT max(version) FROM exp.migrations") == 9000
    await request.close()
    await container.close()
